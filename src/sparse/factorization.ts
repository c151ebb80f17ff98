import { describe } from '../input/describe.js';
import type { Matrix } from '../input/matrix.js';
import type { ColumnsOptions } from '../input/right-sides.js';
import type { SparseMatrix } from '../input/sparse-matrix.js';
import { isSparse } from '../input/sparse-matrix.js';
import type { Backend, BackendName } from '../kernels/backend.js';
import { selectBackend } from '../kernels/select.js';
import { notDefinite } from '../linalg/cholesky/factor.js';
import { NotPositiveDefiniteError } from '../linalg/errors.js';
import { applyMap } from '../linalg/linear-map.js';
import { checkOverflow } from '../linalg/overflow.js';
import type { FactorOptions, SparseCholesky, SparseFactorization } from '../linalg/sparse-operations.js';
import type { Inertia } from '../linalg/symmetric/pivots.js';
import { factorSparseDefinite } from './definite.js';
import { factorSparseSymmetric } from './indefinite.js';
import type { Compressed, Pattern } from './pattern.js';
import { compressedOf, isSamePattern } from './pattern.js';
import type { SparseSolver } from './solver.js';
import { solveColumns } from './solver.js';
import type { Symmetric } from './symmetric.js';
import { requireSymmetric } from './symmetric.js';

/** How a factorization was asked for, which `refactor` repeats. */
interface Request extends FactorOptions {
  readonly mustBeDefinite: boolean;
}

function requireDefinite(backend: Backend, A: Symmetric): SparseSolver {
  const solver = factorSparseDefinite(backend, A, 'A');
  if ('solve' in solver) return solver;
  if (!solver.isSingular) throw notDefinite({ name: 'A' }, solver.row);
  throw new NotPositiveDefiniteError(
    `A is not positive definite: it is singular to working precision, ` +
      `with a null vector that is largest in row ${solver.row}`,
    solver.row,
  );
}

class Factored implements SparseCholesky, SparseFactorization {
  readonly n: number;
  readonly backend: BackendName;
  readonly nonzeros: number;
  readonly inertia: Inertia;
  readonly positiveDefinite: boolean;
  readonly sign: number;
  readonly #solver: SparseSolver;
  readonly #pattern: Pattern;
  readonly #request: Request;

  constructor(given: Compressed, request: Request) {
    const backend = selectBackend(request.backend, given.pattern.rows);
    const A = requireSymmetric(given, 'A', request.triangle);
    this.#solver = request.mustBeDefinite ? requireDefinite(backend, A) : factorSparseSymmetric(backend, A);
    this.#solver.keep();
    this.#pattern = given.pattern;
    this.#request = request;
    this.n = given.pattern.rows;
    this.backend = backend.name;
    this.nonzeros = A.form.analysis(backend, 'A').nonzeros;
    this.inertia = this.#solver.inertia;
    this.positiveDefinite = this.inertia.positive === this.n;
    this.sign = this.inertia.zero > 0 ? 0 : 1 - 2 * (this.inertia.negative % 2);
  }

  get logAbsDet(): number {
    return this.#solver.logAbsDet();
  }

  get logDet(): number {
    return this.sign < 0 ? NaN : this.logAbsDet;
  }

  solve(B: Matrix, options?: ColumnsOptions): never {
    return applyMap(this.n, B, options, (X, columns) => solveColumns(this.#solver, X, columns));
  }

  refactor(A: SparseMatrix): never {
    if (!isSparse(A)) throw new TypeError(`A must be a sparse matrix, got ${describe(A)}`);
    const { pattern, value } = compressedOf(A);
    if (isSamePattern(pattern, this.#pattern))
      return factorCompressed({ pattern: this.#pattern, value }, this.#request) as never;
    throw new RangeError(
      'A must have the pattern that was factored, explicit zeros included; ' +
        'make it with withValues, or factor it anew',
    );
  }

  inverseDiagonal(): Float64Array {
    return checkOverflow(this.#solver.inverseDiagonal(), 'the inverse');
  }
}

export function factorCompressed(A: Compressed, request: Request): SparseCholesky & SparseFactorization {
  return new Factored(A, request);
}
