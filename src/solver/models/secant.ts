import { zeros } from '../../pool.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';

/** Below this share of a central difference's step, a move changes a differenced gradient by less than its error. */
const RESOLUTION = 0.01;
/** Below this fraction of |x|, a move changes an exact gradient by little more than its rounding error. */
const LAST_DIGITS = 1e-13;

/** Whether a step is long enough for the change of the gradient to be more than noise. */
export function isResolved({ objective: { differences } }: Problem, from: Float64Array, to: Float64Array): boolean {
  for (let i = 0; i < from.length; i++) {
    const least = differences ? RESOLUTION * differences.centralStep(i) : LAST_DIGITS * Math.abs(from[i]);
    if (Math.abs(to[i] - from[i]) > least) return true;
  }
  return false;
}

/** The last step s and the change y of the gradient along it, which is all that a quasi-Newton model learns from. */
export class Secant {
  readonly s: Float64Array;
  readonly y: Float64Array;
  private readonly x: Float64Array;
  private readonly g: Float64Array;

  constructor(private readonly problem: Problem) {
    const { n } = problem.box;
    this.s = zeros(n);
    this.y = zeros(n);
    this.x = zeros(n);
    this.g = zeros(n);
  }

  beginAt({ x, g }: Point): void {
    this.x.set(x);
    this.g.set(g);
  }

  /** Sets s and y, and begins the next step. A step that is too short returns false, and becomes part of the next. */
  endAt(point: Point): boolean {
    const { s, y, x, g, problem } = this;
    if (!isResolved(problem, x, point.x)) return false;
    for (let i = 0; i < s.length; i++) {
      s[i] = point.x[i] - x[i];
      y[i] = problem.box.isFixed(i) ? 0 : point.g[i] - g[i];
      x[i] = point.x[i];
      g[i] = point.g[i];
    }
    return true;
  }
}
