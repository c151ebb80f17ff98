import { type Matrix, readSquare } from '../../input/matrix.js';
import { readOptions } from '../../input/options.js';
import type { ColumnsOptions } from '../../input/right-sides.js';
import type { BackendName } from '../../kernels/backend.js';
import { type BackendOptions, selectBackend } from '../../kernels/select.js';
import { applyMap, type LinearMap } from '../linear-map.js';
import { invertQuickly, isSmall, solveSquareQuickly } from '../small.js';
import { MINIMUM_NORM_ADVICE, PSEUDO_INVERSE_ADVICE } from './advice.js';
import { FactoredSystem } from './factored-system.js';
import { invertSquare, singularError } from './square-system.js';

/** The LU factorization of a square matrix. It owns its data, and there is nothing to free. */
export interface Lu {
  /** The order of A. */
  readonly n: number;
  /** The backend that factored A. */
  readonly backend: BackendName;
  /** The sign of det A: 1 or −1, and 0 if A is singular to working precision. */
  readonly sign: number;
  /** ln |det A|; −Infinity if A is singular. */
  readonly logAbsDet: number;
  /** An estimate of 1 / (‖A‖₁·‖A⁻¹‖₁), made on first use from a few solves; 0 if A is singular. */
  readonly rcond: number;
  /** The X with A·X = B, checked as `solve` checks it. Throws `SingularMatrixError` if A is singular. */
  solve: LinearMap;
  /** A⁻¹, row-major. Throws `SingularMatrixError` if A is singular. */
  inverse(): Float64Array;
}

class KeptLu implements Lu {
  readonly n: number;
  readonly backend: BackendName;
  readonly sign: number;
  readonly logAbsDet: number;
  readonly #system: FactoredSystem;
  readonly #option: unknown;
  #rcond: number | undefined;

  constructor(system: FactoredSystem, option: unknown) {
    this.#option = option;
    this.n = system.n;
    this.backend = system.backend.name;
    this.sign = system.determinant?.sign ?? 0;
    this.logAbsDet = system.determinant?.size.logarithm() ?? -Infinity;
    this.#system = system;
  }

  get rcond(): number {
    this.#rcond ??= this.#system.rcond();
    return this.#rcond;
  }

  solve(B: Matrix, options?: ColumnsOptions): never {
    return applyMap(this.n, B, options, (X, columns): undefined => {
      const { A, n, determinant } = this.#system;
      // A small matrix is factored again in less time than it takes to check a solution.
      if (determinant && isSmall(this.#option, n, n, columns) && solveSquareQuickly(X, A, X, n, columns, this.#option))
        return;
      if (!this.#system.solve(X, columns)) throw singularError(MINIMUM_NORM_ADVICE);
    });
  }

  inverse(): Float64Array {
    const { backend, A, n, determinant } = this.#system;
    if (!determinant) throw singularError(PSEUDO_INVERSE_ADVICE);
    const quick = isSmall(this.#option, n, n, n) && invertQuickly(A, n, false, undefined, this.#option);
    if (quick) return quick as Float64Array;
    return n === 0 ? new Float64Array(0) : invertSquare(backend, A, n);
  }
}

const OPTIONS = ['backend'] as const;

/** Below this a number is subnormal, and has lost digits. */
const SMALLEST_NORMAL = 2 ** -1022;

function factor(A: Matrix, options: BackendOptions | undefined, isKept: boolean): FactoredSystem {
  const given = readOptions(options, OPTIONS);
  const { n, entries } = readSquare(A, 'A');
  return new FactoredSystem(selectBackend(given.backend, 2 * n), isKept ? new Float64Array(entries) : entries, n);
}

/**
 * Factors any square matrix, so that each solve with it costs O(n²). A singular matrix factors too, with `sign` 0.
 *
 * @example
 * const factorization = lu([[1, 2], [3, 4]]);
 * factorization.solve([5, 11]); // Float64Array [1, 2]
 */
export function lu(A: Matrix, options?: BackendOptions): Lu {
  return new KeptLu(factor(A, options, true), options?.backend);
}

/**
 * The determinant of a square matrix. It is 0 if, and only if, the matrix is singular to working precision.
 *
 * @throws `RangeError` if it would overflow or underflow. `lu(A).logAbsDet` never does.
 * @example
 * determinant([[1, 2], [3, 4]]); // -2
 */
export function determinant(A: Matrix, options?: BackendOptions): number {
  const product = factor(A, options, false).determinant;
  if (!product) return 0;
  const size = product.size.value();
  if (size >= SMALLEST_NORMAL && size < Infinity) return product.sign * size;
  const exponent = Math.round(product.size.logarithm() / Math.LN10);
  throw new RangeError(
    `the determinant ${size > 1 ? 'overflows' : 'underflows'}: its size is about 1e${exponent}; ` +
      'use logAbsDet and sign of lu(A)',
  );
}
