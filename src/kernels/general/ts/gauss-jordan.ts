import { swap } from '../../symmetric/ts/triangle.js';

/** The inverse of a row-major matrix by Gauss-Jordan with partial pivoting, or null at a zero pivot. */
export function invertGeneral(A: Float64Array, n: number, diagonalWeight: number): Float64Array | null {
  const M = A.slice();
  const pivotRows: number[] = [];
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(M[i * n + k]) > Math.abs(M[pivot * n + k])) pivot = i;
    if (Math.abs(M[pivot * n + k]) <= diagonalWeight * Math.abs(M[k * n + k])) pivot = k;
    if (M[pivot * n + k] === 0) return null;
    pivotRows.push(pivot);
    for (let j = 0; j < n; j++) swap(M, k * n + j, pivot * n + j);

    // Column k, once cleared, makes room for column k of the inverse.
    const pivotRow = k * n;
    const reciprocal = 1 / M[pivotRow + k];
    M[pivotRow + k] = 1;
    for (let j = 0; j < n; j++) M[pivotRow + j] *= reciprocal;
    for (let row = 0; row < n * n; row += n) {
      const multiplier = M[row + k];
      if (row === pivotRow || multiplier === 0) continue;
      M[row + k] = 0;
      for (let j = 0; j < n; j++) M[row + j] -= multiplier * M[pivotRow + j];
    }
  }
  for (let k = n - 1; k >= 0; k--) for (let i = 0; i < n; i++) swap(M, i * n + k, i * n + pivotRows[k]);
  return M;
}
