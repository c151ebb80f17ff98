import type { Curvature } from '../../matrix/curvature/curvature.js';
import { zeros } from '../../pool.js';
import type { Context } from '../context.js';
import type { BoundedStep } from '../steps/bounded-step.js';

/** The share of the way to a bound that a step may go, */
const SHORT_OF_BOUND = 0.9;
/** and how many times that way an axis of the region may be long (after Coleman and Li, 1996). */
const AXIS_PER_GAP = 3;
/** A fit is sure of a bound that this many steps in a row have made for. */
const APPROACHES = 4;

/**
 * Keeps a fit short of its bounds until it is sure of them, as the thesis's interior method does. On a bound a parameter
 * can take away the effect of others: with an amplitude of 0, no step can turn the phase.
 */
export class Approach {
  private stepsTowardsBound = 0;
  private readonly axes: Float64Array;

  constructor(
    private readonly context: Context,
    private readonly step: BoundedStep,
  ) {
    this.axes = zeros(context.box.n);
  }

  /** Solves for the step. */
  solve(H: Curvature, radius: number, shift: number): void {
    const { context, step, axes } = this;
    const { point, box } = context;
    const isSure = box.isOpen || this.stepsTowardsBound >= APPROACHES;
    for (let i = 0; i < box.n; i++) {
      const gap = point.g[i] > 0 ? point.x[i] - box.lower[i] : box.upper[i] - point.x[i];
      axes[i] = isSure || gap === 0 ? context.axes[i] : Math.min(context.axes[i], AXIS_PER_GAP * gap);
    }
    step.solve(point, H, axes, radius, shift, isSure ? 1 : SHORT_OF_BOUND);
  }

  /** Takes note that the step was accepted. */
  accept(): void {
    this.stepsTowardsBound = this.step.meetsBound() ? this.stepsTowardsBound + 1 : 0;
  }
}
