import type { Matrix } from '../../input/matrix.js';
import { readOptions } from '../../input/options.js';
import type { ColumnsOptions } from '../../input/right-sides.js';
import type { SparseMatrix } from '../../input/sparse-matrix.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { loadChecked, readSymmetric, type TriangleOptions } from '../../input/symmetry.js';
import type { BackendName } from '../../kernels/backend.js';
import { type BackendOptions, selectBackend } from '../../kernels/select.js';
import { applyMap, type LinearMap } from '../linear-map.js';
import { checkOverflow } from '../overflow.js';
import type { SparseFactorization } from '../sparse-operations.js';
import { operationsOf } from '../sparse-operations.js';
import { type Decomposed, decompose, hasPositiveDiagonal } from './decompose.js';
import type { Decomposition } from './decomposition.js';
import { type ExplicitFactors, explicitFactors } from './explicit-factors.js';
import type { Inertia } from './pivots.js';

/** Options of {@link ldlt}. */
export interface LdltOptions extends BackendOptions, TriangleOptions {}

/** P·A·Pᵀ = L·D·Lᵀ. It owns its data, and there is nothing to free. */
export interface Factorization {
  /** The order of A. */
  readonly n: number;
  /** Whether A is positive definite to working precision. If so, P is the identity and D is diagonal. */
  readonly positiveDefinite: boolean;
  /** The signs of A's eigenvalues. `zero > 0` means that A is singular. */
  readonly inertia: Inertia;
  /** ln |det A|; −Infinity if A is singular. */
  readonly logAbsDet: number;
  /** The sign of det A: 1 or −1, and 0 if A is singular. */
  readonly sign: number;
  /** An estimate of 1 / (‖A‖₁·‖A⁻¹‖₁), made on first use in O(n²); 0 if A is singular. */
  readonly rcond: number;
  /** The backend that factored A. */
  readonly backend: BackendName;
  /** The unit lower triangular factor: n × n, row-major, built on first use. */
  readonly L: Float64Array;
  /** The block diagonal factor, with blocks of order 1 and 2: n × n, row-major, built on first use. */
  readonly D: Float64Array;
  /** Entry (i, j) of P·A·Pᵀ is entry (permutation[i], permutation[j]) of A. */
  readonly permutation: number[];
  /** The X with A·X = B. Throws `SingularMatrixError` if A is singular. */
  solve: LinearMap;
  /** A⁻¹, row-major and exactly symmetric. Throws `SingularMatrixError` if A is singular. */
  inverse(): Float64Array;
}

class Ldlt implements Factorization {
  readonly n: number;
  readonly backend: BackendName;
  readonly positiveDefinite: boolean;
  readonly inertia: Inertia;
  readonly #decomposition: Decomposition;
  #explicit: ExplicitFactors | undefined;
  #L: Float64Array | undefined;
  #D: Float64Array | undefined;
  #rcond: number | undefined;

  constructor({ decomposition, inertia }: Decomposed) {
    decomposition.factors.keep();
    this.n = decomposition.n;
    this.backend = decomposition.backend.name;
    this.positiveDefinite = inertia.positive === this.n;
    this.inertia = inertia;
    this.#decomposition = decomposition;
  }

  get logAbsDet(): number {
    return this.#decomposition.logAbsDet();
  }

  get sign(): number {
    return this.inertia.zero > 0 ? 0 : 1 - 2 * (this.inertia.negative % 2);
  }

  get rcond(): number {
    this.#rcond ??= this.#decomposition.rcond();
    return this.#rcond;
  }

  get L(): Float64Array {
    this.#L ??= checkOverflow(this.#expand().L, 'L');
    return this.#L;
  }

  get D(): Float64Array {
    this.#D ??= checkOverflow(expandD(this.#expand()), 'D');
    return this.#D;
  }

  get permutation(): number[] {
    return this.#expand().permutation;
  }

  solve(B: Matrix, options?: ColumnsOptions): never {
    return applyMap(this.n, B, options, (X, columns) => this.#decomposition.solve(X, columns));
  }

  inverse(): Float64Array {
    return this.#decomposition.inverse(this.positiveDefinite);
  }

  #expand(): ExplicitFactors {
    this.#explicit ??= explicitFactors(this.#decomposition, this.inertia);
    return this.#explicit;
  }
}

function expandD({ diagonal, coupling }: ExplicitFactors): Float64Array {
  const n = diagonal.length;
  const D = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    D[i * n + i] = diagonal[i];
    if (i + 1 < n) D[(i + 1) * n + i] = D[i * n + i + 1] = coupling[i];
  }
  return D;
}

const OPTIONS = ['backend', 'triangle'] as const;

/**
 * Factors any symmetric matrix: without pivoting if it is positive definite, and with rook pivoting if not.
 *
 * @example
 * const factorization = ldlt([[4, 2], [2, 3]]);
 * factorization.solve([2, 1]); // Float64Array [0.5, 0]
 */
export function ldlt(A: SparseMatrix, options?: LdltOptions): SparseFactorization;
/** For a dense matrix. */
export function ldlt(A: Matrix, options?: LdltOptions): Factorization;
export function ldlt(A: Matrix, options?: LdltOptions): Factorization | SparseFactorization {
  const given = readOptions(options, OPTIONS);
  return isSparse(A) ? operationsOf(A).ldlt(A, given) : factorNamed(A, 'A', given);
}

/** `ldlt` for a matrix that error messages should call by another name. */
export function factorNamed(A: Matrix, name: string, options: LdltOptions): Factorization {
  const { n, entries } = readSymmetric(A, name, options.triangle);
  const backend = selectBackend(options.backend, hasPositiveDiagonal(entries, n) ? n : 2 * n);
  const workspace = backend.workspace(n, 'keep');
  return new Ldlt(decompose(backend, workspace, loadChecked(workspace, entries, n, name), n));
}
