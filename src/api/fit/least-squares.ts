import { copyMatrix } from '../../input/matrix.js';
import { readFunction, readOptionalFunction, readOptions } from '../../input/options.js';
import { copyNumbers, readList, type Vector } from '../../input/vector.js';
import { zeros } from '../../pool.js';
import { checkJacobianSize, type ResidualSource } from '../../problem/residuals.js';
import type { FitResult, LeastSquaresOptions } from '../../types/fit.js';
import { readPoint } from '../run/run.js';
import { FIT_ADVICE } from './advice.js';
import { fitKeys, prepareFit, runFit } from './fit.js';

/**
 * Minimises half the sum of squared residuals within bounds and `constraints`, and estimates the parameters' covariance.
 *
 * @param residuals - Returns the same number of residuals at every call.
 * @example
 * const { x } = leastSquares(([a, b]) => [a + b - 3, a - b - 1, a - 2], [0, 0]); // x ≈ [2, 1]
 */
export function leastSquares(
  residuals: (x: Float64Array) => Vector,
  x0: Vector,
  options?: LeastSquaresOptions,
): FitResult {
  readFunction(residuals, 'residuals');
  const given = readOptions(options, fitKeys(), 'options', FIT_ADVICE);
  const jacobian = readOptionalFunction(given.jacobian, 'jacobian');
  const run = prepareFit(readPoint(x0, 'x0'), given);
  const { caller, box } = run;

  const source: ResidualSource = {
    evaluate(params, out) {
      const result = residuals(params);
      caller.refusePromise(result, 'residuals');
      const list = readList(result, 'residuals(x)', out?.length);
      if (list.length === 0) throw new RangeError('residuals(x) must have at least one entry, got length 0');
      checkJacobianSize(list.length, box.n);
      const target = out ?? zeros(list.length);
      copyNumbers(list, 'residuals(x)', target);
      return target;
    },
    jacobian:
      jacobian &&
      ((params, out) => {
        const result = jacobian(params, out);
        if (caller.returnedAnswer(result, out, 'jacobian'))
          copyMatrix(result, 'jacobian(x)', out.length / box.n, box.n, out);
      }),
    dataNorm: 0,
    describe: (k) => `residuals(x)[${k}]`,
  };
  return runFit(run, source, given, { sigma: 1, isAbsolute: false });
}
