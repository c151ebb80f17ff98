// The last stage of the search for a step, for derivatives that are wanted to all the digits that differences can give.

import type { Task } from '../../task.js';
import { distance, norm } from '../../vectors.js';

/** Each step is this many times the last. */
export const GROWTH = 8;
/** The search ends once two successive steps agree to this relative difference. */
export const AMPLE_AGREEMENT = 1e-9;
/** Noise can make an error this many times the smallest so far by chance. A larger one is truncation error. */
const SLACK = 16;

/** A finite-difference estimate, in an array of its own, and the step that gave it. */
export interface Difference {
  readonly step: number;
  readonly values: Float64Array;
}

export interface Derivative {
  readonly order: number;
  /** The norm of the function's rounding error. It is added to each error, since rounded values can agree by luck. */
  readonly rounding: number;
  readonly longestStep: number;
  /** Estimates the derivative with this step, or the nearest that the box allows. */
  take(step: number): Task<Difference>;
}

/**
 * Lengthens a calibrated step to the one that agrees best with the next longer step. Errors are 2-norms, and
 * `firstError` may be Infinity.
 */
export function* refine(
  first: Difference,
  firstError: number,
  { order, rounding, longestStep, take }: Derivative,
): Task<Difference & { error: number }> {
  let [best, last] = [{ ...first, error: firstError }, first];
  while (!(best.error <= AMPLE_AGREEMENT * norm(best.values)) && GROWTH * last.step <= longestStep) {
    const longer = yield* take(GROWTH * last.step);
    // A bound or the function's domain is in the way.
    if (!(longer.step > 2 * last.step)) break;
    const error = distance(last.values, longer.values) + rounding / last.step ** order;
    if (error < best.error) best = { ...last, error };
    else if (!(error < SLACK * best.error)) break;
    last = longer;
  }
  return best;
}
