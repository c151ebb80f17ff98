// A symmetric matrix that is not definite is factored in the same order, with its tiny pivots replaced (Li and Demmel,
// 1998). The factors are then those of a nearby matrix F, and refinement makes up the difference.

import type { Backend } from '../kernels/backend.js';
import { selectInverseDiagonal } from '../kernels/sparse/inverse-diagonal.js';
import { factorSparse, visitPivots } from '../kernels/sparse/sparse.js';
import type { Analysis, SparseFactors } from '../kernels/sparse/structure.js';
import { SingularMatrixError } from '../linalg/errors.js';
import { LongProduct } from '../linalg/long-product.js';
import { smallestEigenvalue } from '../linalg/symmetric/conditioning.js';
import type { Inertia } from '../linalg/symmetric/pivots.js';
import { addScaled, maxAbs, norm, scaleInto, scatter } from '../vectors.js';
import { factorSparseDefinite } from './definite.js';
import type { Scaled } from './scaling.js';
import { equilibrate } from './scaling.js';
import type { SparseSolver } from './solver.js';
import { factorDensely, LARGEST_DENSE_ORDER, logOfPivots, roundingLevelOf } from './solver.js';
import type { Symmetric } from './symmetric.js';

/**
 * The sizes that tiny pivots are given, tried in turn. Among entries of about 1, √ε balances the perturbation against
 * element growth. An ill-conditioned matrix needs a smaller perturbation.
 */
const REPLACEMENTS = [1e-8, 1e-12];
const MOST_STEPS = 40;
/** A random vector's component along a given direction is smaller than this with about this probability. */
const UNLIKELY_PART = 1e-10;
/** A row whose terms are below this fraction of the largest entry of x is only rounding. */
const ROUNDED_SHARE = 1000 * Number.EPSILON;
/** The largest acceptable ‖residual‖∞ / ‖x‖∞. */
const WORST_ERROR = 1e-13;
/**
 * If refinement contracts by this factor, the determinant and inverse of F serve for A. Otherwise a small A is factored
 * as a dense matrix.
 */
const EXACT_RATE = 1e-11;
/** The same for an A that is too large for that, where six digits must do. */
const USABLE_RATE = 1e-6;

type Failure = 'singular' | 'unstable';

/** residual = b − A·x. Returns the componentwise backward error, or NaN. */
function findResidual({ form, value }: Symmetric, b: Float64Array, x: Float64Array, residual: Float64Array): number {
  const { columns, columnStarts, row } = form.pattern;
  // A row whose own terms are only rounding is measured against ‖x‖∞ instead (Arioli, Demmel and Duff, 1989).
  const largest = maxAbs(x);
  let error = 0;
  for (let j = 0; j < columns; j++) {
    let sum = b[j];
    let size = Math.abs(sum);
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) {
      sum -= value[at] * x[row[at]];
      size += Math.abs(value[at] * x[row[at]]);
    }
    residual[j] = sum;
    if (sum !== 0) error = Math.max(error, Math.abs(sum) / (size > ROUNDED_SHARE * largest ? size : largest));
  }
  return error;
}

/**
 * Refines a random vector towards the solution of A·x = 0. If that takes it to 0, then I − F⁻¹·A contracts, no matrix
 * between A and F is singular, and so they have the same inertia. Returns the worst contraction factor, or the reason
 * for failure.
 */
function probe(A: Symmetric, factors: SparseFactors, level: number): number | Failure {
  const n = A.form.diagonal.length;
  const [x, none, residual] = [new Float64Array(n).map((_, i) => scatter(i)), new Float64Array(n), new Float64Array(n)];
  if (!(smallestEigenvalue(factors, new Float64Array(n).fill(1), residual) > level)) x.set(residual);
  let slowest = 0;
  for (let step = 0, left = 1; step < MOST_STEPS; step++) {
    scaleInto(x, 1 / norm(x), x);
    findResidual(A, none, x, residual);
    if (norm(residual) <= level) return 'singular';
    factors.solve(residual);
    addScaled(x, x, 1, residual);
    const rate = norm(x);
    if (!(rate < Infinity)) break;
    // The first vector is spread over all n directions, so its contraction is understated by about √n.
    slowest = Math.max(slowest, step === 0 ? rate * Math.sqrt(n) : rate);
    left *= rate;
    if (left * Math.sqrt(n) < UNLIKELY_PART) return slowest;
  }
  return 'unstable';
}

function unstableError(n: number, what: string): RangeError {
  return new RangeError(
    `${what}: A is indefinite and too ill-conditioned to factor without pivoting, ` +
      `and with ${n} rows it is too large for the dense fallback, whose limit is ${LARGEST_DENSE_ORDER}`,
  );
}

class RefinedSolver implements SparseSolver {
  readonly inertia: Inertia;
  private dense: SparseSolver | undefined;

