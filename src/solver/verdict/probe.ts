import type { Point } from '../../problem/objective.js';
import type { Task } from '../../task.js';
import type { Context } from '../context.js';
import type { Model } from '../models/model.js';
import type { NewtonStep } from '../steps/stepper.js';
import type { Trial } from '../steps/trial.js';
import type { Ending } from './endings.js';
import type { Finding, Flaw, Progress } from './verdict.js';

/** One examination of the current point. */
export interface Inquiry {
  readonly context: Context;
  readonly model: Model;
  /** As it was when the examination began. */
  readonly progress: Progress;
  readonly newton: NewtonStep;
  /** A decrease this small is within the tolerance, and is ignored. */
  readonly negligibleGain: number;
  /** For the probes' own use. */
  readonly trial: Trial;
  /** Minimises from x with variable i pinned, for as long as `goesOn` says of each new f. It moves x. */
  readonly minimizeOthers: ((x: Float64Array, i: number, goesOn: (f: number) => boolean) => Task<Sample>) | undefined;
}

/** A value of f, with its error. */
export interface Sample {
  readonly x: Float64Array;
  readonly f: number;
  readonly error: number;
  /** How far f may be above its minimum, since x is found only to a tolerance. */
  readonly excess: number;
  /** Whether the minimisation that gave it converged. */
  readonly isSettled: boolean;
}

/** A point where f is lower, with its gradient. */
export interface Lower {
  readonly kind: 'lower';
  readonly trial: Trial;
}

/** The same point, now that its gradient or the model has been made better. */
export interface Improved {
  readonly kind: 'improved';
  readonly point: Point;
}

export type ProbeResult = Finding | Lower | Improved | undefined;

/**
 * One test of a point, usually by values of f nearby. It never moves the run. The first probe that has a result ends
 * the examination.
 */
export type Probe = (inquiry: Inquiry) => Task<ProbeResult>;

/** What it takes for a point to count as a minimum, which differs between a function and a fit. */
export interface Criteria {
  /** A tolerance up to this is ignored for as long as steps succeed. */
  readonly ignoredTolerance: number;
  /** A small gradient does not count while the model predicts a reduction above this. */
  negligibleReduction(f: number): number;
  /** For a point that is stationary or stuck, the cheapest first. */
  readonly probes: readonly Probe[];
  /** The ending for a point that is known to be a global minimum, and so needs no examination. */
  endAt?(point: Point): Ending | undefined;
  /** A last check of the point where the run has ended. */
  review?(point: Point): Flaw | undefined;
}

/** The progress, with the error of f as the probes have left it. */
export function latestProgress({ progress, context }: Inquiry): Progress {
  const error = context.objective.error(context.point);
  return error === progress.error ? progress : { ...progress, error };
}
