import { readFlag, readFunction, readOptionalFunction, readOptions } from '../../input/options.js';
import type { Vector, VectorLike } from '../../input/vector.js';
import { copyOf, zeros } from '../../pool.js';
import { checkJacobianSize, type ResidualSource } from '../../problem/residuals.js';
import type { Column, CurveFitOptions, CurveFitResult, CurveModel, FitResult, Rows } from '../../types/fit.js';
import { norm } from '../../vectors.js';
import { readConstraints } from '../run/constraints.js';
import { readPoint } from '../run/run.js';
import { FIT_ADVICE } from './advice.js';
import { Curve, type PointFunction } from './curve.js';
import { refuseRecords } from './data/inputs.js';
import { countPoints, readPoints } from './data/points.js';
import { fitKeys, prepareFit, runFit } from './fit.js';

const OPTIONS = ['sigma', 'absoluteSigma', 'triangle', 'missing'] as const;

function rSquared(ys: Float64Array, residuals: Float64Array): number {
  // Subtracting the first value makes the variance of equal values exactly 0.
  const deviations = zeros(ys.length);
  let sum = 0;
  for (let k = 0; k < ys.length; k++) sum += ys[k] - ys[0];
  const mean = sum / ys.length;
  for (let k = 0; k < ys.length; k++) deviations[k] = ys[k] - ys[0] - mean;
  return 1 - (norm(residuals) / (norm(deviations) || Number.NaN)) ** 2;
}

/**
 * Fits `model(x, params)` to the points (xs, ys) within bounds and `constraints`. The fitted parameters are the
 * result's `x`.
 *
 * @param xs - A value for each point, or a row of values. Like those of `ys`, they may be numbers, decimal strings,
 * Dates or bigints, and the model gets them as numbers.
 * @example
 * const decay = (t, [a, k]) => a * Math.exp(-k * t);
 * const { x, standardErrors } = curveFit(decay, [0, 1, 2, 3], [5, 3.1, 1.8, 1.1], [1, 1]);
 */
export function curveFit(
  model: CurveModel<number>,
  xs: Column,
  ys: Column,
  p0: VectorLike,
  options?: CurveFitOptions<number>,
): CurveFitResult;
export function curveFit<X extends number | Vector = number>(
  model: CurveModel<X>,
  xs: ArrayLike<X>,
  ys: Column,
  p0: VectorLike,
  options?: CurveFitOptions<X>,
): CurveFitResult;
export function curveFit(
  model: CurveModel<number[]>,
  xs: Rows,
  ys: Column,
  p0: VectorLike,
  options?: CurveFitOptions<number[]>,
): CurveFitResult;
export function curveFit(
  model: PointFunction,
  xs: unknown,
  ys: Column,
  p0: VectorLike,
  options?: CurveFitOptions<never>,
): CurveFitResult {
  readFunction(model, 'model');
  refuseRecords(xs);
  const given = readOptions(options, [...fitKeys(), ...OPTIONS], 'options', FIT_ADVICE);
  const absoluteSigma = readFlag(given.absoluteSigma, 'absoluteSigma') ?? false;
  const jacobian = readOptionalFunction(given.jacobian, 'jacobian');
  const run = prepareFit(readPoint(p0, 'p0'), given);
  const { n } = run.box;
  checkJacobianSize(countPoints(xs, ys), n);
  const { inputs, outputs, weights, omitted, kept } = readPoints(xs, ys, given);
  const curve = new Curve(inputs, run.caller, n, kept);
  const whitened = copyOf(outputs);
  weights.whiten(whitened, 1);

  const source: ResidualSource = {
    evaluate(params, out = zeros(outputs.length)) {
      curve.values(model, params, out, outputs);
      weights.whiten(out, 1);
      return out;
    },
    jacobian:
      jacobian &&
      ((params, J) => {
        curve.slopes(jacobian, params, J);
        weights.whiten(J, n);
      }),
    dataNorm: norm(whitened),
    describe: (k) => `the model at ${curve.name(k)}`,
    advice: model.length > 2 ? 'the parameters come as one array, as in (x, [a, b]) => a * x + b' : undefined,
  };
  const errors = { sigma: weights.common, isAbsolute: absoluteSigma, hasCovariance: true };
  const fit = runFit(run, source, readConstraints(given, n), given, errors) as FitResult;
  return Object.assign(fit, { omitted, rSquared: rSquared(outputs, weights.restore(fit.residuals)) });
}
