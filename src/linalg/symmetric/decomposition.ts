import type { Backend, FullFactors } from '../../kernels/backend.js';
import { subtractProduct } from '../../kernels/symmetric/residual.js';
import { copyOf, zeros } from '../../pool.js';
import { addScaled, maxAbs } from '../../vectors.js';
import { applyScaling } from '../diagonal-scaling.js';
import { SingularMatrixError } from '../errors.js';
import { checkDiagonalOverflow, checkOverflow } from '../overflow.js';
import { scaleRows, solveFactored } from '../rows.js';
import { logAbsDeterminant } from './determinant.js';
import { largestPivot } from './pivots.js';
import { multiplyFactored, reciprocalCondition } from './rcond.js';

/** The diagonal of S, in powers of two. With the matrix S·A·S at hand, solutions are refined. */
export interface Scaling {
  readonly S: Float64Array;
  readonly SAS?: Float64Array;
}

/** A symmetric matrix A, seen through its factors or those of S·A·S. */
export class Decomposition {
  constructor(
    readonly backend: Backend,
    readonly factors: FullFactors,
    readonly n: number,
    readonly rank: number,
    readonly scaling?: Scaling,
  ) {}

  checkNonsingular(advice = ''): void {
    const { rank, n } = this;
    if (rank === n) return;
    throw new SingularMatrixError(`A is singular to working precision: its rank is ${rank} of ${n}${advice}`);
  }

  /** X = A⁻¹·X */
  solve(X: Float64Array, columns: number): undefined {
    const { backend, factors, n, scaling } = this;
    this.checkNonsingular();
    if (scaling) scaleRows(X, columns, scaling.S);
    const residual = scaling?.SAS && copyOf(X);
    solveFactored(factors, X, columns);
    if (residual && scaling.SAS) {
      // One step of refinement makes the residual small row by row, and so small for A as well as for S·A·S.
      subtractProduct(backend, residual, scaling.SAS, n, X, columns);
      solveFactored(factors, residual, columns);
      addScaled(X, X, 1, residual);
    }
    if (scaling) scaleRows(X, columns, scaling.S);
  }

  inverse(isDefinite: boolean): Float64Array {
    const { factors, n, scaling } = this;
    this.checkNonsingular();
    const inverse = factors.inverse();
    if (scaling) applyScaling(inverse, inverse, scaling.S, scaling.S);
    return isDefinite ? checkDiagonalOverflow(inverse, n) : checkOverflow(inverse, 'the inverse');
  }

  logAbsDet(): number {
    return this.rank < this.n ? -Infinity : logAbsDeterminant(this.factors, this.n, this.scaling?.S);
  }

  /** The diagonal of S⁻¹. */
  unscaling(): Float64Array {
    return this.scaling?.S.map((scale) => 1 / scale) ?? zeros(this.n).fill(1);
  }

  /** A itself, if S·A·S is at hand. */
  original(): Float64Array | undefined {
    const SAS = this.scaling?.SAS;
    return SAS && applyScaling(zeros(SAS.length), SAS, this.unscaling(), this.unscaling());
  }

  rcond(): number {
    const { backend, factors, n } = this;
    if (this.rank < n) return 0;
    const solve = (x: Float64Array): void => this.solve(x, 1);
    // The factors of a balanced matrix need not reproduce A accurately.
    const A = this.original();
    if (A) {
      const negativeProduct = (x: Float64Array): void => {
        const given = copyOf(x);
        subtractProduct(backend, x.fill(0), A, n, given, 1);
      };
      return reciprocalCondition(n, maxAbs(A), negativeProduct, solve);
    }
    const unscaling = this.unscaling();
    const multiply = (x: Float64Array): void => {
      scaleRows(x, 1, unscaling);
      multiplyFactored(factors, x);
      scaleRows(x, 1, unscaling);
    };
    return reciprocalCondition(n, largestPivot(factors, n) * maxAbs(unscaling) * maxAbs(unscaling), multiply, solve);
  }
}
