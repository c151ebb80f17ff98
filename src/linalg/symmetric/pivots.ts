// What D says about the matrix. Its blocks of order 2 always have one eigenvalue of each sign.
import { type Factors, TINY_PIVOT } from '../../kernels/backend.js';

/** How many eigenvalues are positive, negative, and zero to working precision. */
export interface Inertia {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
}

export function pivotInertia(factors: Factors, n: number): Inertia {
  let positive = 0;
  let negative = 0;
  for (let i = 0; i < n; i++) {
    const coupling = factors.coupling(i);
    const pivot = coupling === 0 ? factors.entry(i, i) : Math.abs(coupling);
    if (pivot > TINY_PIVOT) positive++;
    if ((coupling === 0 ? -pivot : pivot) > TINY_PIVOT) negative++;
    if (coupling !== 0) i++;
  }
  return { positive, negative, zero: n - positive - negative };
}

/** Stands in for the size of the matrix, since pivoting bounds L. */
export function largestPivot(factors: Factors, n: number): number {
  let largest = 0;
  for (let i = 0; i < n; i++) largest = Math.max(largest, Math.abs(factors.entry(i, i)), Math.abs(factors.coupling(i)));
  return largest;
}
