// Ends that look like a minimum to f, and that J shows to be none.

import { norm } from '../../vectors.js';
import { FAR_OUT, type Flaw, OUT_OF_DIGITS } from '../verdict/verdict.js';
import type { Linearization } from './linearization.js';
import { ILL_CONDITIONED } from './normal-matrix.js';

/** Rounding has spoilt a fit if it is more than these shares of both the residuals and the data. */
const OF_RESIDUALS = 0.03;
const OF_DATA = 1e-6;
/** Residuals within this many times their errors are as good as zero. */
const EXACT_FIT = 10;
/** A term this many times the data is there only to cancel another. */
const CANCELLING_TERM = 10;

/**
 * A redundant parameter leaves the other columns well apart, and does no harm. If those are close as well, as the powers
 * of a large x are, then a column that seems dependent is only lost in rounding, and f could fall further. The same goes
 * for terms that have come to cancel each other, and dwarf the residuals, or whose rounding rivals the data.
 */
function isSpoilt(linear: Linearization, x: Float64Array, residualNorm: number): boolean {
  const { normal, J } = linear;
  if (J.dataNorm > 0 && J.rounding(x, 0) > OF_RESIDUALS * J.dataNorm) return true;
  const dwarfs = (i: number): boolean => ILL_CONDITIONED * J.norms[i] * Math.abs(x[i]) > residualNorm;
  if (normal.rank() < linear.highestRank && normal.dependent.some(dwarfs) && !isExact(linear, x, residualNorm))
    return true;
  if (normal.dependent.length > 0) {
    // The limit is about ∛ε, and a model with noise has a larger ε.
    const noisyLimit = Math.cbrt((Number.EPSILON * linear.noise(x)) / J.rounding(x, residualNorm));
    return normal.leastPivot < Math.max(ILL_CONDITIONED, noisyLimit);
  }
  return (
    normal.leastPivot < ILL_CONDITIONED && linear.noise(x) > Math.max(OF_RESIDUALS * residualNorm, OF_DATA * J.span)
  );
}

/** Whether the residuals are as good as zero, which no other point can beat. */
export function isExact(linear: Linearization, x: Float64Array, residualNorm: number): boolean {
  return residualNorm <= EXACT_FIT * linear.noise(x);
}

/**
 * A true redundancy is there at every point. One that has come as a parameter grew is a limit that the fit is heading
 * for, if that parameter's effect has faded, or if its term has outgrown the data. So is one that has come as a parameter
 * all but vanished while its effect grew as much.
 */
function findDrifter({ normal, J, highestRank, firstNorms }: Linearization, x: Float64Array): Flaw | undefined {
  if (!firstNorms || normal.dependent.length === 0 || normal.rank() >= highestRank) return undefined;
  for (const [variable, value] of x.entries()) {
    const [size, first, effect] = [Math.abs(value), Math.abs(J.start[variable]), J.norms[variable]];
    const hasRunOff = firstNorms[variable] > FAR_OUT * effect || effect * size > CANCELLING_TERM * J.span;
    if (size > FAR_OUT * (first || 1) && hasRunOff) return { kind: 'asymptote', variable, towards: value * Infinity };
    if (OUT_OF_DIGITS * size < first && effect > OUT_OF_DIGITS * firstNorms[variable] && firstNorms[variable] > 0)
      return { kind: 'asymptote', variable, towards: 0 };
  }
  return undefined;
}

/** Where the whole Hessian `isDefinite`, a singular J is no sign of rounding. */
export function findFlaw(linear: Linearization, x: Float64Array, isDefinite: boolean): Flaw | undefined {
  const residualNorm = norm(linear.residuals.final(x));
  if (linear.normal.isLost) return { kind: 'sparse-rounding' };
  if (!isDefinite && isSpoilt(linear, x, residualNorm)) return { kind: 'spoilt' };
  if (isExact(linear, x, residualNorm)) return undefined;
  const { plateau } = linear;
  return findDrifter(linear, x) ?? (plateau === undefined ? undefined : { kind: 'plateau', variable: plateau });
}
