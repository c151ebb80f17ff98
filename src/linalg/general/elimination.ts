// Elimination with partial pivoting is fast, but its entries can grow without bound. So each result is
// checked, in O(n²), by the residual of one combination of its columns.
import type { Backend } from '../../kernels/backend.js';
import { invertByGaussJordan, multiplyAndMeasure } from '../../kernels/general/elimination.js';
import type { LuFactors } from '../../kernels/general/lu-factors.js';
import { zeros } from '../../pool.js';
import { addScaled, maxAbs, scatter } from '../../vectors.js';
import { moveRows } from '../rows.js';

/** Up to this condition number, pivoting on the unscaled matrix loses too little to repay balancing. */
const WELL_CONDITIONED = 1e8;

/** The backward error of an elimination without growth stays well below this. */
function stableLevel(n: number): number {
  return 8 * Math.sqrt(n) * Number.EPSILON;
}

/** The result of an elimination. */
export interface Attempt {
  readonly X: Float64Array;
  /** Whether its backward error is at the level of rounding. */
  readonly isStable: boolean;
  /** Whether it is stable, and the matrix well-conditioned as it stands. */
  readonly isFinal: boolean;
}

/**
 * Estimates the backward error of X from one combination y of its columns, for which A·y should be b. `size` is about
 * that of y's entries.
 */
function judge(
  backend: Backend,
  A: Float64Array,
  X: Float64Array,
  y: Float64Array,
  b: Float64Array,
  size: number,
  inverseNorm: number,
): Attempt {
  const residual = zeros(y.length);
  const norm = multiplyAndMeasure(backend, residual, A, y);
  addScaled(residual, residual, -1, b);
  const isStable = maxAbs(residual) / norm / size <= stableLevel(y.length) && norm * size < Infinity;
  return { X, isStable, isFinal: isStable && norm * inverseNorm < WELL_CONDITIONED };
}

export function attemptInverse(backend: Backend, A: Float64Array, n: number, diagonalWeight: number): Attempt | null {
  const X = invertByGaussJordan(backend, A, n, diagonalWeight);
  if (!X) return null;
  const z = zeros(n);
  const y = zeros(n);
  for (let i = 0; i < n; i++) z[i] = scatter(i);
  const norm = multiplyAndMeasure(backend, y, X, z);
  // The signs of z make y about √n times smaller than the sums of X's rows.
  return judge(backend, A, X, y, z, norm / Math.sqrt(n), norm);
}

/** X = A⁻¹·X, without a check. */
export function solveWith(factors: LuFactors, X: Float64Array, columns: number): void {
  factors.solve(X, columns);
  moveRows(X, columns, (i) => factors.permutation[i], false);
}

/**
 * Solves for B and for one pseudo-random right-hand side, whose solution estimates ‖A⁻¹‖. `eliminate` replaces X by
 * A⁻¹·X.
 */
export function attemptSolve(
  backend: Backend,
  A: Float64Array,
  n: number,
  B: Float64Array,
  columns: number,
  eliminate: (X: Float64Array, columns: number) => void,
): Attempt {
  const width = columns + 1;
  const both = zeros(n * width);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < columns; j++) both[i * width + j] = B[i * columns + j];
    both[i * width + columns] = scatter(i);
  }
  eliminate(both, width);

  const X = zeros(B.length);
  const weights = zeros(width);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < width; j++) weights[j] += Math.abs(both[i * width + j]);
    for (let j = 0; j < columns; j++) X[i * columns + j] = both[i * width + j];
  }
  const inverseNorm = weights[columns];
  // The columns are normalised, so that a small one is checked as strictly as a large one.
  for (let j = 0; j < width; j++) weights[j] = weights[j] === 0 ? 0 : scatter(j) / weights[j];
  const y = zeros(n);
  const b = zeros(n);
  let size = 0;
  for (let i = 0; i < n; i++) {
    let sum = both[i * width + columns] * weights[columns];
    let wanted = scatter(i) * weights[columns];
    let squares = sum * sum;
    for (let j = 0; j < columns; j++) {
      const term = X[i * columns + j] * weights[j];
      sum += term;
      squares += term * term;
      wanted += B[i * columns + j] * weights[j];
    }
    y[i] = sum;
    b[i] = wanted;
    size = Math.max(size, squares);
  }
  return judge(backend, A, X, y, b, Math.sqrt(size), inverseNorm);
}
