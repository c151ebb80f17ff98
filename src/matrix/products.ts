// Products with row-major matrices.
import { zeros } from '../pool.js';

/** out = M·x, and sizes = |M|·|x|, to which its rounding error is proportional. */
export function times(M: Float64Array, x: Float64Array, out: Float64Array, sizes?: Float64Array): void {
  const n = x.length;
  for (let k = 0, at = 0; k < out.length; k++, at += n) {
    let sum = 0;
    let size = 0;
    for (let i = 0; i < n; i++) {
      const term = M[at + i] * x[i];
      sum += term;
      size += Math.abs(term);
    }
    out[k] = sum;
    if (sizes) sizes[k] = size;
  }
}

/** out −= Mᵀy */
export function subtractRows(M: Float64Array, y: Float64Array, out: Float64Array): void {
  const n = out.length;
  for (let k = 0, at = 0; k < y.length; k++, at += n) {
    const multiple = y[k];
    if (multiple !== 0) for (let i = 0; i < n; i++) out[i] -= multiple * M[at + i];
  }
}

/** M with its n columns and its rows multiplied by factors. */
export function scaleMatrix(
  M: Float64Array,
  n: number,
  columns: Float64Array,
  row: (k: number) => number,
): Float64Array {
  const scaled = zeros(M.length);
  for (let k = 0, at = 0; at < M.length; k++, at += n) {
    const factor = row(k);
    for (let i = 0; i < n; i++) scaled[at + i] = M[at + i] * factor * columns[i];
  }
  return scaled;
}

export function rowOf(M: Float64Array, n: number, k: number): Float64Array {
  return M.subarray(k * n, (k + 1) * n);
}
