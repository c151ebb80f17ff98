import type { Box } from '../problem/box.js';
import type { Inverse } from '../solver/fit/inverse.js';
import type { FitResult, ParameterStatus } from '../types/fit.js';

/** The entry of the covariance for two parameters that have not both been estimated. */
function unknownEntry(own: ParameterStatus, other: ParameterStatus, isDiagonal: boolean): number {
  return own === 'fixed' || other === 'fixed' ? 0 : isDiagonal && own === 'undetermined' ? Infinity : Number.NaN;
}

/** From s²·(JᵀJ)⁻¹, for the parameters that are strictly inside the box. Without an inverse, none is estimated. */
export function estimateUncertainty(
  inverse: Inverse | null,
  variance: number,
  x: Float64Array,
  box: Box,
): Pick<FitResult, 'standardErrors' | 'parameterStatus'> {
  const parameterStatus: ParameterStatus[] = [];
  const standardErrors = new Float64Array(box.n);
  for (let i = 0; i < box.n; i++) {
    let status: ParameterStatus = inverse?.isDetermined[i] && variance < Infinity ? 'estimated' : 'undetermined';
    if (box.side(i, x[i], 0) !== 0) status = box.isFixed(i) ? 'fixed' : 'on-bound';
    parameterStatus.push(status);
    standardErrors[i] = Math.sqrt(
      inverse && status === 'estimated' ? variance * inverse.diagonal[i] : unknownEntry(status, status, true),
    );
  }
  return { standardErrors, parameterStatus };
}

export function covarianceOf(inverse: Inverse | null, variance: number, statuses: ParameterStatus[]): number[][] {
  return statuses.map((own, i) =>
    statuses.map((other, j) =>
      inverse?.columns && own === 'estimated' && other === 'estimated'
        ? variance * inverse.columns[Math.min(i, j)][Math.max(i, j)]
        : unknownEntry(own, other, i === j),
    ),
  );
}
