// The fallback for a square matrix on which plain elimination was unstable or ill-conditioned. It balances the matrix,
// and uses QR if elimination is still unstable.

import { checkFinite } from '../../input/matrix.js';
import type { Backend } from '../../kernels/backend.js';
import { factorLu } from '../../kernels/general/elimination.js';
import type { LuFactors } from '../../kernels/general/lu-factors.js';
import { subtractProduct } from '../../kernels/symmetric/residual.js';
import { addScaled } from '../../vectors.js';
import { balance } from '../balance.js';
import { applyScaling } from '../diagonal-scaling.js';
import { checkOverflow } from '../overflow.js';
import { moveRows, scaleRows } from '../rows.js';
import { type Attempt, attemptInverse, attemptSolve, solveWith } from './elimination.js';
import { solveByQr } from './least-squares.js';
import { isNonsingular } from './regularity.js';

/**
 * A matched entry is the pivot unless another is this many times as large. That preference makes the pivots, and so the
 * result, independent of scaling.
 */
const MATCHED_PIVOT_WEIGHT = 8;

/** M = Q·diag(row)·A·diag(column), where row i of Q picks row `rowOf[i]`: the matched entries are M's diagonal. */
export class BalancedSystem {
  private lu: LuFactors | undefined;
  private isKnownNonsingular = false;

  private constructor(
    private readonly backend: Backend,
    private readonly n: number,
    readonly M: Float64Array,
    readonly row: Float64Array,
    readonly column: Float64Array,
    readonly rowOf: Int32Array,
  ) {}

  /** Undefined if A is structurally singular. Throws if A is not finite. */
  static of(backend: Backend, A: Float64Array, n: number): BalancedSystem | undefined {
    checkFinite(A, 'A', n);
    const { row, column, rowOf } = balance(A, n);
    if (rowOf.includes(-1)) return undefined;
    const M = applyScaling(new Float64Array(n * n), A, row, column);
    moveRows(M, n, (i) => rowOf[i], true);
    return new BalancedSystem(backend, n, M, row, column, rowOf);
  }

  /** The LU factors of M. */
  get factors(): LuFactors {
    this.lu ??= factorLu(this.backend, this.M, this.n, MATCHED_PIVOT_WEIGHT);
    return this.lu;
  }

  /** Solves M·X = B by elimination. Undefined if A is singular. */
  attempt(B: Float64Array, columns: number): Attempt | undefined {
    const attempt = attemptSolve(this.backend, this.M, this.n, B, columns, (X, width) =>
      solveWith(this.factors, X, width),
    );
    // The inverse is computed only to test for singularity, so that `solve` and `inverse` refuse the same matrices.
    this.isKnownNonsingular ||= attempt.isFinal || this.invertM() !== undefined;
    return this.isKnownNonsingular ? attempt : undefined;
  }

  /** B = A⁻¹·B. Returns false, with B overwritten, if A is singular. */
  solve(B: Float64Array, columns: number): boolean {
    const { backend, M, n } = this;
    scaleRows(B, columns, this.row);
    moveRows(B, columns, (i) => this.rowOf[i], true);
    const attempt = this.attempt(B, columns);
    if (!attempt) return false;
    const X = attempt.isStable ? attempt.X : solveByQr(backend, M, n, B, columns);

    // One step of refinement makes the residual small row by row, and so small for A as well as for M.
    subtractProduct(backend, B, M, n, X, columns);
    if (attempt.isStable) solveWith(this.factors, B, columns);
    else B.set(solveByQr(backend, M, n, B, columns));
    addScaled(B, X, 1, B);
    scaleRows(B, columns, this.column);
    return true;
  }

  /** A⁻¹, or undefined if A is singular. */
  inverse(): Float64Array | undefined {
    const { n, rowOf } = this;
    const inverse = this.invertM();
    if (!inverse) return undefined;
    const row = new Float64Array(n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) row[rowOf[j]] = inverse[i * n + j];
      inverse.set(row, i * n);
    }
    return checkOverflow(applyScaling(inverse, inverse, this.column, this.row), 'the inverse');
  }

  private invertM(): Float64Array | undefined {
    const { backend, M, n } = this;
    const attempt = attemptInverse(backend, M, n, MATCHED_PIVOT_WEIGHT);
    const identity = (): Float64Array => M.map((_, k) => Number(k % (n + 1) === 0));
    const inverse = attempt?.isStable ? attempt.X : solveByQr(backend, M, n, identity(), n);
    return isNonsingular(M, inverse, n) ? inverse : undefined;
  }
}
