import { copyOf, zeros } from '../pool.js';
import { takeGradient } from '../problem/gradient.js';
import type { Point } from '../problem/objective.js';
import type { Problem } from '../problem/problem.js';
import type { Task } from '../task.js';
import { copy } from '../vectors.js';
import type { Start } from './control.js';
import { History } from './history.js';

/** A decrease is significant only if it is this many times the error of f. */
const VISIBLE_ERRORS = 4;
/** A significant decrease is also this fraction of f's range. That ends a run near f = 0, where the error vanishes. */
const VISIBLE_SHARE = 1e-60;
/** The range that is assumed when f's own is 0. */
const LEAST_RANGE = 1e-40;

/** Where a run is, and the means to move it. */
export class Position implements Problem {
  readonly objective: Problem['objective'];
  readonly box: Problem['box'];
  readonly scales: Problem['scales'];
  readonly point: { readonly x: Float64Array; f: number; readonly g: Float64Array };
  readonly history: History;
  /** The lowest point so far, which is kept only while the current point is worse. */
  private best: Point | undefined;

  constructor(
    problem: Problem,
    x: Float64Array,
    /** The tolerance on the gradient, or 0 for a run that continues as far as the precision of f allows. */
    private readonly tolerance: number,
    history = new History(x),
  ) {
    this.objective = problem.objective;
    this.box = problem.box;
    this.scales = problem.scales;
    this.point = { x, f: Number.NaN, g: zeros(x.length).fill(Number.NaN) };
    this.history = history;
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

  /** Whether it is time to update the scales and check for divergence. */
  isReviewDue(): boolean {
    return true;
  }

  /**
   * Evaluates the start, and returns whether f and its gradient are finite. If not, it throws if `isRequired`, and else
   * sets f to Infinity.
   */
  *start({ isRequired, f, g }: Start): Task<boolean> {
    const { objective, point, history } = this;
    const first = { x: point.x, f: 0, g: g ?? zeros(point.x.length) };
    point.f = first.f = f ?? (yield* objective.value(point.x, first.g));
    if (!(history.f0 >= point.f)) history.f0 = point.f;
    if (Number.isFinite(point.f) && (g || (yield* takeGradient(this, first, point)))) {
      this.replace(first);
      this.scales.weigh(point.x, point.f, point.g);
      return true;
    }
    if (isRequired) objective.refuseStart(point.f, first.g);
    point.f = Infinity;
    return false;
  }

  /** `length` is that of the move, in scales. */
  moveTo(next: Point, length: number): void {
    const { x, f, g } = this.point;
    this.best = next.f > this.bestValue() ? (this.best ?? { x: copyOf(x), f, g: copyOf(g) }) : undefined;
    this.history.record(f - next.f, length);
    this.replace(next);
  }

  /** Replaces the point without counting a move: by the same one with better derivatives, or by an earlier one. */
  replace(next: Point): void {
    const { point } = this;
    copy(point.x, next.x);
    copy(point.g, next.g);
    point.f = next.f;
  }

  /** Undoes any steps uphill. */
  returnToBest(): void {
    if (this.best) this.replace(this.best);
    this.best = undefined;
  }
}
