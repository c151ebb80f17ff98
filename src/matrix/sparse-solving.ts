import type { SparseMatrix } from '../input/sparse-matrix.js';
import { SPARSE_OPERATIONS } from '../input/sparse-matrix.js';
import type { Triangle } from '../input/symmetry.js';
import type { Backend } from '../kernels/backend.js';
import type { Task } from '../task.js';
import type { Curvature } from './curvature/curvature.js';
import type { Block, ProgramMatrices } from './program-matrices.js';
import type { RowSpace } from './row-space.js';

/** A `Curvature` with a fixed pattern. */
export interface PatternCurvature extends Curvature {
  multiplyMagnitudes(x: Float64Array, out: Float64Array): void;
  /** Takes finite values in the order of the pattern. Throws if they are not symmetric. */
  load(values: Float64Array, name: string): void;
  /**
   * Recovers the entries of H from a few products H·v, where vⱼ is steps[j] or 0. A variable whose step is 0 is left
   * out.
   */
  measure(steps: Float64Array, multiply: (v: Float64Array, out: Float64Array) => Task<void>): Task<void>;
}

/** H = JᵀJ for a J with a fixed pattern. It multiplies through J, which keeps the digits that H loses. */
export interface SparseGram extends Curvature {
  /** An eigenvalue this small could be rounding, if H has a unit diagonal. */
  readonly precision: number;
  /** Takes the entries of J, in the order of its pattern. */
  loadRows(values: Float64Array): void;
  /** ‖J·z‖ */
  lengthOf(z: Float64Array): number;
  /** Whether its factors are those that `factor` would make. A callback may have overwritten them. */
  isFactored(held: Float64Array, added: Float64Array): boolean;
  /** The pivots of the last factors, with 1 for a held variable. */
  readonly pivots: Float64Array;
  /** The diagonal of the inverse of the last factored matrix, with 1 for a held variable. */
  inverseDiagonal(): Float64Array;
}

/** The operations that a sparse matrix carries for the solvers, in addition to its `SparseOperations`. */
export interface SparseSolving {
  programMatrices(
    backend: Backend,
    n: number,
    H: unknown,
    triangle: unknown,
    blocks: readonly Block[],
  ): ProgramMatrices;
  curvature(backend: Backend, sparsity: SparseMatrix, triangle: Triangle | undefined): PatternCurvature;
  gram(backend: Backend, sparsity: SparseMatrix): SparseGram;
  /** Undefined if J·Jᵀ would be too dense. */
  rowSpace(backend: Backend, sparsity: SparseMatrix, entries: Float64Array): RowSpace | undefined;
  /** A number for each column, such that no two columns with the same number share a row. */
  colourColumns(sparsity: SparseMatrix): Int32Array;
  /** Writes a callback's answer to `out`, in the order of the pattern. Throws at an entry outside that. */
  readWithin(sparsity: SparseMatrix, answer: unknown, name: string, out: Float64Array): void;
}

export function solvingOf(A: SparseMatrix): SparseSolving {
  return (A as SparseMatrix & { [SPARSE_OPERATIONS]: SparseSolving })[SPARSE_OPERATIONS];
}
