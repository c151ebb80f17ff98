import type { BackendName, Factors } from '../backend/backend.js';
import { type BackendOptions, selectBackend } from '../backend/select.js';
import type { Matrix } from '../input/matrix.js';
import { readOptions } from '../input/options.js';
import { checkSymmetric, readSymmetric, type TriangleOptions } from '../input/symmetry.js';
import { readVector, type Vector } from '../input/vector.js';
import { checkRegular, type Decomposition, decompose, hasPositiveDiagonal } from './decompose.js';
import { type Inertia, logAbsDeterminant } from './pivots.js';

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
  /** The backend that factored A. */
  readonly backend: BackendName;
  /** The unit lower triangular factor: n × n, row-major, built on first use. */
  readonly L: Float64Array;
  /** The block diagonal factor, with blocks of order 1 and 2: n × n, row-major, built on first use. */
  readonly D: Float64Array;
  /** Entry (i, j) of P·A·Pᵀ is entry (permutation[i], permutation[j]) of A. */
  readonly permutation: number[];
  /** The x with A·x = b. Throws `SingularMatrixError` if A is singular. */
  solve(b: Vector): Float64Array;
  /** A⁻¹, row-major and exactly symmetric. Throws `SingularMatrixError` if A is singular. */
  inverse(): Float64Array;
}

class Ldlt implements Factorization {
  readonly positiveDefinite: boolean;
  readonly inertia: Inertia;
  readonly #factors: Factors;
  #L: Float64Array | undefined;
  #D: Float64Array | undefined;
  #permutation: number[] | undefined;

  constructor(
    readonly n: number,
    readonly backend: BackendName,
    { factors, inertia }: Decomposition,
  ) {
    this.positiveDefinite = inertia.positive === n;
    this.inertia = inertia;
    this.#factors = factors;
  }

  get logAbsDet(): number {
    return this.inertia.zero > 0 ? -Infinity : logAbsDeterminant(this.#factors, this.n);
  }

  get L(): Float64Array {
    this.#L ??= expandL(this.#factors, this.n);
    return this.#L;
  }

  get D(): Float64Array {
    this.#D ??= expandD(this.#factors, this.n);
    return this.#D;
  }

  get permutation(): number[] {
    this.#permutation ??= Array.from({ length: this.n }, (_, i) => this.#factors.origin(i));
    return this.#permutation;
  }

  solve(b: Vector): Float64Array {
    const x = readVector(b, 'b', this.n);
    checkRegular(this.inertia, this.n);
    this.#factors.solve(x);
    return x.slice();
  }

  inverse(): Float64Array {
    checkRegular(this.inertia, this.n);
    return this.#factors.inverse();
  }
}

function expandL(factors: Factors, n: number): Float64Array {
  const L = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) L[i * n + j] = factors.entry(i, j);
    L[i * n + i] = 1;
  }
  return L;
}

function expandD(factors: Factors, n: number): Float64Array {
  const D = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    D[i * n + i] = factors.entry(i, i);
    if (i + 1 < n) D[(i + 1) * n + i] = D[i * n + i + 1] = factors.coupling(i);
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
export function ldlt(A: Matrix, options?: LdltOptions): Factorization {
  return factorNamed(A, 'A', readOptions(options, OPTIONS));
}

/** `ldlt` for a matrix that error messages should call by another name. */
export function factorNamed(A: Matrix, name: string, options: LdltOptions): Factorization {
  const { n, entries } = readSymmetric(A, name, options.triangle);
  const backend = selectBackend(options.backend, hasPositiveDiagonal(entries, n) ? n : 2 * n);
  const workspace = backend.workspace(n);
  checkSymmetric(entries, n, name, workspace.load(entries));
  return new Ldlt(n, backend.name, decompose(workspace, entries, n));
}