  /** @param scaled - S·A·S, which the factors are of. */
  constructor(
    private readonly backend: Backend,
    private readonly A: Symmetric,
    private readonly scaled: Scaled,
    private readonly factors: SparseFactors,
    private readonly rate: number,
  ) {
    let negative = 0;
    visitPivots(this.analysis(), factors, (pivot) => {
      if (pivot < 0) negative++;
    });
    this.inertia = { positive: scaled.S.length - negative, negative, zero: 0 };
  }

  solve(b: Float64Array): void {
    const { scaled, factors } = this;
    const { S } = scaled;
    const wanted = b.map((entry, i) => entry * S[i]);
    const [x, residual] = [new Float64Array(b.length), wanted.slice()];
    let isSettled = false;
    for (let step = 0, last = Infinity; step < MOST_STEPS; step++) {
      factors.solve(residual);
      addScaled(x, x, 1, residual);
      const error = findResidual(scaled, wanted, x, residual);
      // A solution that has overflowed counts too: the caller then scales b down.
      isSettled = !(maxAbs(residual) > WORST_ERROR * maxAbs(x));
      if (isSettled && !(error > Number.EPSILON && error < last / 2)) break;
      last = error;
    }
    if (!isSettled) this.denseFallback('refinement of the solution does not converge').solve(b);
    else for (let i = 0; i < b.length; i++) b[i] = x[i] * S[i];
  }

  logAbsDet(): number {
    if (!this.isNearEnough()) return this.denseFallback('the determinant is not known to six digits').logAbsDet();
    const product = new LongProduct();
    const { S } = this.scaled;
    for (let k = 0; k < 2 * S.length; k++) product.multiply(1 / S[k >> 1]);
    return logOfPivots(this.analysis(), this.factors, product);
  }

  inverseDiagonal(): Float64Array {
    const { backend, factors } = this;
    const { S } = this.scaled;
    if (!this.isNearEnough()) return this.denseFallback('the inverse is not known to six digits').inverseDiagonal();
    return selectInverseDiagonal(backend, this.analysis(), factors).map((entry, i) => entry * S[i] * S[i]);
  }

  keep(): void {
    this.factors.keep();
  }

  private analysis(): Analysis {
    return this.A.form.analysis(this.backend, 'A');
  }

  private isNearEnough(): boolean {
    return this.rate <= (this.scaled.S.length > LARGEST_DENSE_ORDER ? USABLE_RATE : EXACT_RATE);
  }

  private denseFallback(what: string): SparseSolver {
    const n = this.scaled.S.length;
    if (n > LARGEST_DENSE_ORDER) throw unstableError(n, what);
    this.keep();
    this.dense ??= factorDensely(this.backend, this.A);
    return this.dense;
  }
}

function factorScaled(backend: Backend, A: Symmetric, scaled: Scaled): SparseSolver | Failure {
  const analysis = A.form.analysis(backend, 'A');
  // Replaced pivots get the sign opposite to the trace, which makes a saddle-point matrix quasi-definite.
  const sign = A.form.diagonal.reduce((sum, at) => sum + scaled.value[at], 0) < 0 ? 1 : -1;
  for (const replacement of REPLACEMENTS) {
    const factors = factorSparse(backend, analysis, scaled.value, sign * replacement);
    const rate = probe(scaled, factors, roundingLevelOf(analysis));
    if (typeof rate === 'number') return new RefinedSolver(backend, A, scaled, factors, rate);
    if (rate === 'singular') return rate;
  }
  return 'unstable';
}

function factorWithoutPivoting(backend: Backend, A: Symmetric): SparseSolver | Failure {
  const definite = factorSparseDefinite(backend, A, 'A');
  if ('solve' in definite) return definite;
  if (definite.isSingular) return 'singular';
  const first = factorScaled(backend, A, equilibrate(A, true));
  if (typeof first !== 'string') return first;
  // A diagonal entry that is only rounding, or a regularization, may have misled that scaling.
  const second = factorScaled(backend, A, equilibrate(A, false));
  return typeof second === 'string' ? first : second;
}

/**
 * Factors any symmetric matrix. A small one that is singular, or needs pivoting, is factored as a dense matrix, and a
 * large one throws.
 */
export function factorSparseSymmetric(backend: Backend, A: Symmetric): SparseSolver {
  const solver = factorWithoutPivoting(backend, A);
  if (typeof solver !== 'string') return solver;
  const n = A.form.diagonal.length;
  if (n <= LARGEST_DENSE_ORDER) return factorDensely(backend, A);
  if (solver === 'unstable') throw unstableError(n, 'refinement does not converge');
  throw new SingularMatrixError(
    'A is singular to working precision; if it is a stiffness matrix, check that every part of the mesh is supported',
  );
}
