import type { Backend } from '../backend/backend.js';
import { zeros } from '../pool.js';
import { applyScaling, balance } from './balance.js';
import { roundingLevel } from './conditioning.js';
import { SingularMatrixError } from './singular-matrix-error.js';
import { maxAbs, scaleInto } from './vectors.js';

/** Up to this condition number, pivoting on the unscaled matrix loses too little to repay balancing. */
const WELL_CONDITIONED = 1e8;
/** Keeping to the matched entries where that is safe makes the pivots, and so the result, independent of scaling. */
const MATCHED_PIVOT_WEIGHT = 8;
const POWER_STEPS = 30;

/** out = |A|·x */
function multiplyMagnitudes(out: Float64Array, A: Float64Array, x: Float64Array): Float64Array {
  const n = x.length;
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += Math.abs(A[i * n + j]) * x[j];
    out[i] = sum;
  }
  return out;
}

function maxRowSum(A: Float64Array, n: number): number {
  return maxAbs(multiplyMagnitudes(zeros(n), A, zeros(n).fill(1)));
}

/**
 * Whether power iteration shows that ρ(|A⁻¹|·|A|) is below the reach of rounding. That spectral
 * radius is the smallest condition number that any scaling of rows and columns can give (Bauer, 1963).
 */
function isRegular(A: Float64Array, inverse: Float64Array, n: number): boolean {
  const x = zeros(n).fill(1);
  const half = zeros(n);
  const image = zeros(n);
  for (let step = 0; step < POWER_STEPS; step++) {
    multiplyMagnitudes(image, inverse, multiplyMagnitudes(half, A, x));
    if (image.every((entry, i) => entry * roundingLevel(2) < x[i])) return true;
    scaleInto(x, 1 / maxAbs(image), image);
  }
  return false;
}

/** Inverts A after scaling it and moving its matched entries to the diagonal; null if it is singular. */
function invertBalanced(backend: Backend, A: Float64Array, n: number): Float64Array | null {
  const { row, column, rowOf } = balance(A, n);
  if (rowOf.includes(-1)) return null;
  const balanced = zeros(n * n);
  for (let i = 0; i < n; i++) balanced.set(A.subarray(rowOf[i] * n, rowOf[i] * n + n), i * n);
  applyScaling(
    balanced,
    balanced,
    row.map((_, i) => row[rowOf[i]]),
    column,
  );

  const inverse = backend.invert(balanced, n, MATCHED_PIVOT_WEIGHT);
  if (!inverse || !isRegular(balanced, inverse, n)) return null;
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) balanced[i * n + rowOf[j]] = inverse[i * n + j];
  return applyScaling(inverse, balanced, column, row);
}

/** The inverse of any finite square matrix, by Gauss-Jordan. */
export function invertGeneral(backend: Backend, A: Float64Array, n: number): Float64Array {
  const plain = backend.invert(A, n, 1);
  if (plain && maxRowSum(A, n) * maxRowSum(plain, n) < WELL_CONDITIONED) return plain;
  const inverse = invertBalanced(backend, A, n);
  if (!inverse) throw new SingularMatrixError('A is singular to working precision');
  return inverse;
}
