import type { MathJsMatrix } from '../../input/libraries.js';
import { checkFinite, isRows, type KnownRows, type Matrix, readMatrixList, toRows } from '../../input/matrix.js';
import { readFinite, readFlag, readOptions } from '../../input/options.js';
import type { OutOptions } from '../../input/out.js';
import { fillOut, readOut } from '../../input/out.js';
import { readColumns } from '../../input/right-sides.js';
import type { SparseMatrix } from '../../input/sparse-matrix.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { checkFiniteVector, isList, type Vector } from '../../input/vector.js';
import { multiplyInto } from '../../kernels/product/product.js';
import type { BackendOptions } from '../../kernels/select.js';
import { allowsTypeScript, selectForWork } from '../../kernels/select.js';
import { multiplySmall, scaleAndAdd } from '../../kernels/small/ts/product.js';
import { type Strided, transposed } from '../../kernels/strided.js';
import { Reused } from '../../pool.js';
import { overflowError } from '../overflow.js';
import { readRectangle } from '../rectangle.js';
import { operationsOf } from '../sparse-operations.js';
import { readAddend, refuseSum } from './addend.js';
import { orientVectors } from './library-vectors.js';
import { measureProduct, type Operand } from './sizes.js';

/** Options of {@link multiply}. */
export interface MultiplyOptions extends BackendOptions, OutOptions {
  /** Uses Aᵀ in place of A. */
  transposeA?: boolean | undefined;
  /** Uses Bᵀ in place of B. */
  transposeB?: boolean | undefined;
  /** How many columns the product has, if B is flat. Without it, a flat B is one vector, or square. */
  columns?: number | undefined;
  /** A factor for the product. Default: 1. */
  times?: number | undefined;
  /** A matrix of the product's shape, to add to it. */
  add?: Matrix | undefined;
}

const OPTIONS = ['out', 'columns', 'transposeA', 'transposeB', 'add', 'times', 'backend'] as const;

const products = /* @__PURE__ */ new Reused();

/** The factor as it enters the product, with this shape. */
function read({ list, name, isTransposed }: Operand, rows: number, columns: number): Strided {
  return isTransposed ? transposed(readRectangle(list, name, columns, rows)) : readRectangle(list, name, rows, columns);
}

/** Names an entry that is not finite by its place in what was given. */
function checkOperand({ list, name, isTransposed }: Operand, { entries, rows, columns }: Strided): void {
  if (isRows(list) || (rows > 1 && columns > 1)) checkFinite(entries, name, isTransposed ? rows : columns);
  else checkFiniteVector(entries, name);
}

/** Up to this many multiplications, a plain loop beats packing the factors. */
const MOST_QUICK_WORK = 200;

/** 0 if the length is no square. */
function orderOfSquare(length: number): number {
  const n = Math.sqrt(length) | 0;
  return n * n === length ? n : 0;
}

/**
 * The fast path for small flat factors. Undefined if anything is unusual: `multiplyCarefully` then computes the product
 * or throws.
 */
function multiplyQuickly(A: Float64Array, B: Float64Array, given: MultiplyOptions): Float64Array | undefined {
  const { transposeA = false, transposeB = false, times = 1, add, out } = given;
  const columns = readColumns(given.columns) ?? (A.length === B.length ? orderOfSquare(B.length) : 1);
  if (columns === 0 || A.length * columns > MOST_QUICK_WORK) return undefined;
  const depth = (B.length / columns) | 0;
  const rows = (A.length / depth) | 0;
  const fits = (C: unknown): boolean => C === undefined || (C instanceof Float64Array && C.length === rows * columns);
  const isUsual =
    rows > 0 &&
    depth * columns === B.length &&
    rows * depth === A.length &&
    typeof transposeA === 'boolean' &&
    typeof transposeB === 'boolean' &&
    typeof times === 'number' &&
    fits(add) &&
    fits(out) &&
    allowsTypeScript(given.backend);
  if (!isUsual) return undefined;
  const C = out ?? new Float64Array(rows * columns);
  return multiplySmall(
    C,
    A,
    B,
    { rows, depth, columns, transposeA, transposeB },
    times,
    add as Float64Array | undefined,
  )
    ? C
    : undefined;
}

