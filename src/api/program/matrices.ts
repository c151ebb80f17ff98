// Chooses how a program's matrices are stored.

import type { SparseMatrix } from '../../input/sparse-matrix.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { loadChecked, readSymmetric } from '../../input/symmetry.js';
import type { Backend } from '../../kernels/backend.js';
import { selectBackend } from '../../kernels/select.js';
import { DenseKkt } from '../../matrix/dense-kkt.js';
import { DenseOperator } from '../../matrix/dense-operator.js';
import type { ProgramMatrices } from '../../matrix/program-matrices.js';
import { solvingOf } from '../../matrix/sparse-solving.js';
import { zeros } from '../../pool.js';
import type { Entry } from '../../problem/constraints/entries.js';
import { countRows, RowLimits, Rows } from '../../problem/constraints/entries.js';
import type { QuadraticOptions } from '../../types/quadratic.js';

/** Up to this many variables and rows, dense factors with their pivoting take no more than some milliseconds each. */
const LARGEST_ALWAYS_DENSE = 500;

/** H as the caller has it if it is sparse, and else with both halves. */
export type Hessian = Float64Array | SparseMatrix | null;

interface Stored extends ProgramMatrices {
  readonly rows: RowLimits;
  readonly backend: Backend;
}

function storeDensely(given: Hessian, n: number, entries: Entry[], options: QuadraticOptions): Stored {
  const rows = new Rows(entries, n);
  const backend = selectBackend(options.backend, Math.cbrt(n * n * (n + 3 * rows.m)));
  const whole = isSparse(given) ? readSymmetric(given, 'H', options.triangle).entries : given;
  const symmetric = whole && loadChecked(backend.workspace(n), whole, n, 'H');
  const H = symmetric?.some((entry) => entry !== 0) ? new DenseOperator(symmetric, n, n) : null;
  return {
    rows,
    backend,
    H,
    A: new DenseOperator(rows.A, rows.m, n),
    hessianEntries: symmetric ?? zeros(0),
    kktWith: (A) => new DenseKkt(backend, H, A as DenseOperator),
  };
}

/** A large program with any sparse matrix is stored sparsely. */
export function storeMatrices(H: Hessian, n: number, entries: Entry[], options: QuadraticOptions): Stored {
  const sparse = [H, ...entries.map(({ matrix }) => matrix)].find(isSparse);
  if (!sparse || n + countRows(entries) <= LARGEST_ALWAYS_DENSE) return storeDensely(H, n, entries, options);
  const backend = selectBackend(options.backend, n + countRows(entries));
  return {
    rows: new RowLimits(entries, n),
    backend,
    ...solvingOf(sparse).programMatrices(backend, n, H, options.triangle, entries),
  };
}
