// Pivots alone do not reveal a nearly singular matrix, so the factors are probed for its smallest eigenvalue.

import type { Factors } from '../../kernels/backend.js';
import { SAFE_DETERMINANT } from '../../kernels/backend.js';
import { zeros } from '../../pool.js';
import { norm, scaleInto, scatter } from '../../vectors.js';

/**
 * An estimate above this ends the inverse iteration. The chance that one step gives so much for a singular matrix is
 * near 1e-7.
 */
const CLEARLY_NONSINGULAR = 1e-6;
const INVERSE_ITERATIONS = 3;

/** An eigenvalue this small could be rounding, in a matrix of order n scaled to entries of at most about 1. */
export function roundingLevel(n: number): number {
  return 2 * n * Number.EPSILON;
}

/**
 * Estimates from above the smallest |eigenvalue| of W⁻¹·A·W⁻¹, where W = diag(weights), and leaves a multiple
 * of its eigenvector in x. NaN if the factors overflowed.
 */
export function smallestEigenvalue(
  factors: Pick<Factors, 'solve'>,
  weights: Float64Array,
  x = zeros(weights.length),
): number {
  const n = weights.length;
  for (let i = 0; i < n; i++) x[i] = scatter(i);
  let length = norm(x);
  for (let step = 1; ; step++) {
    scaleInto(x, 1 / length, x);
    for (let i = 0; i < n; i++) x[i] *= weights[i];
    factors.solve(x);
    for (let i = 0; i < n; i++) x[i] *= weights[i];
    length = norm(x);
    if (step === INVERSE_ITERATIONS || 1 / length > CLEARLY_NONSINGULAR) return 1 / length;
  }
}

/**
 * Whether a matrix with positive pivots is definite by more than rounding, once scaled to a unit diagonal. Its unscaled
 * diagonal is diagonal[0], diagonal[stride], and so on.
 */
export function isSafelyDefinite(
  factors: Factors,
  n: number,
  diagonal: Float64Array,
  stride: number,
  level = roundingLevel(n),
): boolean {
  let determinant = 1;
  for (let i = 0; i < n; i++) determinant *= factors.entry(i, i) / diagonal[i * stride];
  if (determinant > SAFE_DETERMINANT) return true;
  const weights = zeros(n);
  for (let i = 0; i < n; i++) weights[i] = Math.sqrt(diagonal[i * stride]);
  return smallestEigenvalue(factors, weights) > level;
}

/** ‖A‖_F² of a symmetric A, from one half. Each row has its own sum, so that rows need not wait for each other. */
function sumSquares(A: Float64Array, n: number): number {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const diagonal = i * n + i;
    let row = 0;
    for (let at = i * n; at < diagonal; at++) row += A[at] * A[at];
    sum += 2 * row + A[diagonal] * A[diagonal];
  }
  return sum;
}

/** Past this order, the bound from the determinant is too weak for most matrices. */
const LARGEST_FOR_DETERMINANT = 32;

/**
 * A lower bound on the smallest |eigenvalue| of a small A, and 0 for a large one. It is cheaper than an estimate: the
 * other eigenvalues multiply to at most √e·(‖A‖_F / √n)ⁿ⁻¹, by the AM-GM inequality.
 */
export function boundSmallestEigenvalue(factors: Factors, A: Float64Array, n: number): number {
  if (n > LARGEST_FOR_DETERMINANT) return 0;
  const mean = Math.sqrt(sumSquares(A, n) / n);
  let bound = mean > 1e-140 ? mean / 2 : 0;
  for (let i = 0; i < n; i++) {
    const pivot = factors.entry(i, i) / mean;
    const coupling = factors.coupling(i) / mean;
    bound *= coupling === 0 ? pivot : (pivot * factors.entry(++i, i)) / mean - coupling * coupling;
  }
  return Math.abs(bound);
}
