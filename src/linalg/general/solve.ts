import { libraryVectorLength } from '../../input/libraries.js';
import { checkEntries, isRows, type KnownRows, type Matrix, readMatrixList } from '../../input/matrix.js';
import { readFlag, readOptions } from '../../input/options.js';
import { readOut } from '../../input/out.js';
import { type ColumnsOptions, measureRightSides, type RightSides } from '../../input/right-sides.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { readSymmetric, type TriangleOptions } from '../../input/symmetry.js';
import { checkOrder, isList, readLength, type Vector } from '../../input/vector.js';
import { type BackendOptions, selectBackend, selectForWork } from '../../kernels/select.js';
import { rowMajor } from '../../kernels/strided.js';
import { mapRightSides } from '../linear-map.js';
import { readRectangle } from '../rectangle.js';
import { isSmall, solveQuickly } from '../small.js';
import { operationsOf } from '../sparse-operations.js';
import { minimumNormSolver } from '../spectral/pseudo-inverse.js';
import { checkVectorCount, equivalentOrder } from '../spectral/singular.js';
import { solveIfSymmetric } from '../symmetric/solve.js';
import { MINIMUM_NORM_ADVICE } from './advice.js';
import { solveTall } from './least-squares.js';
import { solveSquare } from './square-system.js';

/** Options of {@link solve}. With `triangle`, the matrix is taken to be symmetric. */
export interface SolveOptions extends BackendOptions, TriangleOptions, ColumnsOptions {
  /** Gives the shortest least-squares X, for an A of any shape and rank, by the SVD. Default: `false`. */
  minimumNorm?: boolean | undefined;
}

const OPTIONS = ['backend', 'triangle', 'columns', 'minimumNorm', 'out'] as const;
const ADVICE = [
  ['usesvd rcond cond', "minimumNorm: true solves by the SVD, and pseudoInverse takes a 'tolerance'"],
  ['assume_a sym_pos', 'solve detects whether A is symmetric or definite'],
] as const;

function checkShape(m: number, n: number, minimumNorm: boolean): void {
  if ((n > m && !minimumNorm) || (n === 0 && m > 0)) {
    const advice = n > m ? `; ${MINIMUM_NORM_ADVICE}` : '';
    throw new RangeError(`A must be square or tall, with at least one column, but it is ${m} × ${n}${advice}`);
  }
  if (minimumNorm) checkVectorCount(m, n);
  else checkOrder(n, 'A', 'columns');
  checkEntries(m, n, 'A');
}

/** The number of columns of an A that has m rows. */
function countColumns(A: ArrayLike<unknown>, m: number): number {
  const n = isRows(A) ? readLength(A[0], 'A[0]') : A.length && A.length / m;
  if (!Number.isInteger(n))
    throw new RangeError(`A has length ${A.length}, which is not a multiple of the ${m} rows of B`);
  return n;
}

/** A row vector of another library is one right-hand side, unless a flat A may be a single row. */
function rowsOfFlat(A: ArrayLike<unknown>, B: Matrix, { columns, minimumNorm }: SolveOptions): number | undefined {
  return isList(B) || A.length === 1 || minimumNorm || columns !== undefined ? undefined : libraryVectorLength(B);
}

/** Two flat arrays of one length could be two square matrices, or one column and a vector. */
function refuseTwoSquares(length: number): void {
  const order = Math.sqrt(length);
  if (!Number.isInteger(order)) return;
  throw new RangeError(
    `A and b are both flat with length ${length}, which is ambiguous: ` +
      `pass columns: ${order} if both are ${order} × ${order}, or columns: 1 to fit one column`,
  );
}

/** Converts A to arrays. It checks B first, so that a sparse matrix is not made dense in vain. */
function unwrap(A: Matrix, B: Matrix, columns: unknown, minimumNorm: boolean): ArrayLike<unknown> {
  return readMatrixList(A, 'A', (m, n) => {
    checkShape(m, n, minimumNorm);
    measureRightSides(B, columns, m);
  });
}

function solveCarefully(
  A: Float64Array,
  n: number,
  sides: RightSides,
  out: Float64Array | undefined,
  option: unknown,
): number[][] | Float64Array {
  const m = sides.rows;
  const backend = selectForWork(option, n * m * ((2 * n) / 3 + 2 * sides.columns));
  if (m > n) return mapRightSides(sides, (X, columns) => solveTall(backend, A, n, X, columns), out, n);
  // LDLᵀ gives up at a condition number near 1 / nε, and the general method goes further.
  return mapRightSides(
    sides,
    (X, columns) => (solveIfSymmetric(backend, A, n, X, columns) ? undefined : solveSquare(backend, A, n, X, columns)),
    out,
  );
}

/**
 * Solves A·X = B for any square A, or in the least-squares sense for a tall one. A flat A has as many rows as B.
 * X has the form of B: a vector, rows, or with `columns` a flat row-major matrix.
 *
 * @throws `SingularMatrixError` if A lacks full column rank to working precision, unless `minimumNorm` is set.
 * @example
 * solve([[1, 0], [1, 1], [1, 2]], [1, 3, 5]); // about [1, 2]: the line through three points
 * solve([[1, 1]], [2], { minimumNorm: true }); // about [1, 1]
 */
export function solve(A: Matrix, B: KnownRows, options?: SolveOptions): number[][];
/** Solves for one vector, or for a flat row-major B of `columns` columns. */
export function solve(A: Matrix, b: Vector, options?: SolveOptions): Float64Array;
/** Solves for right-hand sides in either form, and returns the same form. */
export function solve(A: Matrix, B: Matrix, options?: SolveOptions): number[][] | Float64Array;
export function solve(A: Matrix, B: Matrix, options?: SolveOptions): number[][] | Float64Array {
  const given = readOptions(options, OPTIONS, 'options', ADVICE);
  const minimumNorm = readFlag(given.minimumNorm, 'minimumNorm') ?? false;
  const solution = isSparse(A) && !minimumNorm && operationsOf(A).solve(A, B, given);
  if (solution) return solution;
  const list = isList(A) ? A : unwrap(A, B, given.columns, minimumNorm);
  const sides = measureRightSides(B, given.columns, isRows(list) ? list.length : rowsOfFlat(list, B, given));
  const m = sides.rows;
  const n = countColumns(list, m);
  if (n === 1 && m > 1 && !isRows(list) && sides.name === 'b') refuseTwoSquares(m);
  checkShape(m, n, minimumNorm);
  if (m !== n && given.triangle !== undefined) throw new RangeError(`triangle needs a square A, but it is ${m} × ${n}`);
  if (minimumNorm) checkEntries(n, sides.columns, 'X');
  const out = readOut(given.out, n * sides.columns, isRows(sides.list));
  const entries = m === n ? readSymmetric(list, 'A', given.triangle).entries : readRectangle(list, 'A', m, n).entries;
  if (minimumNorm) {
    const backend = selectBackend(given.backend, equivalentOrder(m, n));
    return mapRightSides(sides, minimumNormSolver(backend, rowMajor(entries, m, n)), out, n);
  }
  const quick = isSmall(given.backend, m, n, sides.columns)
    ? solveQuickly(entries, n, sides, out, given.backend)
    : undefined;
  return quick ?? solveCarefully(entries, n, sides, out, given.backend);
}
