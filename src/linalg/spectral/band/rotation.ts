// What the iterations on both kinds of band share. Each works on a block whose largest entry is near 1.
import { isNegligible } from '../../../kernels/spectral/negligible.js';

/** The tangent of the smaller rotation that makes [[a, b], [b, c]] diagonal, with a + t·b and c − t·b. b is not 0. */
export function tangent(a: number, b: number, c: number): number {
  const gap = (a - c) / 2;
  const root = Math.sqrt(gap * gap + b * b);
  return b / (gap < 0 ? gap - root : gap + root);
}

/** Where the block that ends at row `end` starts, after setting to zero the entry that couples it to the rows above. */
export function findStart(d: Float64Array, e: Float64Array, first: number, end: number, isZero = isNegligible): number {
  for (let i = end; i > first; i--) {
    if (!isZero(e[i - 1], d[i - 1], d[i])) continue;
    e[i - 1] = 0;
    return i;
  }
  return first;
}

/** LAPACK has the same limit. Wilkinson's shift takes about two sweeps for each value. */
export const MOST_SWEEPS_PER_VALUE = 30;

export function stalledError(): Error {
  return new Error(`the QR iteration did not converge in ${MOST_SWEEPS_PER_VALUE} sweeps for each value`);
}
