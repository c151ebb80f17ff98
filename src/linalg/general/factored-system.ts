// The elimination of `solve`, with its factors kept. Each solution is still checked, so A is kept too.
import type { Backend } from '../../kernels/backend.js';
import { factorLu } from '../../kernels/general/elimination.js';
import type { LuFactors } from '../../kernels/general/lu-factors.js';
import { triangularize } from '../../kernels/general/qr.js';
import { rowMajor } from '../../kernels/strided.js';
import { zeros } from '../../pool.js';
import { maxAbs } from '../../vectors.js';
import { diagonalOf } from '../diagonal-scaling.js';
import { estimateNorm, scaledProduct } from '../norm-estimate.js';
import { moveRows, scaleRows } from '../rows.js';
import { BalancedSystem } from './balanced-system.js';
import { type Attempt, attemptSolve, solveWith } from './elimination.js';
import { SignedProduct } from './signed-product.js';

export class FactoredSystem {
  /** Undefined if A is singular to working precision. */
  readonly determinant: SignedProduct | undefined;
  /** The factors of the unscaled A, if they passed their check. */
  private readonly plain: LuFactors | undefined;
  private balanced: BalancedSystem | undefined;

  /** Throws if A is not finite. */
  constructor(
    readonly backend: Backend,
    readonly A: Float64Array,
    readonly n: number,
  ) {
    const factors = factorLu(backend, A, n, 1);
    if (n === 0 || this.attempt(factors, zeros(0), 0).isFinal) {
      this.plain = factors;
      this.determinant = new SignedProduct().times(factors.pivots).permuted(factors.permutation);
    } else {
      this.balanced = BalancedSystem.of(backend, A, n);
      this.determinant = this.balanced && this.determinantOf(this.balanced);
    }
  }

  /** B = A⁻¹·B. Returns false, with B overwritten, if A is singular. */
  solve(B: Float64Array, columns: number): boolean {
    if (!this.determinant) return false;
    if (B.length === 0) return true;
    const plain = this.plain && this.attempt(this.plain, B, columns);
    if (plain?.isFinal) {
      B.set(plain.X);
      return true;
    }
    this.balanced ??= BalancedSystem.of(this.backend, this.A, this.n);
    return this.balanced?.solve(B, columns) ?? false;
  }

  /** An estimate of 1 / (‖A‖₁·‖A⁻¹‖₁). Both norms are taken of A divided by its largest entry, so neither overflows. */
  rcond(): number {
    const { A, n } = this;
    if (!this.determinant) return 0;
    const size = maxAbs(A);
    const sums = zeros(n);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) sums[j] += Math.abs(A[i * n + j]) / size;
    const solve = scaledProduct((x) => this.solve(x, 1), Math.sqrt(size));
    const solveTransposed = scaledProduct((x) => this.solveTransposed(x), Math.sqrt(size));
    return Math.min(1, 1 / (maxAbs(sums) * estimateNorm(solve, n, solveTransposed))) || 0;
  }

  /** x = A⁻ᵀ·x, without a check: it only steers the estimate. */
  private solveTransposed(x: Float64Array): void {
    const balanced = this.plain ? undefined : this.balanced;
    const factors = this.plain ?? balanced?.factors;
    if (!factors) return;
    if (balanced) scaleRows(x, 1, balanced.column);
    moveRows(x, 1, (i) => factors.permutation[i], true);
    factors.solveTransposed(x);
    if (!balanced) return;
    moveRows(x, 1, (i) => balanced.rowOf[i], false);
    scaleRows(x, 1, balanced.row);
  }

  private attempt(factors: LuFactors, B: Float64Array, columns: number): Attempt {
    return attemptSolve(this.backend, this.A, this.n, B, columns, (X, width) => solveWith(factors, X, width));
  }

  private determinantOf(balanced: BalancedSystem): SignedProduct | undefined {
    const { backend, n } = this;
    const attempt = balanced.attempt(zeros(0), 0);
    if (!attempt) return undefined;
    const product = new SignedProduct().over(balanced.row).over(balanced.column).permuted(balanced.rowOf);
    if (attempt.isStable) return product.times(balanced.factors.pivots).permuted(balanced.factors.permutation);
    const R = zeros(n * n);
    const reflections = triangularize(backend, rowMajor(balanced.M, n, n), rowMajor(zeros(0), n, 0), R, zeros(0));
    return product.times(diagonalOf(R, n)).negated(reflections);
  }
}
