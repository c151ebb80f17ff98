import type { Curvature } from '../../matrix/curvature/curvature.js';
import type { Point } from '../../problem/objective.js';
import type { Task } from '../../task.js';
import type { Context } from '../context.js';
import type { DefaultStepper } from '../steps/stepper.js';

/** The quadratic term of the model of f. It is updated at each point, and never moves the run. */
export interface Model {
  /** As of the last `update`. */
  readonly H: Curvature;
  /** The shape of the trust region, for a model that knows it better than the variables' scales do. */
  readonly axes?: Float64Array;
  /** The number of moves between updates of the scales and checks for divergence, which can cost more than a step. */
  readonly movesPerReview: number;
  /** Brings H to the point. */
  update(point: Point): Task<void>;
  /** The default method's stepper for this kind of model. */
  stepper(context: Context): DefaultStepper;
  /** Whether H is accurate in all directions for this many free variables, and not only along the steps taken. */
  knowsCurvature(free: number): boolean;
  /** Makes the next `update` more accurate, if it can be. A candidate is a point that already looks like a minimum. */
  improve?(point: Point, isCandidate: boolean): boolean;
  /** Whether the gradient at a nearby point would improve it. It returns true at most once. */
  wantsSample?(): boolean;
  /** Drops what it has learnt, because the gradients were wrong. */
  forget?(): void;
  /** Gives back the memory that it was lent, once the run has ended. */
  release?(): void;
}
