// The parts that the thesis's methods have in common.
import type { ShiftedSystem } from '../../../matrix/curvature/shifted-system.js';
import { zeros } from '../../../pool.js';
import type { Task } from '../../../task.js';
import type { Context } from '../../context.js';
import { FAIR_RATIO, GOOD_RATIO, type Outcome, RETREAT } from '../stepper.js';
import { Trial } from '../trial.js';

/** μ₀, as recovered from the thesis's tables. */
export const FIRST_SHIFT = 1;
export const LARGEST_SHIFT = 1e300;
/** A shift is small if it is this many times less than the largest curvature or slope. */
const SMALL_SHIFT = 1000;

/** By the ratio r of actual to predicted decrease. */
type Grade = 'stuck' | 'poor' | 'fair' | 'good';

/** A stepper that solves (H + μS²)·d = −g. Its system starts with every variable free, and S = I. */
export abstract class ModelStepper {
  readonly trial: Trial;
  shift = 0;
  protected readonly system: ShiftedSystem;
  protected readonly d: Float64Array;

  constructor(protected readonly context: Context) {
    this.trial = new Trial(context);
    this.system = context.newSystem();
    this.d = zeros(context.box.n);
  }

  protected *updateModel(): Task<void> {
    this.system.H = yield* this.context.curvature();
  }

  /** Raises μ until H + μS² is positive definite, and solves for d. Without a μ to start from, it takes a small one. */
  protected solveDefinite(from = this.smallShift()): void {
    const { system } = this;
    let shift = from;
    while (!system.factor(shift) && shift < LARGEST_SHIFT) shift = shift > 0 ? RETREAT * shift : this.smallShift();
    system.H.solve(this.context.point.g, -1, this.d);
    this.shift = shift;
  }

  /** Tries x + d, and completes the trial unless the step is poor. */
  protected *tryStep(): Task<Grade> {
    const { context, trial, d } = this;
    const predicted = this.system.modelDecrease(context.point.g, d);
    if (!context.canSee(predicted) || !trial.propose(d)) return 'stuck';
    const r = (context.point.f - (yield* trial.evaluate())) / predicted;
    if (!(r >= FAIR_RATIO && (yield* trial.complete()))) return 'poor';
    return r >= GOOD_RATIO ? 'good' : 'fair';
  }

  /** In the problem's own units. */
  private smallShift(): number {
    const { scale, held, H, n } = this.system;
    const { g } = this.context.point;
    let largest = 0;
    for (let i = 0; i < n; i++) {
      if (held[i] === 0)
        largest = Math.max(largest, Math.max(Math.abs(H.diagonal[i]) / scale[i], Math.abs(g[i])) / scale[i]);
    }
    return Math.max(largest / SMALL_SHIFT, 1 / LARGEST_SHIFT);
  }
}

export function outcomeOf(grade: Grade): Outcome {
  return grade === 'stuck' ? 'stuck' : grade === 'poor' ? 'rejected' : 'accepted';
}

export function sphereAxes(n: number, radius: number): Float64Array {
  return new Float64Array(n).fill(radius);
}
