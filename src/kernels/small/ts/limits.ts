// The small kernels take only matrices that are well scaled and well-conditioned, and leave the others to the general
// ones.
import { SYMMETRY_ROUNDING } from '../../../input/symmetry.js';

/** Within this factor of 1, a product of four numbers is far from overflow and from subnormals. */
const RANGE = 1e50;

/** A sum of squares within this factor of 1 is as safe, since it is the square of such a number. */
export const LARGEST_SQUARES = 1e100;

/**
 * Rows or columns of unit length that span a volume V have a condition number below 2 / V (Guggenheimer, Edelman and
 * Johnson, 1995). At this volume, that is where the general kernels start to balance, and far from singular.
 */
export const LEAST_VOLUME = 1e-7;

export function isInSafeRange(value: number): boolean {
  const size = Math.abs(value);
  return size < RANGE && (size > 1 / RANGE || size === 0);
}

/** Whether the row-major matrix from `at` on is symmetric to rounding, by the rule of `isSymmetric`. */
export function isNearlySymmetric(A: Float64Array, at: number, n: number): boolean {
  for (let i = 1; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const below = A[at + i * n + j];
      const difference = below - A[at + j * n + i];
      if (difference === 0) continue;
      const size = Math.max(below * below, Math.abs(A[at + i * (n + 1)] * A[at + j * (n + 1)]));
      if (!(difference * difference <= SYMMETRY_ROUNDING * SYMMETRY_ROUNDING * size)) return false;
    }
  }
  return true;
}
