import type { Task } from '../../task.js';
import type { Context } from '../context.js';
import type { Trial } from './trial.js';

const MAX_CUTS = 10;
const MAX_EXTENSIONS = 20;
/** A parabola is trusted to change t by up to this factor. */
const WIDEST_CHANGE = 10;
/** Newton's step goes a third of the way to the minimum of x⁴. */
const EXTENSION = 3;
/** f counts as straight if its parabola's vertex is this many steps away. */
const STRAIGHT_VERTEX = 100;
/** No interpolation is needed if the parabola's minimum is in this range of t, when a gradient costs n values of f. */
const NEAR_VERTEX = [0.8, 1.3];
/** The wider range that applies when a gradient costs about one value of f. */
const NOT_FAR_SHORT = [0, 5];

/** Adjusts the length t of a trial [x + t·d] by values of f alone. */
export class LineSearch {
  private slope = 0;

  constructor(
    private readonly context: Context,
    private readonly trial: Trial,
    private readonly d: Float64Array,
  ) {}

  /** Evaluates the trial that has been proposed. The slope is g·d. */
  begin(slope: number): Task<number> {
    this.slope = slope;
    return this.trial.evaluate();
  }

  /** Whether f is nearly linear along the step, as along the null space of a singular model. */
  isStraight(): boolean {
    return this.vertex() > STRAIGHT_VERTEX * this.trial.t;
  }

  /** Cuts t until f is lower. It may give up. */
  *backtrack(): Task<void> {
    const { context, trial, d } = this;
    for (let cuts = 0; cuts < MAX_CUTS && !(trial.f < context.point.f); cuts++) {
      const t = Math.min(Math.max(this.vertex(), trial.t / WIDEST_CHANGE), trial.t / 2);
      if (!context.canSee(-t * this.slope) || !trial.propose(d, t)) return;
      yield* trial.evaluate();
    }
  }

  /** Lengthens t while f falls. */
  *extend(): Task<void> {
    const { trial, d } = this;
    for (let count = 0; count < MAX_EXTENSIONS && (yield* trial.improve(d, EXTENSION * trial.t)); ) count++;
  }

  /** Whether the vertex is worth another value of f. */
  isFarOff(): boolean {
    const { objective, history } = this.context;
    // The first step sets a learnt model's scale, so it is worth getting right at any price.
    const [low, high] = objective.differences || history.moves === 0 ? NEAR_VERTEX : NOT_FAR_SHORT;
    return !(this.vertex() > low && this.vertex() < high);
  }

  /** Moves t to the vertex, and on while that is far ahead. */
  *interpolate(): Task<void> {
    const { trial, d } = this;
    for (let count = 0; count < MAX_EXTENSIONS; count++) {
      const isLower = yield* trial.improve(d, Math.min(this.vertex(), WIDEST_CHANGE * trial.t));
      if (!isLower || this.vertex() < 2 * trial.t) return;
    }
  }

  /** Where the parabola through f, its slope and the trial is lowest. */
  private vertex(): number {
    const { slope } = this;
    const { t, f } = this.trial;
    const excessSlope = (f - this.context.point.f) / t - slope;
    return excessSlope > 0 ? (-slope * t) / (2 * excessSlope) : Infinity;
  }
}
