import type { SparseMatrix } from '../input/sparse-matrix.js';
import { SPARSE_OPERATIONS } from '../input/sparse-matrix.js';
import type { Backend } from '../kernels/backend.js';
import type { Kkt } from './kkt.js';
import type { Operator } from './operator.js';

/** The Hessian and the rows of a quadratic program, in one form of storage. */
export interface ProgramMatrices {
  readonly H: Operator | null;
  readonly A: Operator;
  /** Those that H stores. */
  readonly hessianEntries: Float64Array;
  /** For H and `rows`, which is A or the result of its `dropBelow`. */
  kktWith(rows: Operator): Kkt;
}

/** A matrix of the caller's, in any form, that is to have this many rows. */
export interface Block {
  readonly name: string;
  readonly matrix?: unknown;
  readonly rows: number;
}

/** What a sparse matrix brings for the solvers, beside its `SparseOperations`. */
export interface SparseSolving {
  programMatrices(
    backend: Backend,
    n: number,
    H: unknown,
    triangle: unknown,
    blocks: readonly Block[],
  ): ProgramMatrices;
}

export function solvingOf(A: SparseMatrix): SparseSolving {
  return (A as SparseMatrix & { [SPARSE_OPERATIONS]: SparseSolving })[SPARSE_OPERATIONS];
}
