// The last stage of the search for a step, for derivatives that are wanted to all the digits that differences can give.

import type { Task } from '../../task.js';
import { distance, norm } from '../../vectors.js';

/** Steps grow by this factor, until neighbours agree to this share. */
export const GROWTH = 8;
export const AMPLE_AGREEMENT = 1e-9;
/** Noise can make an error this many times the least by chance. More is truncation. */
const SLACK = 16;

/** A derivative's values by one step, in an array of their own. */
export interface Difference {
  readonly step: number;
  readonly values: Float64Array;
}

export interface Derivative {
  readonly order: number;
  /** The length of the function's rounding. Rounded values can agree by luck. */
  readonly rounding: number;
  readonly longestStep: number;
  /** By this step, or as near to it as the box allows. */
  take(step: number): Task<Difference>;
}

/**
 * Lengthens a calibrated step, to where it agrees best with the next longer one. Errors are lengths, and that of the
 * first may be Infinity.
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
