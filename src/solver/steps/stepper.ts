import type { Point } from '../../problem/objective.js';
import type { Task } from '../../task.js';
import type { Context } from '../context.js';

/** 'stuck' means that there is no step left to try from this point. It is not an iteration. */
export type Outcome = 'accepted' | 'rejected' | 'stuck';

/** A point that is tried, with the step to it and that step's length in scales. */
export interface Move extends Point {
  readonly step: Float64Array;
  readonly length: number;
}

/** One way of stepping. It owns its region and its trial. */
export interface Stepper {
  /** One iteration. If it is accepted, the trial is complete, and the loop moves there. */
  next(): Task<Outcome>;
  readonly trial: Move;
  /** What the last step has gained, if it is judged by a merit function and not by f. */
  readonly gain?: number;
  /** Resets its radius or shift, because the model or the point has been improved from outside. */
  reset(): void;
  /** The μ of the last step. */
  readonly shift: number;
  /** The semi-axes of the last step's region, or null for a line search. */
  axes(): Float64Array | null;
  /** The side of each variable that the last step held, if that is not just the bounds that x is on. */
  readonly held?: Float64Array;
}

/** The step to the model's minimum over the box, whatever the region. */
export interface NewtonStep {
  readonly d: Float64Array;
  /** The decrease of the model along d. */
  readonly decrease: number;
  /** That decrease without any gain from negative curvature, or Infinity if the step was not found exactly. */
  readonly predicted: number;
}

/** The stepper that a model chooses for itself. */
export interface DefaultStepper extends Stepper {
  /** The result is valid until the next step. */
  newtonStep(): Task<NewtonStep>;
}

export type StepperFactory = (context: Context) => Stepper;

/** A step is poor if its ratio of actual to predicted decrease is below this customary value. */
export const FAIR_RATIO = 0.25;
/** A step is good from this ratio on. */
export const GOOD_RATIO = 0.75;
/** A rejected step divides a radius by this, or multiplies a shift. */
export const RETREAT = 4;
/** The square of this radius does not overflow. */
export const LARGEST_RADIUS = 1e100;

/** Forward differences cannot guide a step that is shorter than this many scales. */
export const SHORT_STEP = 1e-6;
