import type { Curvature } from '../../matrix/curvature/curvature.js';
import { zeros } from '../../pool.js';
import type { Context } from '../context.js';
import type { BoundedStep } from '../steps/bounded-step.js';

/** The fraction of the distance to a bound that a step may cover. */
const SHORT_OF_BOUND = 0.9;
/** A semi-axis is at most this many times the distance to the bound downhill (after Coleman and Li, 1996). */
const AXIS_PER_GAP = 3;
/** Steps may land on a bound once this many in a row have been cut short by one. */
const APPROACHES = 4;

/**
 * Keeps a fit strictly inside its bounds until several steps have pushed against them, as the thesis's interior method
 * does. On a bound one parameter can cancel the effect of others: with an amplitude of 0, no step can change the phase.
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
