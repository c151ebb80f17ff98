import type { Matrix } from '../../input/matrix.js';
import { readFlag, readOptions } from '../../input/options.js';
import type { ColumnsOptions } from '../../input/right-sides.js';
import type { SparseMatrix } from '../../input/sparse-matrix.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { readSymmetric, type TriangleOptions } from '../../input/symmetry.js';
import { checkOrder, readVector, type VectorLike } from '../../input/vector.js';
import { BACKWARD, type BackendName, FORWARD, MULTIPLY } from '../../kernels/backend.js';
import { type BackendOptions, selectBackend } from '../../kernels/select.js';
import { copyOf, zeros } from '../../pool.js';
import { applyMap, type LinearMap } from '../linear-map.js';
import { permute, scaleRows, unpermute } from '../rows.js';
import type { SparseCholesky } from '../sparse-operations.js';
import { operationsOf } from '../sparse-operations.js';
import type { Decomposition } from '../symmetric/decomposition.js';
import { type Change, changeDefinite, changeSemidefinite, newRow, rankOneChange } from './change.js';
import { type CholeskyFactor, factorDefinite, factorSemidefinite } from './factor.js';
import type { RunningSum } from './running-sum.js';

/** Options of {@link cholesky}. */
export interface CholeskyOptions extends BackendOptions, TriangleOptions {
  /** Also takes a singular matrix, or one that rounding has left slightly indefinite. Default: false. */
  semidefinite?: boolean | undefined;
}

/**
 * A = L·Lᵀ. It owns its data, and there is nothing to free. Below full rank, every method that solves with L throws
 * `SingularMatrixError`.
 */
export interface Cholesky {
  /** The order of A. */
  readonly n: number;
  /** How many columns of L are not zero: the first ones. It is n without `semidefinite`. */
  readonly rank: number;
  /** The backend that factored A. */
  readonly backend: BackendName;
  /** n × n, row-major, built on first use. It is lower triangular; with `semidefinite`, up to the order of its rows. */
  readonly L: Float64Array;
  /** ln det A; −Infinity below full rank. */
  readonly logDet: number;
  /** An estimate of 1 / (‖A‖₁·‖A⁻¹‖₁), made on first use in O(n²); 0 below full rank. */
  readonly rcond: number;
  /** The X with A·X = B. */
  solve: LinearMap;
  /** The X with L·X = B. */
  solveL: LinearMap;
  /** The X with Lᵀ·X = B. */
  solveLt: LinearMap;
  /** L·B. It turns standard normal numbers into samples whose covariance is A. */
  multiplyL: LinearMap;
  /** A⁻¹, row-major and exactly symmetric. */
  inverse(): Float64Array;
  /** A new factorization, of A + v·vᵀ, in O(n²). */
  update(v: VectorLike): Cholesky;
  /** A new factorization, of A − v·vᵀ, in O(n²). Throws `NotPositiveDefiniteError` if that has none. */
  downdate(v: VectorLike): Cholesky;
  /** A new factorization, of A with a last row and column of n + 1 numbers, in O(n²). It throws as `downdate` does. */
  append(row: VectorLike): Cholesky;
}

/** The L that users see is S⁻¹·Pᵀ·L·√D, without the columns whose pivots count as zero. */
class CholeskyFactorization implements Cholesky {
  readonly n: number;
  readonly rank: number;
  readonly backend: BackendName;
  readonly #decomposition: Decomposition;
  readonly #keptPivots: readonly number[] | undefined;
  readonly #matrix: RunningSum | undefined;
  #L: Float64Array | undefined;
  #rcond: number | undefined;

  constructor({ decomposition, keptPivots, matrix }: CholeskyFactor) {
    this.n = decomposition.n;
    this.rank = decomposition.rank;
    this.backend = decomposition.backend.name;
    this.#decomposition = decomposition;
    this.#keptPivots = keptPivots;
    this.#matrix = matrix;
  }

  get L(): Float64Array {
    this.#L ??= this.#expand();
    return this.#L;
  }

  get logDet(): number {
    return this.#decomposition.logAbsDet();
  }

  get rcond(): number {
    this.#rcond ??= this.#decomposition.rcond();
    return this.#rcond;
  }

