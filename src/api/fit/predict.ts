import { readFunction, readOptions } from '../../input/options.js';
import { readList, readVector, type Vector } from '../../input/vector.js';
import { zeros } from '../../pool.js';
import { Box } from '../../problem/box.js';
import { Caller } from '../../problem/caller.js';
import { CentralDifferences } from '../../problem/jacobian/central.js';
import { DenseJacobian } from '../../problem/jacobian/dense-jacobian.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import { SingleSweep } from '../../problem/jacobian/sweep.js';
import { checkJacobianSize } from '../../problem/residuals.js';
import type { Band, Column, CurveModel, FitResult, Prediction, PredictOptions, Rows } from '../../types/fit.js';
import { dot, norm } from '../../vectors.js';
import { Curve, type PointFunction } from './curve.js';
import { Inputs, refuseRecords } from './data/inputs.js';
import { positiveDeviations, readDeviations } from './data/weights.js';
import { checkFit, reachOf } from './intervals.js';

/** The curve's derivatives by the parameters that are not held, at the points where its value `y` is finite. */
function differentiate(
  values: (params: Float64Array, out: Float64Array) => void,
  y: Float64Array,
  fit: FitResult,
): Jacobian {
  const x = Float64Array.from(fit.x);
  const isHeld = (i: number): boolean => fit.parameterStatus[i] === 'fixed' || fit.parameterStatus[i] === 'on-bound';
  const [lower, upper] = [fit.errorModel.lower, fit.errorModel.upper].map((bounds) =>
    bounds.map((bound, i) => (isHeld(i) ? x[i] : bound)),
  );
  const box = new Box(lower, upper, x.length);
  const sample = (params: Float64Array, out: Float64Array): void => {
    values(params.slice(), out);
    for (let k = 0; k < y.length; k++) if (!Number.isFinite(y[k])) out[k] = 0;
  };
  const base = y.map((value) => (Number.isFinite(value) ? value : 0));
  const J = new DenseJacobian(y.length, x, norm(base), 0);
  new CentralDifferences(J, new SingleSweep(J, box, sample)).fill(x, base, 0, false);
  return J;
}

/** The standard error of the curve at each point. */
function curveErrors(J: Jacobian, { errorModel, parameterStatus }: FitResult): Float64Array {
  const root = errorModel.root.map((column) => Float64Array.from(column));
  const [slopes, parts] = [zeros(J.n), zeros(root.length)];
  return zeros(J.m).map((_, k) => {
    for (let i = 0; i < J.n; i++) slopes[i] = J.columns[i][k];
    if (parameterStatus.some((status, i) => status === 'undetermined' && slopes[i] !== 0)) return Infinity;
    for (let j = 0; j < root.length; j++) parts[j] = dot(root[j], slopes);
    return norm(parts);
  });
}

/**
 * A fitted curve at the points `xs`, with two bands: that of the curve itself, and the wider one of a new measurement.
 * Both are to first order in the parameters, and hold for each point on its own.
 *
 * @param model - The one that was fitted.
 * @example
 * const line = (t, [a, b]) => a * t + b;
 * const fit = curveFit(line, [0, 1, 2, 3], [1, 3, 4, 8], [1, 1]);
 * const { y, confidence, prediction } = predict(line, fit, [1.5, 4]); // y ≈ [4, 9.5]
 */
export function predict(model: CurveModel<number>, fit: FitResult, xs: Column, options?: PredictOptions): Prediction;
export function predict<X extends number | Vector = number>(
  model: CurveModel<X>,
  fit: FitResult,
  xs: ArrayLike<X>,
  options?: PredictOptions,
): Prediction;
export function predict(model: CurveModel<number[]>, fit: FitResult, xs: Rows, options?: PredictOptions): Prediction;
export function predict(model: PointFunction, fit: FitResult, xs: unknown, options?: PredictOptions): Prediction {
  readFunction(model, 'model');
  checkFit(fit);
  if (fit.covariance === null) throw new TypeError('fit has no covariance, which bands need: fit without sparsity');
  refuseRecords(xs);
  const given = readOptions(options, ['level', 'sigma']);
  const reach = reachOf(fit, given.level);
  const x = readVector(fit.x, 'fit.x');
  const { length } = readList(xs, 'xs');
  checkJacobianSize(length, x.length);
  const sigma = given.sigma ?? fit.errorModel.sigma;
  if (sigma === null)
    throw new TypeError(
      "sigma is needed, since the fit's points had weights: give that of a new point, or one for each of xs",
    );
  const deviations = positiveDeviations(readDeviations(sigma, length, 'refuse'));

  const caller = new Caller(false, Infinity, undefined, 'predict is synchronous');
  const curve = new Curve(Inputs.read(xs, 'refuse'), caller, x.length);
  const values = (params: Float64Array, out: Float64Array): void => {
    if (length > 0) curve.values(model, params, out);
  };
  const y = new Float64Array(length);
  values(x.slice(), y);
  const errors = curveErrors(differentiate(values, y, fit), fit);
  const band = (error: (k: number) => number): Band => ({
    lower: y.map((value, k) => value - reach * error(k)),
    upper: y.map((value, k) => value + reach * error(k)),
  });
  // JSON turns Infinity into null.
  const scatter = Math.sqrt(fit.errorModel.variance ?? Infinity);
  return {
    y,
    confidence: band((k) => errors[k]),
    prediction: band((k) => Math.hypot(errors[k], scatter * deviations[k])),
  };
}
