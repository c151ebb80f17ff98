import type { Curvature } from '../matrix/curvature/curvature.js';
import type { ShiftedSystem } from '../matrix/curvature/shifted-system.js';
import type { Point } from '../problem/objective.js';
import type { Problem } from '../problem/problem.js';
import type { Task } from '../task.js';
import type { History } from './history.js';

/** What steppers and probes see of a run. Only the loop moves the point. */
export interface Context extends Problem {
  readonly point: Point;
  readonly history: Readonly<Omit<History, 'record'>>;
  /** The model's H at the point, which is updated on demand. */
  curvature(): Task<Curvature>;
  /** The semi-axes of the trust region at radius 1, as of the last `curvature`. */
  readonly axes: Float64Array;
  /** A system for the caller's own use, whose factorizations count for the run. */
  newSystem(): ShiftedSystem;
  /** Is called before the gradient at a trial point is taken, so that more accurate derivatives can be switched on. */
  prepareDerivatives(next: Point, length: number): void;
  /** The lowest f so far, which only Newton's method may leave. */
  bestValue(): number;
  /** The magnitude of f, as far as the run has seen. */
  range(): number;
  /**
   * A decrease too small to be worth a step: positive once the gradient is within the tolerance, and else 0. Near f = 0
   * the rounding error vanishes, so without this a run would never end.
   */
  negligible(): number;
  /** Whether a decrease of f is significant: above both `negligible` and the error of f. */
  canSee(decrease: number): boolean;
}
