import { isRows, type Matrix, type Rows, readMatrixList, toRows } from '../../input/matrix.js';
import { readAmount, readOptions } from '../../input/options.js';
import type { Vector } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { multiplyInto } from '../../kernels/product/product.js';
import { type BackendOptions, selectBackend } from '../../kernels/select.js';
import { scaleColumns } from '../../kernels/spectral/signs.js';
import { blockOf, rowMajor, type Strided, transposed } from '../../kernels/strided.js';
import { zeros } from '../../pool.js';
import { scaleInto } from '../../vectors.js';
import { checkOverflow } from '../overflow.js';
import { measureRectangle, type RectangleOptions, readRectangle } from '../rectangle.js';
import { checkVectorCount, countAbove, decomposeSingular, equivalentOrder, rankTolerance } from './singular.js';

/** Options of {@link pseudoInverse}. */
export interface PseudoInverseOptions extends BackendOptions, RectangleOptions {
  /** Singular values up to this times the largest are taken as zero. Default: max(m, n)·ε, as for `svd`'s `rank`. */
  tolerance?: number | undefined;
}

const OPTIONS = ['backend', 'columns', 'tolerance'] as const;
const ADVICE = [['rcond rtol threshold', "'tolerance' is the cutoff, relative to the largest singular value"]] as const;

/** A⁺ = W·Ut / unit, where W has a column for each singular value above the tolerance. */
interface Factors {
  readonly W: Strided;
  readonly Ut: Strided;
  readonly unit: number;
}

function factorPseudoInverse(backend: Backend, A: Strided, tolerance: number): Factors {
  const { values, unit, vectors } = decomposeSingular(backend, A, true);
  const rank = countAbove(values, tolerance);
  const W = blockOf(vectors.V, 0, 0, A.columns, rank);
  scaleColumns(
    W,
    values.map((value) => 1 / value),
  );
  return { W, Ut: transposed(blockOf(vectors.U, 0, 0, A.rows, rank)), unit };
}

/** A·B / unit, in an array of its own. */
function scaledProduct(backend: Backend, A: Strided, B: Strided, unit: number): Float64Array {
  const product = new Float64Array(A.rows * B.columns);
  multiplyInto(backend, product, A, B);
  scaleInto(product, 1 / unit, product);
  return product;
}

/** The map from a row-major B to the shortest X that minimises ‖A·X − B‖. */
export function minimumNormSolver(backend: Backend, A: Strided): (B: Float64Array, columns: number) => Float64Array {
  let factors: Factors | undefined;
  return (B, columns) => {
    // A is factored only after B has been checked, so that a bad B throws at once.
    factors ??= factorPseudoInverse(backend, A, rankTolerance(A));
    const { W, Ut, unit } = factors;
    const projected = zeros(Ut.rows * columns);
    multiplyInto(backend, projected, Ut, rowMajor(B, A.rows, columns));
    return scaledProduct(backend, W, rowMajor(projected, Ut.rows, columns), unit);
  };
}

/**
 * The Moore-Penrose inverse of a matrix of any shape and rank, which has the shape of its transpose. Rows come back as
 * rows, and a flat matrix comes back flat.
 *
 * @example
 * pseudoInverse([[1, 1]]); // about [[0.5], [0.5]]
 */
export function pseudoInverse(A: Rows, options?: PseudoInverseOptions): number[][];
/** For a flat row-major matrix, which is square or has `columns` columns. */
export function pseudoInverse(A: Vector, options?: PseudoInverseOptions): Float64Array;
/** For a matrix in either form, and returns the same form. */
export function pseudoInverse(A: Matrix, options?: PseudoInverseOptions): number[][] | Float64Array;
export function pseudoInverse(A: Matrix, options?: PseudoInverseOptions): number[][] | Float64Array {
  const given = readOptions(options, OPTIONS, 'options', ADVICE);
  const tolerance = given.tolerance === undefined ? undefined : readAmount(given.tolerance, 'tolerance', 0);
  const list = readMatrixList(A, 'A', checkVectorCount);
  const [m, n] = measureRectangle(list, 'A', given.columns);
  checkVectorCount(m, n);
  const backend = selectBackend(given.backend, equivalentOrder(m, n));
  const matrix = readRectangle(list, 'A', m, n);
  const { W, Ut, unit } = factorPseudoInverse(backend, matrix, tolerance ?? rankTolerance(matrix));
  const inverse = checkOverflow(scaledProduct(backend, W, Ut, unit), 'the pseudo-inverse');
  return isRows(list) ? toRows(inverse, n, m) : inverse;
}
