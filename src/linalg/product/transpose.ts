import type { Matrix, Rows } from '../../input/matrix.js';
import { checkFinite, isRows, readMatrixList, toRows } from '../../input/matrix.js';
import { readOptions } from '../../input/options.js';
import type { OutOptions } from '../../input/out.js';
import { fillOut, readOut } from '../../input/out.js';
import type { SparseMatrix } from '../../input/sparse-matrix.js';
import { isSparse } from '../../input/sparse-matrix.js';
import type { Vector } from '../../input/vector.js';
import type { BackendOptions } from '../../kernels/select.js';
import { selectBackend } from '../../kernels/select.js';
import { Reused } from '../../pool.js';
import type { RectangleOptions } from '../rectangle.js';
import { measureRectangle, readRectangle } from '../rectangle.js';
import { operationsOf } from '../sparse-operations.js';

/** Options of {@link transpose}. */
export interface TransposeOptions extends BackendOptions, RectangleOptions, OutOptions {}

const OPTIONS = ['out', 'columns', 'backend'] as const;

/** Rows taken together, so that each cache line of the result is written in one go. */
const BLOCK_ROWS = 16;

const transposes = /* @__PURE__ */ new Reused();

/**
 * Aᵀ. Rows come back as rows, and a flat matrix comes back flat.
 *
 * @example
 * transpose([[1, 2, 3], [4, 5, 6]]); // [[1, 4], [2, 5], [3, 6]]
 */
export function transpose(A: SparseMatrix, options?: BackendOptions): SparseMatrix;
/** For rows. */
export function transpose(A: Rows, options?: TransposeOptions): number[][];
/** For a flat row-major matrix, which is square or has `columns` columns. */
export function transpose(A: Vector, options?: TransposeOptions): Float64Array;
/** For a matrix in either form, and returns the same form. */
export function transpose(A: Matrix, options?: TransposeOptions): number[][] | Float64Array;
export function transpose(A: Matrix, options?: TransposeOptions): SparseMatrix | number[][] | Float64Array {
  const given = readOptions(options, OPTIONS);
  // No backend has work to do, but a wrong name is still an error.
  selectBackend(given.backend, 0);
  if (isSparse(A) && given.out !== undefined)
    throw new TypeError('out needs a flat result, but this one is sparse; omit out');
  if (isSparse(A)) return operationsOf(A).transpose(A);
  const list = readMatrixList(A, 'A');
  const [m, n] = measureRectangle(list, 'A', given.columns);
  const out = readOut(given.out, m * n, isRows(list));
  const { entries } = readRectangle(list, 'A', m, n);
  checkFinite(entries, 'A', n);
  const T = out || isRows(list) ? transposes.exactly(m * n) : new Float64Array(m * n);
  for (let top = 0; top < m; top += BLOCK_ROWS) {
    const bottom = Math.min(top + BLOCK_ROWS, m);
    for (let j = 0; j < n; j++) for (let i = top; i < bottom; i++) T[j * m + i] = entries[i * n + j];
  }
  if (out) return fillOut(out, T);
  return isRows(list) ? toRows(T, n, m) : T;
}
