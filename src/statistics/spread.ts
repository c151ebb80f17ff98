// How the residuals' spread turns into the parameters' covariance, under each loss.

import { zeros } from '../pool.js';
import type { Loss } from '../problem/loss.js';
import { dot } from '../vectors.js';

/** The median of |r|, for normal residuals of deviation 1. */
const NORMAL_MEDIAN = 0.6745;
/** Residuals beyond this many deviations are outliers: a normal one is that large once in 16,000. */
const OUTLIER = 4;
/** The customary exponent of the number of points in the bandwidth of a density estimate. */
const BANDWIDTH_POWER = -1 / 5;
/** The exponent of the number of points in the error of an estimate of a mode. */
const MODE_POWER = -1 / 3;
/** Nodes of the midpoint rule. They resolve the narrowest loss that a million points can have. */
const NODES = 1000;

interface Spread {
  /** What multiplies (JᵀWJ)⁻¹ to give the covariance, where W holds the weights ψ(r) / r. */
  readonly factor: number;
  /** The variance of a residual that is not an outlier. */
  readonly variance: number;
}

/**
 * The standard deviation of the residuals that are no outliers. A fit can make `rank` of them vanish, so those say
 * nothing.
 */
export function robustDeviation(residuals: Float64Array, rank: number): number {
  return residuals.map(Math.abs).sort()[(residuals.length + rank) >> 1] / NORMAL_MEDIAN || 0;
}

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/**
 * The sandwich variance for normal noise of this deviation. A narrow redescending loss picks out a cluster of
 * residuals, so their empirical sandwich is too small. The error stops growing once the loss is as narrow as the error
 * of a mode's estimate (Chernoff, 1964).
 */
function normalSandwich(loss: Loss, deviation: number, m: number): number {
  const nodes = zeros(NODES).map((_, k) => (OUTLIER * (k + 0.5)) / NODES);
  const slopes = loss.noNarrowerThan(deviation * m ** MODE_POWER).slopes(nodes.map((z) => deviation * z));
  const expect = (term: (slope: number, z: number) => number): number =>
    nodes.reduce((sum, z, k) => sum + Math.exp((-z * z) / 2) * term(slopes[k], z), 0);
  // For a normal law, the mean of ψ′ is that of ψ·z / deviation.
  return (expect((slope) => slope ** 2) * expect(() => 1)) / expect((slope, z) => (slope * z) / deviation) ** 2;
}

/**
 * The sandwich Σψ² / dof / (mean ψ′)² of Huber (1981), where ψ is the loss's slope. A lossScale far below the noise
 * leaves few residuals where ψ′ is not 0, so it is widened to a bandwidth, as for quantiles (Powell, 1991).
 */
function robustSpread(loss: Loss, residuals: Float64Array, rank: number): Spread {
  const m = residuals.length;
  const deviation = robustDeviation(residuals, rank);
  const inliers = residuals.filter((r) => Math.abs(r) <= OUTLIER * deviation);
  const variance = dot(inliers, inliers) / (inliers.length - rank);

  const wide = loss.noNarrowerThan(deviation * m ** BANDWIDTH_POWER);
  const curvature = mean(residuals.map((r) => wide.curvatureWeight(r, -Infinity)));
  const slopes = wide.slopes(residuals);
  const weight = mean(residuals.map((r) => loss.curvatureWeight(r, 1)));
  const sandwich = curvature > 0 ? dot(slopes, slopes) / (m - rank) / curvature ** 2 : Infinity;
  const least = loss.isRedescending && loss.scale < deviation ? normalSandwich(loss, deviation, m) : 0;
  return { factor: weight * Math.max(sandwich, least), variance };
}

/**
 * With `isAbsolute` the variance is known to be 1, and the residuals only tell what a robust loss costs in precision.
 */
export function spreadOf(loss: Loss, residuals: Float64Array, rank: number, isAbsolute: boolean): Spread {
  const spare = residuals.length - rank;
  if (loss.isLinear || spare <= 0) {
    const variance = isAbsolute ? 1 : spare > 0 ? (2 * loss.cost(residuals)) / spare : Infinity;
    return { factor: variance, variance };
  }
  const spread = robustSpread(loss, residuals, rank);
  return isAbsolute ? { factor: spread.variance > 0 ? spread.factor / spread.variance : 1, variance: 1 } : spread;
}
