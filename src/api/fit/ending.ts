import { zeros } from '../../pool.js';
import type { Inverse } from '../../solver/fit/inverse.js';
import { covarianceOf } from '../../statistics/covariance.js';
import type { SparseFitResult } from '../../types/fit.js';

// What a fit adds to the end of a run: the parameters' uncertainty.

import { isExact } from '../../solver/fit/flaws.js';
import type { Linearization } from '../../solver/fit/linearization.js';
import { estimateUncertainty } from '../../statistics/covariance.js';
import type { Restriction } from '../../statistics/restriction.js';
import { spreadOf } from '../../statistics/spread.js';
import type { ErrorModel, ParameterStatus } from '../../types/fit.js';
import type { MinimizeResult } from '../../types/minimize.js';
import { dot } from '../../vectors.js';
import type { Run } from '../run/run.js';

/** What is known of the errors of the data before the fit, and whether those of the parameters are wanted in full. */
export type DataErrors = Pick<ErrorModel, 'sigma' | 'isAbsolute'> & { hasCovariance: boolean };

/**
 * Standard errors are reported only if the Gauss-Newton step is within this many of them, or within the residuals'
 * errors.
 */
const NEAR_MINIMUM = 0.1;
/** A message stays readable with this many parameters in it. */
const MOST_NAMED = 8;

/** Without a degree of freedom the errors of the data are unknown, and so are those of all parameters. */
function invertIfUseful(linear: Linearization, isAbsolute: boolean): Inverse {
  if (isAbsolute || !linear.isSaturated()) return linear.normal.invert(linear.held);
  return { diagonal: zeros(0), isDetermined: [], rank: linear.J.m, lengthOf: () => 0 };
}

/** Several times as fast as `Array.from`, which shows in a small fit. */
function toArray(values: Float64Array, factor = 1): number[] {
  const array: number[] = [];
  for (let i = 0; i < values.length; i++) array.push(factor * values[i]);
  return array;
}

function caveat(statuses: ParameterStatus[], status: ParameterStatus, text: string): string {
  const indices = statuses.flatMap((own, i) => (own === status ? [i] : []));
  if (indices.length === 0) return '';
  const rest = indices.length > MOST_NAMED ? ` and ${indices.length - MOST_NAMED} more` : '';
  const names = `parameter${indices.length > 1 ? 's' : ''} ${indices.slice(0, MOST_NAMED).join(', ')}${rest}`;
  return ` No standard error for ${names}: ${text}.`;
}

export function endFit(
  result: MinimizeResult,
  linear: Linearization,
  hasFlaw: boolean,
  { x, box }: Run,
  { sigma, isAbsolute, hasCovariance }: DataErrors,
  restriction?: Restriction,
): SparseFitResult {
  const residuals = linear.residuals.final(x).slice();
  const squares = dot(residuals, residuals);
  // The loop ignores a rise that is only rounding error, so f is recomputed.
  result.f = linear.loss.cost(residuals);
  const mayBeMinimum = !hasFlaw && result.status !== 'stalled' && result.status !== 'unbounded';
  let inverse = restriction?.inverse ?? null;
  if (!restriction && mayBeMinimum && linear.isAt(x)) inverse = invertIfUseful(linear, isAbsolute);
  const { factor, variance } = spreadOf(linear.loss, residuals, inverse?.rank ?? 0, isAbsolute);
  const distance = inverse?.lengthOf((restriction ?? linear).g) ?? 0;
  if (distance > NEAR_MINIMUM * Math.sqrt(factor) && !isExact(linear, x, distance)) inverse = null;

  const uncertainty = estimateUncertainty(inverse, factor, x, box);
  const statuses = uncertainty.parameterStatus;
  if (inverse && statuses.some((status) => status !== 'estimated')) {
    result.message +=
      caveat(statuses, 'on-bound', 'on a bound') + caveat(statuses, 'undetermined', 'not determined by the data');
  }
  const unknowns = statuses.filter((status) => status !== 'fixed').length - (restriction?.rank ?? 0);
  const degreesOfFreedom = Math.max(residuals.length - unknowns, 0);
  const reducedChiSquare = squares / Math.max(degreesOfFreedom, 1);
  const covariance = hasCovariance ? covarianceOf(inverse, factor, statuses) : null;
  const scale = factor < Infinity ? Math.sqrt(factor) : 0;
  const root = ((hasCovariance && inverse?.root) || []).map((column) => toArray(column, scale));
  const errorModel = { root, variance, isAbsolute, sigma, lower: toArray(box.lower), upper: toArray(box.upper) };
  return Object.assign(result, { residuals, degreesOfFreedom, reducedChiSquare, errorModel, covariance }, uncertainty);
}
