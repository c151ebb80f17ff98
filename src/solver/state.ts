import type { Curvature } from '../matrix/curvature/curvature.js';
import { ShiftedSystem } from '../matrix/curvature/shifted-system.js';
import { copyOf, zeros } from '../pool.js';
import { takeGradient } from '../problem/gradient.js';
import type { Point } from '../problem/objective.js';
import type { Problem } from '../problem/problem.js';
import { andThen, done, type Task } from '../task.js';
import { copy } from '../vectors.js';
import type { Context } from './context.js';
import { History } from './history.js';
import type { Model } from './models/model.js';

/** A decrease shows if it is this many times the error of f, */
const VISIBLE_ERRORS = 4;
/** and this share of its range, or of this stand-in. Near f = 0, where there is hardly any error, that ends shrinking. */
const VISIBLE_SHARE = 1e-60;
const LEAST_RANGE = 1e-40;

/** A run is settling once a move lowers f by less than this share, or is shorter than its root in scales. */
const SETTLING = 1e-7;

/** The loop's side of the context: the current point, and the means to replace it. */
export class State implements Context {
  readonly objective: Problem['objective'];
  readonly box: Problem['box'];
  readonly scales: Problem['scales'];
  readonly point: { readonly x: Float64Array; f: number; readonly g: Float64Array };
  readonly history: History;
  readonly tally = { factorizations: 0 };
  private isModelCurrent = false;
  private isSettling = false;
  /** Only kept while the current point is worse. */
  private best: Point | undefined;

  constructor(
    problem: Problem,
    readonly model: Model,
    x: Float64Array,
    /** On the gradient, or 0 for a run that goes on as far as f allows. */
    private readonly tolerance: number,
  ) {
    this.objective = problem.objective;
    this.box = problem.box;
    this.scales = problem.scales;
    this.point = { x, f: Number.NaN, g: zeros(x.length).fill(Number.NaN) };
    this.history = new History(x);
  }

  get axes(): Float64Array {
    return this.model.axes ?? this.scales.axes;
  }

  curvature(): Task<Curvature> {
    const { model, point } = this;
    if (this.isModelCurrent) return done(model.H);
    return andThen(model.update(point), () => {
      if (this.isReviewDue()) this.scales.follow(point.x, model.H.diagonal, this.range());
      this.isModelCurrent = true;
      return model.H;
    });
  }

  newSystem(): ShiftedSystem {
    return new ShiftedSystem(this.model.H, this.box.n, this.tally);
  }

  /**
   * The verdict needs central differences and a Hessian anyway. Taken now, they end the run in one or two of Newton's
   * steps. A given gradient makes further learnt steps cheap, and those do not slide along a line of equal minima.
   */
  foresee({ x, f }: Point, length: number): void {
    const { differences } = this.objective;
    const wasSettling = this.isSettling;
    this.isSettling = this.point.f - f < SETTLING * Math.abs(f) || length * length < SETTLING;
    if (!differences || wasSettling || !this.isSettling || !this.model.improve?.(this.point, true)) return;
    differences.improve(x);
    this.isModelCurrent = false;
  }

  bestValue(): number {
    return (this.best ?? this.point).f;
  }

  range(): number {
    return Math.max(Math.abs(this.point.f), this.history.f0 - this.point.f);
  }

  negligible(): number {
    const { box, point, tolerance } = this;
    return box.isOptimal(point.x, point.g, tolerance) ? tolerance ** 2 * Math.min(this.range(), 1) : 0;
  }

  canSee(decrease: number): boolean {
    return (
      decrease > VISIBLE_ERRORS * this.objective.error(this.point) &&
      decrease > VISIBLE_SHARE * (this.range() || LEAST_RANGE) &&
      (decrease > this.tolerance ** 2 || decrease > this.negligible())
    );
  }

  /** Whether it is time to redo what changes slowly: the scales, the level of f, and the watch for a runaway. */
  isReviewDue(): boolean {
    const { moves } = this.history;
    return moves % this.model.movesPerReview === 0 || moves === 1;
  }

  /** Returns whether f and its gradient are finite. If not, it throws if `mustStart`, and else sets f to Infinity. */
  *start(mustStart: boolean): Task<boolean> {
    const { objective, point } = this;
    const g = zeros(point.x.length);
    point.f = this.history.f0 = yield* objective.value(point.x, g);
    const first = { x: point.x, f: point.f, g };
    if (Number.isFinite(point.f) && (yield* takeGradient(this, first, point))) {
      this.replace(first);
      this.scales.weigh(point.x, point.f, point.g);
      return true;
    }
    if (mustStart) objective.refuseStart(point.f, first.g);
    point.f = Infinity;
    return false;
  }

  /** `length` is that of the move, in scales. */
  moveTo(next: Point, length: number): void {
    const { x, f, g } = this.point;
    this.best = next.f > this.bestValue() ? (this.best ?? { x: copyOf(x), f, g: copyOf(g) }) : undefined;
    this.history.record(f - next.f, length);
    if (this.isReviewDue()) this.history.recordLevel(next.f, next.x);
    this.replace(next);
  }

  /** For a point that is no move: the same one with better derivatives, or an earlier one. */
  replace(next: Point): void {
    const { point } = this;
    copy(point.x, next.x);
    copy(point.g, next.g);
    point.f = next.f;
    this.isModelCurrent = false;
  }

  /** Undoes any steps uphill. */
  returnToBest(): void {
    if (this.best) this.replace(this.best);
    this.best = undefined;
  }
}
