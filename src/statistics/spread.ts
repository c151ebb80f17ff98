// How the residuals' spread turns into the parameters' covariance, under each loss.

import type { Loss } from '../problem/loss.js';
import { dot } from '../vectors.js';

/** The median of |r|, for normal residuals of deviation 1. */
const NORMAL_MEDIAN = 0.6745;
/** Residuals beyond this many deviations are outliers: a normal one is that large once in 16,000. */
const OUTLIER = 4;
/** The customary power of the number of points in a density's bandwidth. */
const BANDWIDTH_POWER = -1 / 5;

export interface Spread {
  /** What multiplies (JᵀWJ)⁻¹ to give the covariance, where W holds the weights ψ(r) / r. */
  readonly factor: number;
  /** Of a residual that is no outlier. */
  readonly variance: number;
}

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/**
 * The sandwich Σψ² / dof / (mean ψ′)² of Huber (1981), where ψ is the loss's slope. A lossScale far below the noise
 * leaves few residuals where ψ′ is not 0, so it is widened to a bandwidth, as for quantiles (Powell, 1991).
 */
function robustSpread(loss: Loss, residuals: Float64Array, rank: number): Spread {
  const m = residuals.length;
  // The fit can make `rank` residuals vanish, so those say nothing of the noise.
  const sizes = residuals.map(Math.abs).sort();
  const deviation = sizes[(m + rank) >> 1] / NORMAL_MEDIAN;
  const inliers = sizes.filter((size) => size <= OUTLIER * deviation);
  const variance = dot(inliers, inliers) / (inliers.length - rank);

  const wide = loss.noNarrowerThan(deviation * m ** BANDWIDTH_POWER);
  const curvature = mean(residuals.map((r) => wide.curvatureWeight(r, -Infinity)));
  const slopes = wide.slopes(residuals);
  const weight = mean(residuals.map((r) => loss.curvatureWeight(r, 1)));
  return { factor: curvature > 0 ? (weight * dot(slopes, slopes)) / (m - rank) / curvature ** 2 : Infinity, variance };
}

/** With `isAbsolute` the variance is known to be 1, and the residuals only tell what a robust loss costs in precision. */
export function spreadOf(loss: Loss, residuals: Float64Array, rank: number, isAbsolute: boolean): Spread {
  const spare = residuals.length - rank;
  if (loss.isLinear || spare <= 0) {
    const variance = isAbsolute ? 1 : spare > 0 ? (2 * loss.cost(residuals)) / spare : Infinity;
    return { factor: variance, variance };
  }
  const spread = robustSpread(loss, residuals, rank);
  return isAbsolute ? { factor: spread.variance > 0 ? spread.factor / spread.variance : 1, variance: 1 } : spread;
}
