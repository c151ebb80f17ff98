import type { Box } from '../problem/box.js';
import type { Inverse } from '../solver/fit/inverse.js';
import type { FitResult, ParameterStatus } from '../types/fit.js';

export type Uncertainty = Pick<FitResult, 'covariance' | 'standardErrors' | 'parameterStatus'>;

/**
 * The covariance s²·(JᵀJ)⁻¹ of the parameters that are strictly inside the box. Without an inverse, none is estimated.
 */
export function estimateUncertainty(inverse: Inverse | null, variance: number, x: Float64Array, box: Box): Uncertainty {
  const parameterStatus: ParameterStatus[] = [];
  for (let i = 0; i < box.n; i++) {
    if (box.side(i, x[i], 0) !== 0) parameterStatus.push(box.isFixed(i) ? 'fixed' : 'on-bound');
    else parameterStatus.push(inverse?.isDetermined[i] && variance < Infinity ? 'estimated' : 'undetermined');
  }
  const covariance = parameterStatus.map((own, i) =>
    parameterStatus.map((other, j) => {
      if (inverse?.columns && own === 'estimated' && other === 'estimated')
        return variance * inverse.columns[Math.min(i, j)][Math.max(i, j)];
      return own === 'fixed' || other === 'fixed' ? 0 : i === j && own === 'undetermined' ? Infinity : Number.NaN;
    }),
  );
  const standardErrors = new Float64Array(box.n);
  for (let i = 0; i < box.n; i++) standardErrors[i] = Math.sqrt(covariance[i][i]);
  return { covariance, standardErrors, parameterStatus };
}
