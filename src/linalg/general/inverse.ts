import { isRows, type Matrix, type Rows, readSquareList, toRows } from '../../input/matrix.js';
import { readOptions } from '../../input/options.js';
import type { OutOptions } from '../../input/out.js';
import { fillOut, readOut } from '../../input/out.js';
import { isSymmetric, readSymmetric, type TriangleOptions } from '../../input/symmetry.js';
import type { Vector } from '../../input/vector.js';
import { type BackendOptions, selectBackend } from '../../kernels/select.js';
import { invertQuickly, isSmall } from '../small.js';
import { decompose } from '../symmetric/decompose.js';
import { PSEUDO_INVERSE_ADVICE } from './advice.js';
import { invertSquare } from './square-system.js';

/** Options of {@link inverse}. With `triangle`, the matrix is taken to be symmetric. */
export interface InverseOptions extends BackendOptions, TriangleOptions, OutOptions {}

const OPTIONS = ['backend', 'triangle', 'out'] as const;

/**
 * Inverts any square matrix: by LDLᵀ if it is symmetric, when the result is exactly symmetric, and
 * by Gauss-Jordan, or QR where that is unstable, otherwise.
 * Rows come back as rows, and a flat matrix comes back flat.
 *
 * @throws `SingularMatrixError` if A is singular to working precision.
 * @example
 * inverse([[1, 2], [0, 4]]); // [[1, -0.5], [0, 0.25]]
 */
export function inverse(A: Rows, options?: InverseOptions): number[][];
/** Inverts a flat row-major matrix. */
export function inverse(A: Vector, options?: InverseOptions): Float64Array;
/** Inverts a matrix in either form, and returns the same form. */
export function inverse(A: Matrix, options?: InverseOptions): number[][] | Float64Array;
export function inverse(A: Matrix, options?: InverseOptions): number[][] | Float64Array {
  const given = readOptions(options, OPTIONS);
  const list = readSquareList(A, 'A');
  const { n, entries } = readSymmetric(list, 'A', given.triangle);
  const out = readOut(given.out, n * n, isRows(list));
  const quick = isSmall(given.backend, n, n, n) && invertQuickly(entries, n, isRows(list), out, given.backend);
  if (quick) return quick;

  const backend = selectBackend(given.backend, 2 * n);
  const workspace = backend.workspace(n);
  let flat: Float64Array;
  if (isSymmetric(entries, n, 'A', workspace.load(entries))) {
    const { decomposition, inertia } = decompose(backend, workspace, entries, n);
    decomposition.checkNonsingular(`; ${PSEUDO_INVERSE_ADVICE}`);
    flat = decomposition.inverse(inertia.positive === n);
  } else {
    flat = invertSquare(backend, entries, n);
  }
  if (out) return fillOut(out, flat);
  return isRows(list) ? toRows(flat, n, n) : flat;
}
