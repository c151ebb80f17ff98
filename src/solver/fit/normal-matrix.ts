import type { Backend } from '../../kernels/backend.js';
import type { Curvature } from '../../matrix/curvature/curvature.js';
import { DenseCurvature } from '../../matrix/curvature/dense.js';
import { TriangularCurvature } from '../../matrix/curvature/triangular.js';
import { mapOf, zeros } from '../../pool.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import { addScaled, dot, norm, scaleInto } from '../../vectors.js';

/** With unit columns, JᵀJ keeps half its digits down to this eigenvalue. */
const SMALLEST_EIGENVALUE = 1e-8;
/** A column that is this many errors away from the others leaves standard errors right to 10%. */
const ERROR_MARGIN = 30;
/** It is dependent if it is less than this many errors away. In between, it can guide steps. */
const DEPENDENT = 4;

/** Columns that come nearer to each other than this, as a share of their length, are ill-conditioned. */
export const ILL_CONDITIONED = 1e-5;
/** A variance that the data determine changes by less than this factor between two multiples of the errors. */
const STEADY = 1.2;

export interface Inverse {
  readonly columns: Float64Array[];
  /** Whether the parameter's entries stand clear of the errors of J. */
  readonly isDetermined: boolean[];
  /** The columns of an F with F·Fᵀ equal to the inverse. There are as many as J has rank. */
  readonly root: Float64Array[];
}

/**
 * JᵀJ in the form that it needs: multiplied out where that loses little, which is faster, and otherwise as the R of J.
 */
export class NormalMatrix {
  H: Curvature;
  /** The parameters whose columns are combinations of earlier ones, to within their errors. */
  dependent: number[] = [];
  /** As many moves that change no residual. */
  nullVectors: Float64Array[] = [];
  /** Of the other columns, the least distance from those before, as a share of the column's length. */
  leastPivot = 1;
  /** Multiplied out, whatever the form of H. */
  readonly gram: Float64Array;
  private readonly dense: DenseCurvature;
  private triangular: TriangularCurvature | undefined;
  private readonly added: Float64Array;
  /** Each column's greatest length so far, by which steps are measured (Moré, 1978). */
  private readonly longest: Float64Array;

  constructor(
    private readonly backend: Backend,
    private readonly J: Jacobian,
    /** The user's units for a step, if there are any. */
    private readonly scales: Float64Array | undefined,
  ) {
    this.H = this.dense = new DenseCurvature(backend, J.n);
    this.gram = zeros(J.n * J.n);
    this.added = zeros(J.n);
    this.longest = zeros(J.n);
  }

  /** Takes J's entries, which may have been weighted. Only parameters whose entry of `held` is 0 are examined. */
  load(entries: Float64Array, held: Float64Array): void {
    const { J, dense, added } = this;
    this.backend.gram(entries, J.m, J.n, this.gram);
    dense.load(this.gram);
    this.H = dense;
    for (let i = 0; i < J.n; i++) this.longest[i] = Math.max(this.longest[i], Math.sqrt(dense.diagonal[i]));
    this.dependent = [];
    this.nullVectors = [];
    this.leastPivot = 1;
    for (let i = 0; i < J.n; i++)
      added[i] = -Math.max(SMALLEST_EIGENVALUE * dense.diagonal[i], (ERROR_MARGIN * this.errorOf(i)) ** 2);
    if (dense.factor(held, added) < 0) return;
    this.H = this.triangular ??= new TriangularCurvature(this.backend, J.n);
    this.triangular.load(entries, J.m);
    this.findDependent(this.triangular, held);
    if (this.dependent.length > 0) this.closeNullSpace(this.triangular, held);
  }

  /** Whether every column stands well apart from the others. */
  isWellConditioned(): boolean {
    return this.dependent.length === 0 && this.leastPivot >= ILL_CONDITIONED;
  }

  /** Held parameters count as independent. */
  rank(): number {
    let rank = -this.dependent.length;
    for (let i = 0; i < this.J.n; i++) if (this.J.norms[i] > 0) rank++;
    return rank;
  }

  /** The relative error that the columns' errors cause in what is solved with H, or about that. */
  magnifiedError(held: Float64Array): number {
    const variances = this.inverseColumns(held, 0).map((column, i) => column[i] * this.errorOf(i) ** 2);
    return Math.sqrt(variances.reduce((sum, variance) => sum + variance, 0));
  }

  /** The inverse on the free parameters, without the dependent ones. It ends the use of H as a model. */
  invert(held: Float64Array): Inverse {
    const { triangular } = this;
    if (this.H === triangular) {
      triangular.stiffen([]);
      for (const i of this.dependent) triangular.pinned[i] = 1;
    }
    const columns = this.inverseColumns(held, 0);
    const isFree = columns.map((column, i) => column[i] > 0);
    if (this.H !== triangular) return { columns, isDetermined: isFree, root: this.choleskyOf(columns, isFree) };
    const root = triangular.inverseRoot();
    triangular.pinned.fill(0);
    // The variance of a parameter with a share in a null vector is set by the errors alone, and follows their multiple.
    const [loose, tight] = [ERROR_MARGIN / 10, ERROR_MARGIN / 3].map((multiple) => this.inverseColumns(held, multiple));
    return { columns, isDetermined: isFree.map((own, i) => own && loose[i][i] < STEADY * tight[i][i]), root };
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

  /** The length of a weighted column's error. */
  private errorOf(i: number): number {
    const { errors, norms } = this.J;
    return norms[i] > 0 ? (errors[i] / norms[i]) * Math.sqrt(this.H.diagonal[i]) : 0;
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
    const longest = this.scales ? mapOf(this.scales, (scale) => 1 / scale) : this.longest;
    H.factor(held, this.added.fill(0));
    this.nullVectors = this.dependent.map((j) => H.nullVector(j));
    const basis: Float64Array[] = [];
    for (const z of this.nullVectors) {
      const v = z.map((entry, i) => entry * longest[i]);
      for (const other of basis) addScaled(v, v, -dot(v, other), other);
      scaleInto(v, 1 / norm(v), v);
      basis.push(v);
    }
    const perColumn = H.diagonal.map((squares) => (squares > 0 ? 1 / Math.sqrt(squares) : 0));
    for (const v of basis) {
      for (let i = 0; i < v.length; i++) v[i] *= longest[i];
      // A row that is no longer than the columns takes no digits from them.
      scaleInto(v, 1 / norm(v, perColumn), v);
    }
    H.stiffen(basis);
    H.pinned.fill(0);
    H.factor(held, this.added);
    this.leastPivot = H.pivots().reduce((least, pivot, i) => Math.min(least, pivot * perColumn[i] || 1), 1);
  }
}
