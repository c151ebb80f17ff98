import { copyOf } from '../../../pool.js';
import { subtractRows } from '../../symmetric/ts/rows.js';
import { swap } from '../../symmetric/ts/triangle.js';
import type { LuFactors } from '../lu-factors.js';

/** A·Pᵀ = L·U in place, where U has a unit diagonal. Returns the column of A that each one came from. */
function factor(M: Float64Array, n: number, diagonalWeight: number): Int32Array {
  const permutation = new Int32Array(n);
  for (let k = 0; k < n; k++) permutation[k] = k;
  for (let k = 0; k < n; k++) {
    const pivotRow = k * n;
    let pivot = k;
    let largest = diagonalWeight * Math.abs(M[pivotRow + k]);
    for (let j = k + 1; j < n; j++) {
      if (!(Math.abs(M[pivotRow + j]) > largest)) continue;
      largest = Math.abs(M[pivotRow + j]);
      pivot = j;
    }
    const origin = permutation[pivot];
    permutation[pivot] = permutation[k];
    permutation[k] = origin;
    for (let row = 0; pivot !== k && row < n * n; row += n) swap(M, row + k, row + pivot);
    const reciprocal = 1 / M[pivotRow + k];
    for (let j = k + 1; j < n; j++) M[pivotRow + j] *= reciprocal;
    for (let row = pivotRow + n; row < n * n; row += n) {
      const multiplier = M[row + k];
      for (let j = k + 1; j < n; j++) M[row + j] -= multiplier * M[pivotRow + j];
    }
  }
  return permutation;
}

function substitute(M: Float64Array, n: number, X: Float64Array, columns: number): void {
  for (let i = 0; i < n; i++) {
    subtractRows(X, i * columns, X, columns, M, i * n, 0, i);
    for (let j = 0; j < columns; j++) X[i * columns + j] /= M[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) subtractRows(X, i * columns, X, columns, M, i * n, i + 1, n);
}

function substituteTransposed(M: Float64Array, n: number, x: Float64Array): void {
  for (let i = 0; i < n; i++) for (let j = i + 1; j < n; j++) x[j] -= M[i * n + j] * x[i];
  for (let i = n - 1; i >= 0; i--) {
    x[i] /= M[i * n + i];
    for (let j = 0; j < i; j++) x[j] -= M[i * n + j] * x[i];
  }
}

/** See `factorLu`. */
export function tsFactorLu(A: Float64Array, n: number, diagonalWeight: number): LuFactors {
  const M = A.slice();
  const permutation = factor(M, n, diagonalWeight);
  return {
    permutation,
    pivots: new Float64Array(n).map((_, i) => M[i * n + i]),
    solve: (X, columns) => substitute(M, n, X, columns),
    solveTransposed: (x) => substituteTransposed(M, n, x),
  };
}

/** See `solveByLu`. */
export function tsSolveByLu(A: Float64Array, n: number, X: Float64Array, columns: number): void {
  const M = copyOf(A);
  const permutation = factor(M, n, 1);
  const Y = copyOf(X);
  substitute(M, n, Y, columns);
  for (let i = 0; i < n; i++) for (let j = 0; j < columns; j++) X[permutation[i] * columns + j] = Y[i * columns + j];
}