function multiplyCarefully(A: Matrix, B: Matrix, given: MultiplyOptions): number[][] | Float64Array {
  const list = readMatrixList(A, 'A');
  const left: Operand = { list, name: 'A', isTransposed: readFlag(given.transposeA, 'transposeA') ?? false };
  const right: Operand = {
    list: B === A ? list : readMatrixList(B, 'B'),
    name: 'B',
    isTransposed: readFlag(given.transposeB, 'transposeB') ?? false,
  };
  const { m, depth, n } = measureProduct(left, right, readColumns(given.columns));
  const asRows = isRows(right.list);
  const out = readOut(given.out, m * n, asRows);
  const times = given.times === undefined ? 1 : readFinite(given.times, 'times');
  const add = readAddend(given.add, m, n);
  const backend = selectForWork(given.backend, 4 * m * depth * n);
  const first = read(left, m, depth);
  const isOwnTranspose = B === A && left.isTransposed !== right.isTransposed;
  const second = isOwnTranspose ? transposed(first) : read(right, depth, n);
  const product = asRows || out ? products.exactly(m * n) : new Float64Array(m * n);
  // A NaN or infinity in a factor shows in any product that is not empty, so the factors are checked only if the
  // product is not finite or is empty.
  const isAllFinite = multiplyInto(backend, product, first, second);
  if (!isAllFinite || product.length === 0) {
    checkOperand(left, first);
    checkOperand(right, second);
  }
  if (!isAllFinite) throw overflowError('the product');
  if ((add || times !== 1) && !scaleAndAdd(product, times, add)) refuseSum(add, n);
  if (out) return fillOut(out, product);
  return asRows ? toRows(product, m, n) : product;
}

/**
 * The product times·A·B + add, in the form of B: rows, a vector, or a flat row-major matrix. The product of a matrix
 * with its own transpose is exactly symmetric, and takes half the work.
 *
 * @example
 * multiply([[1, 2], [3, 4]], [1, 1]); // Float64Array [3, 7]
 * const X = [[1, 2], [3, 4]];
 * multiply(X, X, { transposeA: true }); // XᵀX
 */
export function multiply(A: SparseMatrix, B: SparseMatrix, options?: MultiplyOptions): SparseMatrix;
/** With one sparse factor, the product has the form of the other. */
export function multiply(A: Vector, B: SparseMatrix, options?: MultiplyOptions): Float64Array;
/** A matrix of mathjs may be a vector, which its type does not show. */
export function multiply(A: MathJsMatrix, B: SparseMatrix, options?: MultiplyOptions): number[][] | Float64Array;
/** Multiplies by rows. A row or a column of another library is transposed only if the shapes do not match as given. */
export function multiply(A: Matrix, B: KnownRows, options?: MultiplyOptions): number[][];
/** Multiplies by one vector, or by a flat row-major matrix. */
export function multiply(A: Matrix, B: Vector, options?: MultiplyOptions): Float64Array;
/** Multiplies by a B in either form, and returns the same form. */
export function multiply(A: Matrix, B: Matrix, options?: MultiplyOptions): number[][] | Float64Array;
export function multiply(A: Matrix, B: Matrix, options?: MultiplyOptions): SparseMatrix | number[][] | Float64Array {
  const given = readOptions(options, OPTIONS);
  if (A instanceof Float64Array && B instanceof Float64Array)
    return multiplyQuickly(A, B, given) ?? multiplyCarefully(A, B, given);
  const oriented = isList(A) && isList(B) ? given : orientVectors(A, B, given);
  if (isSparse(A)) return operationsOf(A).multiply(A, B, oriented);
  if (isSparse(B)) return operationsOf(B).multiply(A, B, oriented);
  return multiplyCarefully(A, B, oriented);
}
