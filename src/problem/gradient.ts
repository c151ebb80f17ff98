import { findNonFinite } from '../input/vector.js';
import { zeros } from '../pool.js';
import { andThen, done, type Task } from '../task.js';
import type { Point } from './objective.js';
import type { Problem } from './problem.js';

/**
 * Replaces each infinite entry of g, as of √x at 0, by one of the same sign and the size of the current gradient's.
 * Such an entry is allowed if it holds the variable on a bound or, at the current point, leads off one. Returns whether
 * every non-finite entry was of that kind.
 */
export function replaceInfinities({ box }: Problem, { x, g }: Point, current: Point): boolean {
  for (let i = 0; i < box.n; i++) {
    if (Number.isFinite(g[i])) continue;
    const mayLeave = x === current.x && box.side(i, x[i], 0) !== 0 && !Number.isNaN(g[i]);
    if (!mayLeave && !box.blocks(i, x[i], g[i])) return false;
    g[i] = box.isFixed(i) ? 0 : Math.sign(g[i]) * (Math.abs(current.g[i]) || 1);
  }
  return true;
}

/**
 * Fills the gradient of `point`, which is the current one or near it, unless `value` has. Returns whether it can be
 * used.
 */
export function takeGradient(problem: Problem, point: Point, current: Point): Task<boolean> {
  const { objective } = problem;
  const filled = objective.isCombined ? done(undefined) : objective.gradient(point.x, point.f, point.g);
  return andThen(filled, () => findNonFinite(point.g) < 0 || replaceInfinities(problem, point, current));
}

/** The current point with its gradient taken again, after differences have been improved. */
export function* retakeGradient(problem: Problem, current: Point): Task<Point | undefined> {
  const point = { x: current.x, f: current.f, g: zeros(problem.box.n) };
  return (yield* takeGradient(problem, point, current)) ? point : undefined;
}
