// Scaling the rows and columns of a square matrix.
import { powerOfTwoNear } from './powers-of-two.js';

/** The kernels treat a tiny pivot as zero. It can be truly positive only if its row's diagonal entry is below this. */
export const TINY_DIAGONAL = 1e-200;

export function diagonalOf(A: Float64Array, n: number): Float64Array {
  return Float64Array.from({ length: n }, (_, i) => A[i * n + i]);
}

/** The S that brings this diagonal near 1 in S·A·S. Rows without a positive entry there take `otherwise`. */
export function unitScaling(diagonal: Float64Array, otherwise: number): Float64Array {
  return diagonal.map((entry) => 1 / powerOfTwoNear(Math.sqrt(entry > 0 ? entry : otherwise)));
}

/** out = diag(row)·A·diag(column). `out` may be A. */
export function applyScaling(
  out: Float64Array,
  A: Float64Array,
  row: Float64Array,
  column: Float64Array,
): Float64Array {
  const n = row.length;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const both = row[i] * column[j];
      out[i * n + j] = both > 0 && both < Infinity ? A[i * n + j] * both : A[i * n + j] * row[i] * column[j];
    }
  }
  return out;
}
