import { copyOf, zeros } from '../../pool.js';
import type { Evaluator, Iterate } from '../../problem/constraints/evaluator.js';
import { lagrangianGradient } from '../../problem/constraints/evaluator.js';
import type { Point } from '../../problem/objective.js';
import type { Task } from '../../task.js';
import type { Start } from '../control.js';
import { Position } from '../position.js';

/** What the loop sees of an iterate with the multipliers y. */
export interface ConstrainedPoint extends Point {
  readonly iterate: Iterate;
  readonly y: Float64Array;
}

export function pointOf(iterate: Iterate, y: Float64Array, g = lagrangianGradient(iterate, y)): ConstrainedPoint {
  return { x: iterate.x, f: iterate.f, g, fullGradient: iterate.g, iterate, y };
}

/** The position of a constrained run. f may rise on the way to feasibility, so it never returns to a lower point. */
export class ConstrainedPosition extends Position {
  declare readonly point: Position['point'] & { fullGradient?: Float64Array };
  current: ConstrainedPoint;
  /** The most that f has differed from its value at the start. */
  spread = 0;
  private firstValue = Number.NaN;

  constructor(
    readonly evaluator: Evaluator,
    x: Float64Array,
    tolerance: number,
    /** Is called with each point before the run moves there. */
    private readonly keep?: (x: Float64Array) => void,
  ) {
    super(evaluator, x, tolerance);
    const { A, m } = evaluator.rows;
    const unknown = zeros(m).fill(Number.NaN);
    const { f, g } = this.point;
    this.current = pointOf({ x: copyOf(x), f, c: unknown, g, J: A }, unknown, g);
  }

  override *start({ isRequired }: Start): Task<boolean> {
    const { evaluator, point } = this;
    const iterate = yield* evaluator.at(this.current.x);
    this.current = { ...this.current, f: iterate.f, iterate };
    this.firstValue = this.history.f0 = point.f = iterate.f;
    if (Number.isFinite(iterate.f) && (yield* evaluator.differentiate(iterate, iterate))) {
      this.replace(pointOf(iterate, zeros(iterate.c.length)));
      return true;
    }
    point.f = Infinity;
    if (!isRequired) return false;
    evaluator.functions.checkStart(iterate.c, iterate.J);
    return evaluator.objective.refuseStart(iterate.f, iterate.g);
  }

  override moveTo(next: ConstrainedPoint, length: number): void {
    this.history.record(this.point.f - next.f, length);
    this.replace(next);
  }

  override replace(next: ConstrainedPoint): void {
    const { history } = this;
    this.keep?.(next.x);
    super.replace(next);
    this.current = next;
    this.point.fullGradient = next.iterate.g;
    this.spread = Math.max(this.spread, Math.abs(next.f - this.firstValue));
    // `findDrift` needs f0 ≥ f.
    history.f0 = Math.max(history.f0, next.f);
  }
}
