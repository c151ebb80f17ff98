// Solving by Householder QR, which is backward stable for every matrix.

import { checkFinite } from '../../input/matrix.js';
import { BACKWARD, type Backend, type FullFactors } from '../../kernels/backend.js';
import { triangularize } from '../../kernels/general/qr.js';
import { rowMajor } from '../../kernels/strided.js';
import { buildFactors } from '../../kernels/symmetric/factors.js';
import { copyOf, zeros } from '../../pool.js';
import { HUGE, maxAbs, norm, TINY } from '../../vectors.js';
import { SingularMatrixError } from '../errors.js';
import { exponentOf, powerOfTwoNear, timesPowerOfTwo } from '../powers-of-two.js';
import { scaleRows } from '../rows.js';
import { roundingLevel, smallestEigenvalue } from '../symmetric/conditioning.js';
import { MINIMUM_NORM_ADVICE } from './advice.js';

/** A column whose length is between this and its reciprocal is far from overflow, and from subnormal rounding. */
const LONGEST_SAFE = 2 ** 900;

/** A·S = Q·R, where S scales the columns to about unit length. */
interface Reduction {
  /** The L·D·Lᵀ factors of RᵀR: Lᵀ is R with its rows divided by `diagonal`. */
  readonly factors: FullFactors;
  readonly diagonal: Float64Array;
  readonly S: Float64Array;
  /** The first n rows of Qᵀ·B. */
  readonly C: Float64Array;
}

function columnLength(R: Float64Array, n: number, j: number): number {
  let squares = 0;
  for (let at = j; at <= j * n + j; at += n) squares += R[at] * R[at];
  return squares > TINY && squares < HUGE ? Math.sqrt(squares) : norm(zeros(j + 1).map((_, i) => R[i * n + j]));
}

function reduce(backend: Backend, A: Float64Array, n: number, B: Float64Array, columns: number): Reduction {
  const m = A.length / n;
  const R = zeros(n * n);
  const C = new Float64Array(n * columns);
  triangularize(backend, rowMajor(A, m, n), rowMajor(B, m, columns), R, C);
  const S = zeros(n);
  const diagonal = zeros(n);
  const factors = buildFactors(backend, n, ({ entries, step, rowStart }) => {
    for (let j = 0; j < n; j++) {
      const scale = 1 / powerOfTwoNear(columnLength(R, n, j));
      const row = rowStart(j);
      S[j] = scale;
      diagonal[j] = R[j * n + j] * scale;
      for (let i = 0; i < j; i++) entries[row + i * step] = (R[i * n + j] * scale) / diagonal[i];
      entries[row + j * step] = diagonal[j] * diagonal[j];
    }
  });
  return { factors, diagonal, S, C };
}

function substitute({ factors, diagonal, S, C }: Reduction, columns: number): Float64Array {
  for (let k = 0; k < C.length; k++) C[k] /= diagonal[Math.floor(k / columns)];
  factors.sweep(BACKWARD, C, columns);
  scaleRows(C, columns, S);
  return C;
}

/** The least-squares solution for an A of n columns, whatever its rank. It has a buffer of its own. */
export function solveByQr(
  backend: Backend,
  A: Float64Array,
  n: number,
  B: Float64Array,
  columns: number,
): Float64Array {
  return substitute(reduce(backend, A, n, B, columns), columns);
}

/**
 * Whether A has full rank, given an approximate null vector v of R. It tests whether A·S·v is more than rounding away
 * from the span of the columns, without the one where v is largest. R's errors grow with the number of rows, but those
 * of this product do not.
 */
function isIndependent(backend: Backend, A: Float64Array, n: number, v: Float64Array, S: Float64Array): boolean {
  const m = A.length / n;
  const largest = maxAbs(v);
  const heaviest = v.findIndex((entry) => Math.abs(entry) === largest);
  const replaced = copyOf(A);
  const sizes = zeros(m);
  for (let i = 0, row = 0; i < m; i++, row += n) {
    let sum = 0;
    for (let j = 0; j < n; j++) {
      const term = A[row + j] * S[j] * (v[j] / largest);
      sum += term;
      sizes[i] += Math.abs(term);
    }
    replaced[row + heaviest] = A[row + n - 1];
    replaced[row + n - 1] = sum;
  }
  const last = reduce(backend, replaced, n, zeros(0), 0);
  return Math.abs(last.diagonal[n - 1]) / last.S[n - 1] > roundingLevel(1) * norm(sizes);
}

/** M with each column divided by 2 to the exponent of its largest entry. */
function normalizeColumns(M: Float64Array, columns: number): { scaled: Float64Array; exponents: Float64Array } {
  const largest = zeros(columns);
  for (let k = 0; k < M.length; k++) largest[k % columns] = Math.max(largest[k % columns], Math.abs(M[k]));
  const exponents = largest.map((size) => exponentOf(size || 1));
  return { scaled: M.map((entry, k) => timesPowerOfTwo(entry, -exponents[k % columns])), exponents };
}

/** `solveByQr` for a tall A, which must have full rank once its columns are scaled alike. */
export function solveTall(
  backend: Backend,
  A: Float64Array,
  n: number,
  B: Float64Array,
  columns: number,
): Float64Array {
  const reduction = reduce(backend, A, n, B, columns);
  const { factors, diagonal, S } = reduction;
  if (!(maxAbs(diagonal) < Infinity) || S.some((scale) => scale > LONGEST_SAFE || scale < 1 / LONGEST_SAFE)) {
    checkFinite(A, 'A', n);
    const [left, right] = [normalizeColumns(A, n), normalizeColumns(B, columns)];
    return solveTall(backend, left.scaled, n, right.scaled, columns).map((entry, k) =>
      timesPowerOfTwo(entry, right.exponents[k % columns] - left.exponents[Math.floor(k / columns)]),
    );
  }
  const v = zeros(n);
  const smallest = Math.sqrt(smallestEigenvalue(factors, zeros(n).fill(1), v));
  const X = substitute(reduction, columns);
  if (smallest > roundingLevel(A.length) || (smallest > 0 && isIndependent(backend, A, n, v, S))) return X;
  throw new SingularMatrixError(
    `A lacks full rank: its ${n} columns are dependent to working precision; ${MINIMUM_NORM_ADVICE}`,
  );
}
