import { readFunction, readOptions } from '../../input/options.js';
import { readVector, type VectorLike } from '../../input/vector.js';
import type { FitResult, LeastSquaresOptions, SparseFitResult, SparseLeastSquaresOptions } from '../../types/fit.js';
import { readConstraints } from '../run/constraints.js';
import { FIT_ADVICE } from './advice.js';
import { fitKeys, prepareFit, runFit } from './fit.js';
import { readShape, residualSource } from './residual-source.js';

/**
 * Minimises half the sum of squared residuals within bounds and `constraints`, and estimates the parameters'
 * covariance.
 *
 * @param residuals - Returns the same number of residuals at every call.
 * @example
 * const { x } = leastSquares(([a, b]) => [a + b - 3, a - b - 1, a - 2], [0, 0]); // x ≈ [2, 1]
 */
export function leastSquares(
  residuals: (x: Float64Array) => VectorLike,
  x0: VectorLike,
  options?: LeastSquaresOptions,
): FitResult;
/**
 * With `sparsity`, time and memory follow the entries of the Jacobian, and there are standard errors but no covariance.
 */
export function leastSquares(
  residuals: (x: Float64Array) => VectorLike,
  x0: VectorLike,
  options?: SparseLeastSquaresOptions,
): SparseFitResult;
export function leastSquares(
  residuals: (x: Float64Array) => VectorLike,
  x0: VectorLike,
  options?: SparseLeastSquaresOptions,
): SparseFitResult {
  readFunction(residuals, 'residuals');
  const given = readOptions(options, [...fitKeys(), 'sparsity'], 'options', FIT_ADVICE);
  const { n, sparsity } = readShape(x0, given.sparsity);
  const entries = readConstraints(given, n);
  const run = prepareFit(readVector(x0, 'x0'), given);
  const request = { name: 'residuals', jacobian: given.jacobian, sparsity, isDense: entries.length > 0 };
  const errors = { sigma: 1, isAbsolute: false, hasCovariance: !sparsity };
  return runFit(run, residualSource(residuals, run, request), entries, given, errors);
}
