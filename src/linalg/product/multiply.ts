import { checkFinite, isRows, type Matrix, type Rows, readMatrixList, toRows } from '../../input/matrix.js';
import { readFlag, readOptions } from '../../input/options.js';
import { readColumns } from '../../input/right-sides.js';
import { checkFiniteVector, type Vector } from '../../input/vector.js';
import { multiplyInto } from '../../kernels/product/product.js';
import { type BackendOptions, selectBackend } from '../../kernels/select.js';
import { type Strided, transposed } from '../../kernels/strided.js';
import { zeros } from '../../pool.js';
import { overflowError } from '../overflow.js';
import { readRectangle } from '../rectangle.js';
import { measureProduct, type Operand } from './sizes.js';

/** Options of {@link multiply}. */
export interface MultiplyOptions extends BackendOptions {
  /** Uses Aᵀ in place of A. */
  transposeA?: boolean | undefined;
  /** Uses Bᵀ in place of B. */
  transposeB?: boolean | undefined;
  /** How many columns the product has, if B is flat. Without it, a flat B is one vector, or square. */
  columns?: number | undefined;
}

const OPTIONS = ['backend', 'transposeA', 'transposeB', 'columns'] as const;

/** The factor as it enters the product, with this shape. */
function read({ list, name, isTransposed }: Operand, rows: number, columns: number): Strided {
  return isTransposed ? transposed(readRectangle(list, name, columns, rows)) : readRectangle(list, name, rows, columns);
}

/** Names an entry that is not finite by its place in what was given. */
function checkOperand({ list, name, isTransposed }: Operand, { entries, rows, columns }: Strided): void {
  if (isRows(list) || (rows > 1 && columns > 1)) checkFinite(entries, name, isTransposed ? rows : columns);
  else checkFiniteVector(entries, name);
}

/**
 * The product A·B, in the form of B: rows, a vector, or a flat row-major matrix. The product of a matrix with its own
 * transpose is exactly symmetric, and takes half the work.
 *
 * @example
 * multiply([[1, 2], [3, 4]], [1, 1]); // Float64Array [3, 7]
 * const X = [[1, 2], [3, 4]];
 * multiply(X, X, { transposeA: true }); // XᵀX
 */
export function multiply(A: Matrix, B: Rows, options?: MultiplyOptions): number[][];
/** Multiplies by one vector, or by a flat row-major matrix. */
export function multiply(A: Matrix, B: Vector, options?: MultiplyOptions): Float64Array;
/** Multiplies by a B in either form, and returns the same form. */
export function multiply(A: Matrix, B: Matrix, options?: MultiplyOptions): number[][] | Float64Array;
export function multiply(A: Matrix, B: Matrix, options?: MultiplyOptions): number[][] | Float64Array {
  const given = readOptions(options, OPTIONS);
  const list = readMatrixList(A, 'A');
  const left: Operand = { list, name: 'A', isTransposed: readFlag(given.transposeA, 'transposeA') ?? false };
  const right: Operand = {
    list: B === A ? list : readMatrixList(B, 'B'),
    name: 'B',
    isTransposed: readFlag(given.transposeB, 'transposeB') ?? false,
  };
  const { m, depth, n } = measureProduct(left, right, readColumns(given.columns));
  // The order of a definite factorization with about as much work.
  const backend = selectBackend(given.backend, Math.cbrt(3 * m * depth * n));

  const first = read(left, m, depth);
  const isOwnTranspose = B === A && left.isTransposed !== right.isTransposed;
  const second = isOwnTranspose ? transposed(first) : read(right, depth, n);
  const asRows = isRows(right.list);
  const product = asRows ? zeros(m * n) : new Float64Array(m * n);
  // Every entry of the factors reaches a product that has entries, so they are checked only when it is not finite.
  const isAllFinite = multiplyInto(backend, product, first, second);
  if (!isAllFinite || product.length === 0) {
    checkOperand(left, first);
    checkOperand(right, second);
  }
  if (!isAllFinite) throw overflowError('the product');
  return asRows ? toRows(product, m, n) : product;
}
