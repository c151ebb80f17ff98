// The SVD of a matrix of any shape, which `svd`, `pseudoInverse` and `minimumNorm` share.
import type { Backend } from '../../kernels/backend.js';
import { applyQ, bidiagonalize, factorQr } from '../../kernels/spectral/reduce.js';
import { blockOf, columnMajor, rowMajor, type Strided, transposed } from '../../kernels/strided.js';
import { zeros } from '../../pool.js';
import { BIDIAGONAL } from './band/bidiagonal.js';
import { diagonalize } from './band/diagonalize.js';
import { ascending } from './band/order.js';
import { findScaling } from './scaling.js';

/** With vectors there are four matrices of this order, which take 3 GiB of the 4 that WebAssembly can address. */
const MOST_VECTORS = 10_000;

/** From this many rows for each column, a QR first saves more than it costs. */
const TALL = 2;
/** Rows of a thin matrix that are reduced at a time: four columns of them fit in L1. */
const BATCH_ROWS = 1024;
/** The batches' R factors are reduced again, so a batch should have many more rows than its R. */
const BATCH_ROWS_PER_COLUMN = 12;

interface Vectors {
  readonly U: Strided;
  readonly V: Strided;
}

/**
 * A = U·diag(values)·Vᵀ·unit. U and Vᵀ are row-major, each in an array of its own. Unless A is wide, the
 * `leadingSigns` of V are positive.
 */
export interface Singular<Kept = Vectors | undefined> {
  /** Descending. The largest is about 1 or more, whatever the scale of A. */
  readonly values: Float64Array;
  readonly unit: number;
  readonly vectors: Kept;
}

function decomposeDirectly(backend: Backend, A: Strided, factor: number, values: Float64Array, out?: Vectors): void {
  const band = bidiagonalize(backend, A, factor, out !== undefined);
  diagonalize(band, BIDIAGONAL);
  const negated = zeros(values.length);
  for (let i = 0; i < values.length; i++) negated[i] = -band.diagonal[i];
  const order = ascending(negated, 0, values.length);
  for (let i = 0; i < values.length; i++) values[i] = band.diagonal[order[i]];
  if (!out) return;
  band.left?.expand(order, out.U, band.right?.expand(order, out.V));
}

/**
 * For an A that is not wide. A tall one is reduced in batches that stay in cache, and their R factors are stacked and
 * decomposed in turn (Demmel and others, 2012). Meanwhile U holds the batches' reflections.
 */
function decomposeTall(backend: Backend, A: Strided, factor: number, values: Float64Array, out?: Vectors): void {
  const { rows: m, columns: n } = A;
  if (m < TALL * n) {
    decomposeDirectly(backend, A, factor, values, out);
    return;
  }
  const batches = Math.ceil(m / Math.max(BATCH_ROWS, BATCH_ROWS_PER_COLUMN * n));
  const stacked = (): Strided => rowMajor(zeros(batches * n * n), batches * n, n);
  const batchOf = (M: Strided, k: number): Strided => {
    const top = Math.floor((k * M.rows) / batches);
    return blockOf(M, top, 0, Math.floor(((k + 1) * M.rows) / batches) - top, n);
  };
  const R = stacked();
  for (let k = 0; k < batches; k++) factorQr(backend, batchOf(A, k), factor, batchOf(R, k), out && batchOf(out.U, k));
  const inner = out && { U: stacked(), V: out.V };
  decomposeTall(backend, R, 1, values, inner);
  for (let k = 0; out && inner && k < batches; k++) applyQ(backend, batchOf(out.U, k), batchOf(inner.U, k));
}

/** The order of a definite factorization with about as much work as an SVD. */
export function equivalentOrder(m: number, n: number): number {
  return 2 * Math.cbrt(m * n * Math.min(m, n));
}

/** Refuses a shape whose vectors would not fit. */
export function checkVectorCount(m: number, n: number): void {
  if (Math.min(m, n) <= MOST_VECTORS) return;
  throw new RangeError(`A is ${m} × ${n}, and for singular vectors the limit of its shorter side is ${MOST_VECTORS}`);
}

/** A is row-major. Throws if it is not finite. */
export function decomposeSingular(backend: Backend, A: Strided, withVectors: true): Singular<Vectors>;
export function decomposeSingular(backend: Backend, A: Strided, withVectors: boolean): Singular;
export function decomposeSingular(backend: Backend, A: Strided, withVectors: boolean): Singular {
  const { rows: m, columns: n } = A;
  const count = Math.min(m, n);
  const { unit, factor } = findScaling(backend, A.entries, n);
  const values = new Float64Array(count);
  const vectors = withVectors
    ? { U: rowMajor(new Float64Array(m * count), m, count), V: columnMajor(new Float64Array(n * count), n, count) }
    : undefined;
  if (count === 0) return { values, unit, vectors };
  if (m >= n) decomposeTall(backend, A, factor, values, vectors);
  else decomposeTall(backend, transposed(A), factor, values, vectors && { U: vectors.V, V: vectors.U });
  for (let i = 0; i < count; i++) values[i] /= factor * unit;
  return { values, unit, vectors };
}

/** The relative tolerance below which NumPy's `matrix_rank` counts a singular value as zero. */
export function rankTolerance({ rows, columns }: Strided): number {
  return Math.max(rows, columns) * Number.EPSILON;
}

/** How many of the descending values are above `tolerance` times the largest. */
export function countAbove(values: Float64Array, tolerance: number): number {
  let count = values.length;
  while (count > 0 && values[count - 1] <= tolerance * values[0]) count--;
  return count;
}
