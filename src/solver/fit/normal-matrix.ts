import type { Curvature } from '../../matrix/curvature/curvature.js';
import { mapOf, zeros } from '../../pool.js';
import type { Inverse } from './inverse.js';

/** A column that is this many errors away from the others leaves standard errors right to 10%. */
export const ERROR_MARGIN = 30;
/** It is dependent if it is less than this many errors away. In between, it can guide steps. */
export const DEPENDENT = 4;
/** Columns that come nearer to each other than this, as a share of their length, are ill-conditioned. */
export const ILL_CONDITIONED = 1e-5;

/** JᵀJ in some form, and what it shows of the rank of J. */
export interface NormalMatrix {
  readonly H: Curvature;
  /** The parameters whose columns are combinations of others, to within their errors. */
  readonly dependent: number[];
  /** Moves that change no residual. A mix of them moves every parameter that any such move does. */
  readonly nullVectors: Float64Array[];
  /** Of the other columns, the least distance from those before, as a share of the column's length. */
  readonly leastPivot: number;
  /** Whether its form cannot keep the digits that steps need. */
  readonly isLost: boolean;
  /** Takes J's entries, which may have been weighted. Only parameters whose entry of `held` is 0 are examined. */
  load(entries: Float64Array, held: Float64Array): void;
  /** Held parameters count as independent. */
  rank(): number;
  /** Whether the rank may be less than J's shape allows. */
  isDeficient(): boolean;
  /** Whether it stands well clear of that. */
  isWellConditioned(): boolean;
  /** The relative error that the columns' errors cause in what is solved with H, or about that. */
  magnifiedError(held: Float64Array): number;
  /** The inverse on the free parameters, without the dependent ones. It ends the use of H as a model. */
  invert(held: Float64Array): Inverse;
}

/** How the length of a step is measured, where many steps would do the same. */
export class StepMetric {
  /** For each parameter: one over its scale, or else its column's greatest length so far (Moré, 1978). */
  readonly weights: Float64Array;

  constructor(
    n: number,
    private readonly scales: Float64Array | undefined,
  ) {
    this.weights = scales ? mapOf(scales, (scale) => 1 / scale) : zeros(n);
  }

  follow({ diagonal }: Curvature): void {
    const { weights } = this;
    for (let i = 0; !this.scales && i < weights.length; i++) weights[i] = Math.max(weights[i], Math.sqrt(diagonal[i]));
  }
}
