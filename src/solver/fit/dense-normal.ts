import type { Backend } from '../../kernels/backend.js';
import type { Curvature } from '../../matrix/curvature/curvature.js';
import { DenseCurvature } from '../../matrix/curvature/dense.js';
import { TriangularCurvature } from '../../matrix/curvature/triangular.js';
import { zeros } from '../../pool.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import { norm, orthonormalize, scaleInto } from '../../vectors.js';
import { ColumnNormal } from './column-normal.js';
import { type Inverse, wholeInverse } from './inverse.js';
import { DEPENDENT, ERROR_MARGIN, type StepMetric } from './normal-matrix.js';

/** With unit columns, JᵀJ keeps half its digits down to this eigenvalue. */
const SMALLEST_EIGENVALUE = 1e-8;
/** A parameter is determined if its variance changes by less than this factor between two levels of regularisation. */
const STEADY = 1.2;

/** Forms JᵀJ explicitly where it is well conditioned, which is faster, and otherwise uses the R of J's QR factors. */
export class DenseNormal extends ColumnNormal {
  H: Curvature;
  /** The explicit JᵀJ, whatever the form of H. */
  readonly gram: Float64Array;
  private readonly dense: DenseCurvature;
  private triangular: TriangularCurvature | undefined;
  private readonly added: Float64Array;

  constructor(
    private readonly backend: Backend,
    J: Jacobian,
    metric: StepMetric,
  ) {
    super(J, metric);
    this.H = this.dense = new DenseCurvature(backend, J.n);
    this.gram = zeros(J.n * J.n);
    this.added = zeros(J.n);
  }

  load(entries: Float64Array, held: Float64Array): void {
    const { J, dense, added } = this;
    this.backend.gram(entries, J.m, J.n, this.gram);
    dense.load(this.gram);
    this.H = dense;
    this.renew();
    for (let i = 0; i < J.n; i++)
      added[i] = -Math.max(SMALLEST_EIGENVALUE * dense.diagonal[i], (ERROR_MARGIN * this.errorOf(i)) ** 2);
    if (dense.factor(held, added) < 0) return;
    this.H = this.triangular ??= new TriangularCurvature(this.backend, J.n);
    this.triangular.load(entries, J.m);
    this.findDependent(this.triangular, held);
    if (this.dependent.length > 0) this.closeNullSpace(this.triangular, held);
  }

  magnifiedError(held: Float64Array): number {
    const variances = this.inverseColumns(held, 0).map((column, i) => column[i] * this.errorOf(i) ** 2);
    return Math.sqrt(variances.reduce((sum, variance) => sum + variance, 0));
  }

  invert(held: Float64Array): Inverse {
    const { triangular } = this;
    if (this.H === triangular) {
      triangular.stiffen([]);
      for (const i of this.dependent) triangular.pinned[i] = 1;
    }
    const columns = this.inverseColumns(held, 0);
    const isFree = columns.map((column, i) => column[i] > 0);
    if (this.H !== triangular) return wholeInverse(columns, isFree, this.choleskyOf(columns, isFree));
    const root = triangular.inverseRoot();
    triangular.pinned.fill(0);
    // If a null vector involves a parameter, its variance is set by the regularisation alone, and changes with it.
    const [loose, tight] = [ERROR_MARGIN / 10, ERROR_MARGIN / 3].map((multiple) => this.inverseColumns(held, multiple));
    const isDetermined = isFree.map((own, i) => own && loose[i][i] < STEADY * tight[i][i]);
    return wholeInverse(columns, isDetermined, root);
  }

  private choleskyOf(columns: Float64Array[], isFree: boolean[]): Float64Array[] {
    const { n } = this.J;
    const A = zeros(n * n);
    for (let i = 0; i < n; i++) {
      A.set(columns[i], i * n);
      if (!isFree[i]) A[i * n + i] = 1;
    }
    const factors = this.backend.workspace(n);
    factors.load(A);
    factors.factorDefinite();
    const root = columns.map((_, j) => {
      const column = zeros(n);
      column[j] = Math.sqrt(factors.entry(j, j));
      for (let i = j + 1; i < n; i++) column[i] = column[j] * factors.entry(i, j);
      return column;
    });
    return root.filter((_, j) => isFree[j]);
  }

  /** The columns of (H + diag(multiple·errors)²)⁻¹. */
  private inverseColumns(held: Float64Array, multiple: number): Float64Array[] {
    const { H, added } = this;
    for (let i = 0; i < added.length; i++) added[i] = (multiple * this.errorOf(i)) ** 2;
    H.factor(held, added);
    const columns: Float64Array[] = [];
    for (let i = 0; i < held.length; i++) {
      const column = zeros(held.length);
      column[i] = 1;
      H.solve(column, 1, column);
      columns.push(column);
    }
    return columns;
  }

  /**
   * Factors J stacked on two multiples of diag(column errors). The pivot of a dependent column grows with the multiple.
   * Its parameter is then pinned, or steps would follow the errors without limit.
   */
  private findDependent(H: TriangularCurvature, held: Float64Array): void {
    const pivotsAt = (multiple: number): Float64Array => {
      H.factor(
        held,
        this.added.map((_, i) => (multiple * this.errorOf(i)) ** 2),
      );
      return H.pivots();
    };
    // A pivot more than doubles between these two if it is below DEPENDENT times the column's error.
    const [loose, tight] = [pivotsAt(DEPENDENT / 6), pivotsAt((10 * DEPENDENT) / 6)];
    for (let i = 0; i < held.length; i++) {
      if (tight[i] > 2 * loose[i]) {
        this.dependent.push(i);
        H.pinned[i] = 1;
      } else if (loose[i] > 0) this.leastPivot = Math.min(this.leastPivot, loose[i] / Math.sqrt(H.diagonal[i]));
    }
  }

  /**
   * Adds curvature along the null space, which unlike the set of dependent columns does not depend on their order. Each
   * step then has minimum norm, and the least pivot measures the conditioning of the other columns.
   */
  private closeNullSpace(H: TriangularCurvature, held: Float64Array): void {
    const metric = this.metric.weights;
    H.factor(held, this.added.fill(0));
    this.nullVectors = this.dependent.map((j) => H.nullVector(j));
    const basis = orthonormalize(this.nullVectors, metric);
    const perColumn = H.diagonal.map((squares) => (squares > 0 ? 1 / Math.sqrt(squares) : 0));
    for (const v of basis) {
      for (let i = 0; i < v.length; i++) v[i] *= metric[i];
      // An added row that is no larger than the columns costs them no accuracy.
      scaleInto(v, 1 / norm(v, perColumn), v);
    }
    H.stiffen(basis);
    H.pinned.fill(0);
    H.factor(held, this.added);
    this.leastPivot = H.pivots().reduce((least, pivot, i) => Math.min(least, pivot * perColumn[i] || 1), 1);
  }
}
