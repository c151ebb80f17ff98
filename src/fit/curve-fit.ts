import { describe } from '../input/describe.js';
import { readFunction, readOptionalFunction, readOptions } from '../input/options.js';
import { copyNumbers, readList, readVector, type Vector } from '../input/vector.js';
import { readPoint } from '../optimize/run.js';
import { zeros } from '../pool.js';
import { readInputs, readSigma } from './data.js';
import { FIT_OPTIONS, prepareFit, runFit } from './fit.js';
import { checkJacobianSize, type ResidualSource } from './residuals.js';
import type { CurveFitOptions, FitResult } from './types.js';

const OPTIONS = /* @__PURE__ */ (() => [...FIT_OPTIONS, 'sigma', 'absoluteSigma'] as const)();

function countPoints(xs: unknown, ys: unknown): number {
  const [inputs, outputs] = [readList(xs, 'xs').length, readList(ys, 'ys').length];
  if (inputs !== outputs) {
    const missing = `${inputs < outputs ? 'xs' : 'ys'}[${Math.min(inputs, outputs)}]`;
    throw new RangeError(`xs has length ${inputs} and ys has length ${outputs}: ${missing} is missing`);
  }
  if (inputs === 0) throw new RangeError('xs and ys must have at least one point, got length 0');
  return inputs;
}

/**
 * Fits `model(x, params)` to the points (xs, ys) within bounds. The fitted parameters are the result's `x`.
 *
 * @param xs - A number for each point, or a row of numbers.
 * @example
 * const { x, standardErrors } = curveFit((t, [a, k]) => a * Math.exp(-k * t), [0, 1, 2, 3], [5, 3.1, 1.8, 1.1], [1, 1]);
 */
export function curveFit<X extends number | Vector = number>(
  model: (x: X, params: Float64Array) => number,
  xs: ArrayLike<X>,
  ys: Vector,
  p0: Vector,
  options?: CurveFitOptions<X>,
): FitResult {
  readFunction(model, 'model');
  const given = readOptions(options, OPTIONS);
  const { absoluteSigma = false } = given;
  if (typeof absoluteSigma !== 'boolean')
    throw new TypeError(`absoluteSigma must be true or false, got ${describe(absoluteSigma)}`);
  const jacobian = readOptionalFunction(given.jacobian, 'jacobian');
  const run = prepareFit(readPoint(p0, 'p0'), given);
  const { caller } = run;
  const { n } = run.box;
  const m = countPoints(xs, ys);
  checkJacobianSize(m, n);
  const inputs = readInputs(xs) as ArrayLike<X>;
  const outputs = readVector(ys, 'ys');
  const whiten = readSigma(given.sigma, m, given.backend);

  const source: ResidualSource = {
    evaluate(params, out = zeros(m)) {
      for (let k = 0; k < m; k++) {
        const value = model(inputs[k], params);
        out[k] = (typeof value === 'number' ? value : caller.readNumber(value, `model, at xs[${k}],`)) - outputs[k];
      }
      whiten?.(out, 1);
      return out;
    },
    jacobian:
      jacobian &&
      ((params, J) => {
        const row = caller.lend(n);
        for (let k = 0; k < m; k++) {
          const result = jacobian(inputs[k], params, row.fill(0));
          const answer = caller.returnedAnswer(result, row, 'jacobian')
            ? readList(result, 'jacobian(x, params)', n)
            : row;
          copyNumbers(answer, 'jacobian(x, params)', J, k * n);
        }
        whiten?.(J, n);
      }),
    describe: (k) => `the model at xs[${k}]`,
  };
  return runFit(run, source, given, absoluteSigma);
}
