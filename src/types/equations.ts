import type { Matrix } from '../input/matrix.js';
import type { SparseMatrix } from '../input/sparse-matrix.js';
import type { VectorLike } from '../input/vector.js';
import type { Filler, MinimizeResult, RunOptions } from './minimize.js';

/** Options of {@link solveEquations}. */
export interface EquationOptions extends Omit<RunOptions, 'constraints' | 'tolerance'> {
  /** One row for each equation; `out` is flat and row-major. Default: finite differences inside the box. */
  jacobian?: Filler<Matrix> | undefined;
  /**
   * Where the Jacobian may be non-zero. `jacobian` then returns a sparse matrix, or fills `out` in the order of its
   * `value`.
   */
  sparsity?: SparseMatrix | undefined;
  /** The scale of the variables, for all or for each. It sets which root counts as nearest. Default: 1. */
  scale?: number | VectorLike | undefined;
  /** An equation holds if moving each variable by `tolerance`·min(|x|, `scale`) could satisfy it. Default: 1e-12. */
  tolerance?: number | undefined;
}

/** The end of {@link solveEquations}. `converged` means a root, and `f` is half the sum of the squared residuals. */
export interface EquationResult extends MinimizeResult {
  /** The values of the equations at x. */
  residuals: Float64Array;
}
