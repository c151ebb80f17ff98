import { describe, numberError } from '../../input/describe.js';
import { readOptions } from '../../input/options.js';
import { isList } from '../../input/vector.js';
import { twoSidedQuantile } from '../../statistics/quantile.js';
import type { IntervalOptions, SparseFitResult } from '../../types/fit.js';

const DEFAULT_LEVEL = 0.95;

export function checkFit(fit: SparseFitResult): void {
  if (fit?.errorModel && isList(fit.x) && isList(fit.standardErrors)) return;
  const advice = fit?.errorModel
    ? ': JSON loses its typed arrays, so turn them into arrays first, or copy it with structuredClone'
    : '';
  throw new TypeError(`fit must be the result of curveFit or leastSquares, got ${describe(fit)}${advice}`);
}

/** The half-width of a confidence interval, in standard errors. */
export function reachOf({ errorModel, degreesOfFreedom }: SparseFitResult, level: unknown = DEFAULT_LEVEL): number {
  if (!(typeof level === 'number' && level > 0 && level < 1))
    throw numberError('level', 'between 0 and 1, such as 0.95', level);
  return twoSidedQuantile(level, errorModel.isAbsolute ? Infinity : degreesOfFreedom);
}

/**
 * The interval `[low, high]` of each parameter of a fit, by Student's t, or by the normal law after `absoluteSigma`.
 * It is a single value for a fixed parameter, NaN for one on a bound, and infinite for an undetermined one.
 *
 * @example
 * const fit = curveFit((t, [a, b]) => a * t + b, [0, 1, 2, 3], [1, 3, 4, 8], [1, 1]);
 * const [[low, high]] = confidenceIntervals(fit, { level: 0.9 }); // the slope is between 0.96 and 3.44
 */
export function confidenceIntervals(fit: SparseFitResult, options?: IntervalOptions): [low: number, high: number][] {
  checkFit(fit);
  const reach = reachOf(fit, readOptions(options, ['level']).level);
  return Array.from(fit.x, (value, i) => {
    // JSON turns NaN and Infinity into null, so the status stands for them.
    const margin = {
      estimated: reach * fit.standardErrors[i],
      fixed: 0,
      'on-bound': Number.NaN,
      undetermined: Infinity,
    }[fit.parameterStatus[i]];
    return [value - margin, value + margin];
  });
}
