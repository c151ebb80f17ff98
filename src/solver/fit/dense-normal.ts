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
/** A variance that the data determine changes by less than this factor between two multiples of the errors. */
const STEADY = 1.2;

/**
 * JᵀJ in the form that it needs: multiplied out where that loses little, which is faster, and otherwise as the R of J.
 */
export class DenseNormal extends ColumnNormal {
  H: Curvature;
  /** Multiplied out, whatever the form of H. */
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
    // The variance of a parameter with a share in a null vector is set by the errors alone, and follows their multiple.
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

  /** Those of (H + diag(multiple·errors)²)⁻¹. */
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
   * Stacks the columns on multiples of their errors: the pivot of a dependent column follows the multiple. That
   * parameter is then pinned, or steps would chase the errors without limit.
   */
  private findDependent(H: TriangularCurvature, held: Float64Array): void {
    const pivotsAt = (multiple: number): Float64Array => {
      H.factor(
        held,
        this.added.map((_, i) => (multiple * this.errorOf(i)) ** 2),
      );
      return H.pivots();
    };
    // A pivot doubles between these if it is below DEPENDENT errors.
    const [loose, tight] = [pivotsAt(DEPENDENT / 6), pivotsAt((10 * DEPENDENT) / 6)];
    for (let i = 0; i < held.length; i++) {
      if (tight[i] > 2 * loose[i]) {
        this.dependent.push(i);
        H.pinned[i] = 1;
      } else if (loose[i] > 0) this.leastPivot = Math.min(this.leastPivot, loose[i] / Math.sqrt(H.diagonal[i]));
    }
  }

  /**
   * Which columns are called dependent is an accident of their order, and the null space is not. Curvature along it makes
   * each step the shortest that does its work, and the least pivot a measure of the other columns.
   */
  private closeNullSpace(H: TriangularCurvature, held: Float64Array): void {
    const metric = this.metric.weights;
    H.factor(held, this.added.fill(0));
    this.nullVectors = this.dependent.map((j) => H.nullVector(j));
    const basis = orthonormalize(this.nullVectors, metric);
    const perColumn = H.diagonal.map((squares) => (squares > 0 ? 1 / Math.sqrt(squares) : 0));
    for (const v of basis) {
      for (let i = 0; i < v.length; i++) v[i] *= metric[i];
      // A row that is no longer than the columns takes no digits from them.
      scaleInto(v, 1 / norm(v, perColumn), v);
    }
    H.stiffen(basis);
    H.pinned.fill(0);
    H.factor(held, this.added);
    this.leastPivot = H.pivots().reduce((least, pivot, i) => Math.min(least, pivot * perColumn[i] || 1), 1);
  }
}
