import type { Curvature } from '../matrix/curvature/curvature.js';
import type { ShiftedSystem } from '../matrix/curvature/shifted-system.js';
import type { Point } from '../problem/objective.js';
import type { Problem } from '../problem/problem.js';
import type { Task } from '../task.js';
import type { History } from './history.js';

/** What steppers and probes see of a run. Nothing in it moves the point: only the loop does that. */
export interface Context extends Problem {
  readonly point: Point;
  readonly history: Readonly<Omit<History, 'record'>>;
  /** The model's H at the point. It is only brought there when someone asks. */
  curvature(): Task<Curvature>;
  /** The shape of the trust region, as of the last `curvature`. */
  readonly axes: Float64Array;
  /** A system for the caller's own use, whose factorizations count for the run. */
  newSystem(): ShiftedSystem;
  /** Hears of a trial that is about to be completed, so that its derivatives can be made to suit it. */
  prepareDerivatives(next: Point, length: number): void;
  /** The lowest f so far, which only Newton's method may leave. */
  bestValue(): number;
  /** The magnitude of f, as far as the run has seen. */
  range(): number;
  /**
   * The gain that is not worth a step once the gradient is within the tolerance, and else 0. Near f = 0 rounding hides
   * nothing, so without it a run would never end.
   */
  negligible(): number;
  /** Whether a decrease of f would show above that and its error. */
  canSee(decrease: number): boolean;
}