  solve(B: Matrix, options?: ColumnsOptions): never {
    return applyMap(this.n, B, options, (X, columns) => this.#decomposition.solve(X, columns));
  }

  solveL(B: Matrix, options?: ColumnsOptions): never {
    const { factors, scaling } = this.#decomposition;
    return applyMap(this.n, B, options, (X, columns): undefined => {
      const inverseRoots = this.#inverseRoots();
      if (scaling) scaleRows(X, columns, scaling.S);
      permute(factors, X, columns);
      factors.sweep(FORWARD, X, columns);
      scaleRows(X, columns, inverseRoots);
    });
  }

  solveLt(B: Matrix, options?: ColumnsOptions): never {
    const { factors, scaling } = this.#decomposition;
    return applyMap(this.n, B, options, (X, columns): undefined => {
      scaleRows(X, columns, this.#inverseRoots());
      factors.sweep(BACKWARD, X, columns);
      unpermute(factors, X, columns);
      if (scaling) scaleRows(X, columns, scaling.S);
    });
  }

  multiplyL(B: Matrix, options?: ColumnsOptions): never {
    const { factors, scaling } = this.#decomposition;
    return applyMap(this.n, B, options, (X, columns): undefined => {
      const roots = this.#roots();
      scaleRows(X, columns, roots);
      if (this.#keptPivots) {
        const given = copyOf(X);
        X.fill(0);
        for (const [k, pivot] of this.#keptPivots.entries()) {
          X.set(given.subarray(k * columns, (k + 1) * columns), pivot * columns);
        }
      }
      factors.sweep(MULTIPLY, X, columns);
      unpermute(factors, X, columns);
      if (scaling) scaleRows(X, columns, this.#decomposition.unscaling());
    });
  }

  inverse(): Float64Array {
    return this.#decomposition.inverse(true);
  }

  update(v: VectorLike): Cholesky {
    return this.#changed(rankOneChange(readVector(v, 'v', this.n), 1));
  }

  downdate(v: VectorLike): Cholesky {
    return this.#changed(rankOneChange(readVector(v, 'v', this.n), -1));
  }

  append(row: VectorLike): Cholesky {
    return this.#changed(newRow(readVector(row, 'row', checkOrder(this.n + 1, 'A with the new row', 'rows'))));
  }

  #changed(change: Change): Cholesky {
    if (this.#matrix) return present(changeSemidefinite(change, this.#decomposition, this.#matrix));
    return present(changeDefinite(change, this.#decomposition, () => this.#expand()));
  }

  /** √D for each column of L that is not zero. */
  #roots(): Float64Array {
    const roots = zeros(this.rank);
    for (let k = 0; k < this.rank; k++) {
      const pivot = this.#keptPivots?.[k] ?? k;
      roots[k] = Math.sqrt(this.#decomposition.factors.entry(pivot, pivot));
    }
    return roots;
  }

  #inverseRoots(): Float64Array {
    this.#decomposition.checkNonsingular();
    const roots = this.#roots();
    for (let k = 0; k < this.n; k++) roots[k] = 1 / roots[k];
    return roots;
  }

  #expand(): Float64Array {
    const { factors, n, rank } = this.#decomposition;
    const roots = this.#roots();
    const unscaling = this.#decomposition.unscaling();
    const L = new Float64Array(n * n);
    for (let i = 0; i < n; i++) {
      const row = factors.origin(i);
      for (let k = 0; k < rank; k++) {
        const j = this.#keptPivots ? this.#keptPivots[k] : k;
        if (j > i) break;
        L[row * n + k] = (j < i ? factors.entry(i, j) : 1) * roots[k] * unscaling[row];
      }
    }
    return L;
  }
}

/**
 * It is outside the class because a bundler renames a class that refers to itself, and the name shows in `console.log`.
 */
function present(factor: CholeskyFactor): Cholesky {
  return new CholeskyFactorization(factor);
}

const OPTIONS = ['semidefinite', 'backend', 'triangle'] as const;

const LABEL = { name: 'A', advice: '; if it is singular, or indefinite only by rounding, pass semidefinite: true' };

/**
 * Factors a positive definite matrix as L·Lᵀ. As in LAPACK, it succeeds whenever the pivots are positive,
 * however small: `rcond` tells how far to trust a solution. A sparse matrix must be definite beyond rounding.
 *
 * @throws `NotPositiveDefiniteError`, with the `row` of the first pivot that is not positive.
 * @example
 * const factor = cholesky([[4, 2], [2, 10]]);
 * factor.L; // Float64Array [2, 0, 1, 3]
 * factor.append([2, 1, 5]).solve([2, 1, 5]); // Float64Array [0, 0, 1]
 */
export function cholesky(A: SparseMatrix, options?: BackendOptions & TriangleOptions): SparseCholesky;
/** For a dense matrix. */
export function cholesky(A: Matrix, options?: CholeskyOptions): Cholesky;
export function cholesky(A: Matrix, options?: CholeskyOptions): Cholesky | SparseCholesky {
  const given = readOptions(options, OPTIONS);
  const semidefinite = readFlag(given.semidefinite, 'semidefinite');
  if (isSparse(A) && semidefinite)
    throw new TypeError('semidefinite needs pivoting, which the sparse factorization lacks; pass a dense A');
  if (isSparse(A)) return operationsOf(A).cholesky(A, given);
  const { n, entries } = readSymmetric(A, 'A', given.triangle);
  // Solves with the factor gain from WebAssembly at a smaller order than factoring does.
  const backend = selectBackend(given.backend, 1.5 * n);
  const factor = semidefinite
    ? factorSemidefinite(backend, entries, n, 'A')
    : factorDefinite(backend, entries, n, LABEL);
  return present(factor);
}
