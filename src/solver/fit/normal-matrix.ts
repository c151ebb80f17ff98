import type { Curvature } from '../../matrix/curvature/curvature.js';
import { mapOf, zeros } from '../../pool.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import type { Inverse } from './inverse.js';

/** A column that is this many errors away from the others leaves standard errors right to 10%. */
export const ERROR_MARGIN = 30;
/** It is dependent if it is less than this many errors away. In between, it can guide steps. */
export const DEPENDENT = 4;
/** Columns that come nearer to each other than this, as a share of their length, are ill-conditioned. */
export const ILL_CONDITIONED = 1e-5;

/** JᵀJ in some form, and what it shows of the rank of J. */
export abstract class NormalMatrix {
  abstract readonly H: Curvature;
  /** The parameters whose columns are combinations of others, to within their errors. */
  dependent: number[] = [];
  /** Moves that change no residual. A mix of them moves every parameter that any such move does. */
  nullVectors: Float64Array[] = [];
  /** Of the other columns, the least distance from those before, as a share of the column's length. */
  leastPivot = 1;
  /** The weight of each parameter in the length of a step: by default its column's greatest length so far (Moré, 1978). */
  protected readonly metric: Float64Array;

  constructor(
    protected readonly J: Jacobian,
    /** The user's units for a step, if there are any. */
    private readonly scales: Float64Array | undefined,
  ) {
    this.metric = scales ? mapOf(scales, (scale) => 1 / scale) : zeros(J.n);
  }

  /** Takes J's entries, which may have been weighted. Only parameters whose entry of `held` is 0 are examined. */
  abstract load(entries: Float64Array, held: Float64Array): void;

  /** The relative error that the columns' errors cause in what is solved with H, or about that. */
  abstract magnifiedError(held: Float64Array): number;

  /** The inverse on the free parameters, without the dependent ones. It ends the use of H as a model. */
  abstract invert(held: Float64Array): Inverse;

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

  /** Forgets what the last J showed, now that H has the next. */
  protected renew(): void {
    const { metric, H } = this;
    for (let i = 0; !this.scales && i < metric.length; i++) metric[i] = Math.max(metric[i], Math.sqrt(H.diagonal[i]));
    this.dependent = [];
    this.nullVectors = [];
    this.leastPivot = 1;
  }

  /** The length of a weighted column's error. */
  protected errorOf(i: number): number {
    const { errors, norms } = this.J;
    return norms[i] > 0 ? (errors[i] / norms[i]) * Math.sqrt(this.H.diagonal[i]) : 0;
  }
}
