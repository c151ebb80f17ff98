import type { Curvature } from '../../matrix/curvature/curvature.js';
import { mapOf, zeros } from '../../pool.js';
import type { Inverse } from './inverse.js';

/**
 * If a column's distance from the span of the others is this many times its error, standard errors are right to 10%.
 */
export const ERROR_MARGIN = 30;
/** A column is dependent if that distance is below this many times its error. Above it, it is good enough for steps. */
export const DEPENDENT = 4;
/** J is ill-conditioned if a column's distance from the span of the others is below this fraction of its norm. */
export const ILL_CONDITIONED = 1e-5;

/** JᵀJ in some form, and what it shows of the rank of J. */
export interface NormalMatrix {
  readonly H: Curvature;
  /** The parameters whose columns are combinations of others, to within their errors. */
  readonly dependent: number[];
  /** Vectors in the null space of J. Together they involve every parameter that any null vector does. */
  readonly nullVectors: Float64Array[];
  /** The least distance of an independent column from the span of those before it, as a fraction of its norm. */
  readonly leastPivot: number;
  /** Whether its form cannot keep the digits that steps need. */
  readonly isLost: boolean;
  /** Takes J's entries, which may have been weighted. Only parameters whose entry of `held` is 0 are examined. */
  load(entries: Float64Array, held: Float64Array): void;
  /** Held parameters count as independent. */
  rank(): number;
  /** Whether the rank may be less than J's shape allows. */
  isDeficient(): boolean;
  /** Whether J is clearly of full rank. */
  isWellConditioned(): boolean;
  /** An estimate of the relative error that the columns' errors cause in a solve with H. */
  magnifiedError(held: Float64Array): number;
  /** The inverse on the free parameters, without the dependent ones. It ends the use of H as a model. */
  invert(held: Float64Array): Inverse;
}

/** The norm that selects the shortest step where J has a null space. */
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
