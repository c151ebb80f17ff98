import { isRows, type Matrix, type Rows, readMatrixList, toRows } from '../../input/matrix.js';
import { readFlag, readOptions } from '../../input/options.js';
import type { Vector } from '../../input/vector.js';
import { allowsTypeScript, type BackendOptions, selectBackend } from '../../kernels/select.js';
import { diagonalizeSmall } from '../../kernels/small/ts/jacobi.js';
import { leadingSigns, scaleColumns } from '../../kernels/spectral/signs.js';
import type { Strided } from '../../kernels/strided.js';
import { zeros } from '../../pool.js';
import { scaleInto } from '../../vectors.js';
import { checkOverflow } from '../overflow.js';
import { measureRectangle, type RectangleOptions, readRectangle } from '../rectangle.js';
import { checkVectorCount, countAbove, decomposeSingular, equivalentOrder, rankTolerance } from './singular.js';

/** Options of {@link svd}. */
export interface SvdOptions extends BackendOptions, RectangleOptions {
  /** `false` finds the values and the rank alone, in about a third of the time. Default: `true`. */
  vectors?: boolean | undefined;
}

/**
 * A = U·diag(values)·Vt, for an m × n matrix with k = min(m, n). `Form` is that of U and Vt: rows, flat row-major
 * arrays, or `undefined` if they were not asked for.
 */
export interface Svd<Form = number[][] | Float64Array> {
  /** m × k, with orthonormal columns. */
  U: Form;
  /** The k singular values, descending. */
  values: Float64Array;
  /** k × n, with orthonormal rows. In each, the entry of largest size is positive. */
  Vt: Form;
  /** How many values are above max(m, n)·ε times the largest. */
  rank: number;
}

const OPTIONS = ['backend', 'columns', 'vectors'] as const;
const ADVICE = [
  ['full_matrices autotranspose', 'the SVD is always thin, for a tall A or a wide one'],
  ['compute_uv computeleftsingularvectors computerightsingularvectors', 'vectors: false gives the values alone'],
] as const;

/**
 * Up to this fraction of the largest, a singular value is rounding error, so the sign of v no longer determines that of
 * u.
 */
const NEGLIGIBLE_VALUE = 4 * Number.EPSILON;

/** Up to this order, Jacobi's rotations take less time than a reduction and its iteration. */
const LARGEST_FOR_JACOBI = 4;

/** The fast path for a small square matrix. Undefined unless it is in range and clearly of full rank. */
function decomposeQuickly(
  { entries, rows: n }: Strided,
  withVectors: boolean,
  asRows: boolean,
): Svd<unknown> | undefined {
  const room = (): Float64Array => (withVectors && !asRows ? new Float64Array(n * n) : zeros(n * n));
  const [U, values, V] = [room(), new Float64Array(n), room()];
  if (!diagonalizeSmall({ values, V, U }, entries, n, 0)) return undefined;
  if (!withVectors) return { U: undefined, values, Vt: undefined, rank: n };
  return asRows ? { U: toRows(U, n, n), values, Vt: toRows(V, n, n), rank: n } : { U, values, Vt: V, rank: n };
}

type WithVectors = SvdOptions & { vectors?: true | undefined };

/**
 * The thin singular value decomposition of a matrix of any shape. Rows come back as rows, and a flat matrix comes back
 * flat.
 *
 * @example
 * const { U, values, Vt, rank } = svd([[3, 0], [0, -4], [0, 0]]); // values [4, 3], rank 2
 */
export function svd(A: Rows, options?: WithVectors): Svd<number[][]>;
/** For a flat row-major matrix, which is square or has `columns` columns. */
export function svd(A: Vector, options?: WithVectors): Svd<Float64Array>;
/** For a matrix in either form. */
export function svd(A: Matrix, options?: WithVectors): Svd;
/** With `vectors: false`, the values and the rank alone. */
export function svd(A: Matrix, options?: SvdOptions): Svd<number[][] | Float64Array | undefined>;
export function svd(A: Matrix, options?: SvdOptions): Svd<unknown> {
  const given = readOptions(options, OPTIONS, 'options', ADVICE);
  const withVectors = readFlag(given.vectors, 'vectors') ?? true;
  const list = readMatrixList(A, 'A', withVectors ? checkVectorCount : undefined);
  const [m, n] = measureRectangle(list, 'A', given.columns);
  if (withVectors) checkVectorCount(m, n);
  const matrix = readRectangle(list, 'A', m, n);
  const isSmall = m === n && n > 0 && n <= LARGEST_FOR_JACOBI && allowsTypeScript(given.backend);
  const quick = isSmall && decomposeQuickly(matrix, withVectors, isRows(list));
  if (quick) return quick;

  const backend = selectBackend(given.backend, equivalentOrder(m, n));
  const { values, unit, vectors } = decomposeSingular(backend, matrix, withVectors);
  const rank = countAbove(values, rankTolerance(matrix));
  const significant = countAbove(values, NEGLIGIBLE_VALUE);
  scaleInto(values, unit, values);
  checkOverflow(values, 'a singular value');
  if (!vectors) return { U: undefined, values, Vt: undefined, rank };

  const { U, V } = vectors;
  const k = values.length;
  if (m < n) {
    const signs = leadingSigns(V);
    scaleColumns(V, signs);
    scaleColumns(U, signs);
  }
  if (significant < k) scaleColumns(U, leadingSigns(U).fill(1, 0, significant));
  if (isRows(list)) return { U: toRows(U.entries, m, k), values, Vt: toRows(V.entries, k, n), rank };
  return { U: U.entries, values, Vt: V.entries, rank };
}
