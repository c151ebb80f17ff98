// Checks, LDLᵀ and substitution in one go, for a matrix that is clearly positive definite.
import { Reused } from '../../../pool.js';
import { SAFE_DETERMINANT } from '../../backend.js';
import { isInSafeRange, LARGEST_SQUARES } from './limits.js';

const sides = /* @__PURE__ */ new Reused();
const factors = /* @__PURE__ */ new Reused();

/**
 * L is below the diagonal of M, D on it, and D·Lᵀ above. Returns whether A + shift·I is exactly symmetric, and
 * definite.
 */
function factor(M: Float64Array, A: Float64Array, n: number, shift: number): boolean {
  let determinant = 1;
  for (let i = 0, row = 0; i < n; i++, row += n) {
    const diagonal = A[row + i] + shift;
    let pivot = diagonal;
    for (let j = 0, above = 0; j < i; j++, above += n) {
      let sum = A[row + j];
      if (sum !== A[above + i]) return false;
      for (let k = 0; k < j; k++) sum -= M[row + k] * M[k * n + j];
      const multiplier = sum / M[above + j];
      M[above + i] = sum;
      M[row + j] = multiplier;
      pivot -= sum * multiplier;
    }
    if (!(pivot > 1 / LARGEST_SQUARES && diagonal < LARGEST_SQUARES)) return false;
    M[row + i] = pivot;
    determinant *= pivot / diagonal;
  }
  return determinant > SAFE_DETERMINANT;
}

/** Works in place on the column of X whose entries are `step` apart from `start` on. It starts at row `first`. */
function substitute(M: Float64Array, n: number, X: Float64Array, start: number, step: number, first: number): void {
  for (let i = first + 1; i < n; i++) {
    let sum = X[start + i * step];
    for (let j = first, at = start + j * step; j < i; j++, at += step) sum -= M[i * n + j] * X[at];
    X[start + i * step] = sum;
  }
  for (let i = n - 1; i >= first; i--) {
    let sum = X[start + i * step];
    for (let j = i + 1, at = start + j * step; j < n; j++, at += step) sum -= M[i * n + j] * X[at];
    X[start + i * step] = sum / M[i * n + i] + 0;
  }
}

/**
 * X = (A + shift·I)⁻¹·B. Returns false, with X as it was, unless the matrix is clearly definite and all is in range. X
 * may be A or B.
 */
export function solveSmallDefinite(
  X: Float64Array,
  A: Float64Array,
  B: Float64Array,
  n: number,
  columns: number,
  shift: number,
): boolean {
  const M = factors.exactly(n * n);
  if (!factor(M, A, n, shift)) return false;
  const Y = sides.exactly(B.length);
  for (let k = 0; k < B.length; k++) {
    if (!isInSafeRange(B[k])) return false;
    Y[k] = B[k];
  }
  for (let column = 0; column < columns; column++) substitute(M, n, Y, column, columns, 0);
  for (let k = 0; k < Y.length; k++) X[k] = Y[k];
  return true;
}

/** X = A⁻¹, likewise. */
export function invertSmallDefinite(X: Float64Array, A: Float64Array, n: number): boolean {
  const M = factors.exactly(n * n);
  if (!factor(M, A, n, 0)) return false;
  for (let i = 0; i < n; i++) {
    // By symmetry, a row is needed only from its diagonal on.
    for (let j = 0; j < n; j++) X[i * n + j] = j < i ? X[j * n + i] : Number(i === j);
    substitute(M, n, X, i * n, 1, i);
  }
  return true;
}
