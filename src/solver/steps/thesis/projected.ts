import { zeros } from '../../../pool.js';
import type { Task } from '../../../task.js';
import { norm, scaleInto } from '../../../vectors.js';
import type { Context } from '../../context.js';
import type { Outcome, Stepper } from '../stepper.js';
import { ModelStepper } from './model-step.js';
import { FIRST_EPSILON } from './near-bounds.js';

export interface Armijo {
  readonly beta: number;
  readonly sigma: number;
}

/** As recovered from the thesis's tables, whose program held β = 0.8 in single precision. */
export const THESIS_ARMIJO: Armijo = { beta: 0.800000011920929, sigma: 0.3 };
/** A full step that achieves this fraction of its linear prediction was far too short. */
const STILL_STRAIGHT = 0.999;
/** After such a step, each later one starts this many times longer than the last. */
const STRETCH_GROWTH = 4;

/**
 * Bertsekas's projected Newton method (thesis, III.2), or with J = I projected steepest descent (V.1).
 * In the paper's symbols, d is −p.
 */
export class Projected extends ModelStepper implements Stepper {
  readonly held: Float64Array;
  /** Multiplies steepest descent's step, whose length otherwise depends on the units of f. */
  private stretch = 1;

  constructor(
    context: Context,
    private readonly usesHessian: boolean,
    private readonly armijo: Armijo,
  ) {
    super(context);
    this.held = zeros(context.box.n);
  }

  *next(): Task<Outcome> {
    const { context, trial, d } = this;
    this.findActive();
    if (this.usesHessian) yield* this.newtonDirection();
    else scaleInto(d, -this.stretch, context.point.g);

    for (let alpha = 1; trial.propose(d, alpha); alpha *= this.armijo.beta) {
      const predicted = this.linearDecrease(alpha);
      if (!context.canSee(predicted)) break;
      const share = (context.point.f - (yield* trial.evaluate())) / predicted;
      if (!(share >= this.armijo.sigma && (yield* trial.complete()))) continue;
      const isStretching = this.stretch > 1 || (alpha === 1 && share > STILL_STRAIGHT);
      if (isStretching) this.stretch = Math.max(1, STRETCH_GROWTH * alpha * this.stretch);
      return 'accepted';
    }
    return 'stuck';
  }

  reset(): void {
    this.stretch = 1;
  }

  axes(): null {
    return null;
  }

  /** Active: within min(ε, ‖x − [x − g]‖) of a bound that −g points through. */
  private findActive(): void {
    const { box, point } = this.context;
    const { x, g } = point;
    const { d, held } = this;
    for (let i = 0; i < box.n; i++) d[i] = x[i] - box.clip(i, x[i] - g[i]);
    const reach = Math.min(FIRST_EPSILON, norm(d));
    for (let i = 0; i < box.n; i++) {
      if (box.isFixed(i)) held[i] = box.side(i, x[i], g[i]);
      else held[i] = g[i] > 0 && x[i] - box.lower[i] <= reach ? -1 : g[i] < 0 && box.upper[i] - x[i] <= reach ? 1 : 0;
    }
  }

  /** J·d = −g, where J is H without the off-diagonal entries of active variables, shifted until it is definite. */
  private *newtonDirection(): Task<void> {
    const { context, system, d, held } = this;
    yield* this.updateModel();
    system.setAxes(context.axes);
    system.held.set(held);
    this.solveDefinite(0);
    const { diagonal } = system.H;
    for (let i = 0; i < d.length; i++) {
      if (held[i] !== 0) d[i] = diagonal[i] > 0 ? -context.point.g[i] / diagonal[i] : held[i] * context.scales.of[i];
    }
  }

  /** α·Σ_free gᵢpᵢ + Σ_active gᵢ·(xᵢ − xᵢ(α)) */
  private linearDecrease(alpha: number): number {
    const { g } = this.context.point;
    let sum = 0;
    for (let i = 0; i < g.length; i++) sum -= g[i] * (this.held[i] === 0 ? alpha * this.d[i] : this.trial.step[i]);
    return sum;
  }
}
