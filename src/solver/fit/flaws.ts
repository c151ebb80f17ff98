// Detects end points that look like a minimum from f alone, but that J shows are not.

import { norm } from '../../vectors.js';
import { FAR_OUT, type Flaw, OUT_OF_DIGITS } from '../verdict/verdict.js';
import type { Linearization } from './linearization.js';
import { ILL_CONDITIONED } from './normal-matrix.js';

/** Rounding error dominates an ill-conditioned fit only if it exceeds this fraction of the residuals' norm. */
const OF_RESIDUALS = 0.03;
/** The error must also exceed this fraction of the data's norm, or every exact fit would be flagged. */
const OF_DATA = 1e-6;
/** Residuals within this many times their errors are as good as zero. */
const EXACT_FIT = 10;
/** A term this many times the data is there only to cancel another. */
const CANCELLING_TERM = 10;

/**
 * Whether rounding error hides the minimum. A redundant parameter is harmless if the other columns are well
 * conditioned. If they are not, as with powers of a large x, a column may only seem dependent, and f could fall
 * further. The same holds for cancelling terms that are far larger than the residuals, or whose rounding error is
 * comparable to the data.
 */
function isLostInRounding(linear: Linearization, x: Float64Array, residualNorm: number): boolean {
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
 * Finds a parameter that tends to infinity or 0. A true redundancy exists at every point, so a loss of rank during the
 * fit signals such a limit: either a parameter grew while its column shrank or its term outgrew the data, or it nearly
 * vanished while its column grew as much.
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

/** If the full Hessian `isDefinite`, a singular J is not a sign of rounding error. */
export function findFlaw(linear: Linearization, x: Float64Array, isDefinite: boolean): Flaw | undefined {
  const residualNorm = norm(linear.residuals.final(x));
  if (linear.normal.isLost) return { kind: 'sparse-rounding' };
  if (!isDefinite && isLostInRounding(linear, x, residualNorm)) return { kind: 'ill-conditioned' };
  if (isExact(linear, x, residualNorm)) return undefined;
  const { plateau } = linear;
  return findDrifter(linear, x) ?? (plateau === undefined ? undefined : { kind: 'plateau', variable: plateau });
}
