import { WideCurvature } from '../../matrix/curvature/wide.js';
import type { RowSpace } from '../../matrix/row-space.js';
import { zeros } from '../../pool.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import { dot } from '../../vectors.js';
import type { Inverse } from './inverse.js';
import { DEPENDENT, type NormalMatrix, type StepMetric } from './normal-matrix.js';

/** With unit rows, J·Jᵀ leaves a step four digits down to this eigenvalue. */
const SMALLEST_EIGENVALUE = 1e-12;

/**
 * For fewer residuals than parameters. Steps need only J·Jᵀ, so the larger JᵀJ is not made until the rows prove
 * dependent, or someone asks about the columns.
 */
export class WideNormal implements NormalMatrix {
  readonly H: WideCurvature;
  private readonly held: Float64Array;
  private readonly noShift: Float64Array;
  /** The rank of the free columns, or undefined if their rows are dependent. */
  private rowRank: number | undefined;
  private tall: NormalMatrix | undefined;
  private isTallCurrent = false;

  constructor(
    private readonly J: Jacobian,
    /** The array that `rows` reads. */
    private readonly entries: Float64Array,
    rows: RowSpace,
    private readonly metric: StepMetric,
    private readonly makeTall: () => NormalMatrix,
  ) {
    this.H = new WideCurvature(rows, metric.weights, () => this.byColumns().H);
    this.held = zeros(J.n);
    this.noShift = zeros(J.n);
  }

  get dependent(): number[] {
    return this.byColumns().dependent;
  }

  get nullVectors(): Float64Array[] {
    return this.byColumns().nullVectors;
  }

  get leastPivot(): number {
    return this.byColumns().leastPivot;
  }

  get isLost(): boolean {
    return this.rowRank === undefined && this.byColumns().isLost;
  }

  load(entries: Float64Array, held: Float64Array): void {
    const { J, H } = this;
    this.entries.set(entries);
    this.held.set(held);
    this.isTallCurrent = false;
    let error = 0;
    for (let i = 0; i < J.n; i++) {
      const column = entries === J.entries ? undefined : entries.subarray(J.startOf(i), J.startOf(i + 1));
      H.diagonal[i] = column ? dot(column, column) : J.norms[i] ** 2;
      if (J.norms[i] > 0) error += (J.errors[i] / J.norms[i]) ** 2 / J.n;
    }
    this.metric.follow(H);
    H.level = Math.max(SMALLEST_EIGENVALUE, DEPENDENT ** 2 * error);
    H.forget();
    H.factorRows(held, this.noShift);
    this.rowRank = H.rank;
  }

  rank(): number {
    const { rowRank, held, J } = this;
    return rowRank === undefined ? this.byColumns().rank() : rowRank + J.countNonzero(held);
  }

  isDeficient(): boolean {
    return this.rowRank === undefined && this.byColumns().isDeficient();
  }

  isWellConditioned(): boolean {
    return !this.isTallCurrent || this.rowRank !== undefined || this.byColumns().isWellConditioned();
  }

  magnifiedError(held: Float64Array): number {
    return this.byColumns().magnifiedError(held);
  }

  invert(held: Float64Array): Inverse {
    return this.byColumns().invert(held);
  }

  private byColumns(): NormalMatrix {
    this.tall ??= this.makeTall();
    if (!this.isTallCurrent) this.tall.load(this.entries, this.held);
    this.isTallCurrent = true;
    return this.tall;
  }
}
