// The operations that the public linear algebra delegates to a sparse matrix. The names of their options have been
// checked, but not the values.

import type { SparseMatrix } from '../input/sparse-matrix.js';
import { SPARSE_OPERATIONS } from '../input/sparse-matrix.js';
import type { BackendName } from '../kernels/backend.js';
import type { LinearMap } from './linear-map.js';
import type { Inertia } from './symmetric/pivots.js';

/** What the sparse factorizations share. They own their data, and there is nothing to free. */
interface SparseFactorsOf<Self> {
  /** The order of A. */
  readonly n: number;
  /** The backend that factored A. */
  readonly backend: BackendName;
  /** The number of entries of L on and below its diagonal. Time and memory grow with it. */
  readonly nonzeros: number;
  /** The signs of A's eigenvalues. */
  readonly inertia: Inertia;
  /** The X with A·X = B. */
  solve: LinearMap;
  /** New factors of a matrix with the same pattern, without a new analysis. The old factors stay valid. */
  refactor(A: SparseMatrix): Self;
  /** The diagonal of A⁻¹, in a few times the time of the factorization. */
  inverseDiagonal(): Float64Array;
}

/** The factors of a sparse positive definite matrix. */
export interface SparseCholesky extends SparseFactorsOf<SparseCholesky> {
  /** ln det A. */
  readonly logDet: number;
}

/** The factors of a sparse symmetric matrix. */
export interface SparseFactorization extends SparseFactorsOf<SparseFactorization> {
  /** Whether A is positive definite to working precision. */
  readonly positiveDefinite: boolean;
  /** ln |det A|; −Infinity if A is singular. */
  readonly logAbsDet: number;
  /** The sign of det A: 1 or −1, and 0 if A is singular. */
  readonly sign: number;
}

/** Options whose values are still to be checked. */
export type Unchecked<Name extends string> = { readonly [name in Name]?: unknown };

export type FactorOptions = Unchecked<'backend' | 'triangle'>;
export type ProductOptions = Unchecked<'backend' | 'transposeA' | 'transposeB' | 'columns' | 'times' | 'add' | 'out'>;
export type SolvingOptions = FactorOptions & Unchecked<'columns' | 'out'>;

export interface SparseOperations {
  cholesky(A: SparseMatrix, options: FactorOptions): SparseCholesky;
  ldlt(A: SparseMatrix, options: FactorOptions): SparseFactorization;
  /** Undefined where A should be solved as a dense matrix. */
  solve(A: SparseMatrix, B: unknown, options: SolvingOptions): number[][] | Float64Array | undefined;
  solveShifted(
    H: SparseMatrix,
    B: unknown,
    options: SolvingOptions & Unchecked<'shift' | 'scale' | 'free'>,
  ): number[][] | Float64Array | null;
  /** One of them is sparse, or both are. */
  multiply(A: unknown, B: unknown, options: ProductOptions): SparseMatrix | number[][] | Float64Array;
  transpose(A: SparseMatrix): SparseMatrix;
}

export function operationsOf(A: SparseMatrix): SparseOperations {
  return (A as SparseMatrix & { [SPARSE_OPERATIONS]: SparseOperations })[SPARSE_OPERATIONS];
}
