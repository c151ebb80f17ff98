import { chooseMethod, METHOD_OPTIONS } from '../optimize/methods/choose.js';
import { RUN_OPTIONS, Run } from '../optimize/run.js';
import { runSync } from '../optimize/task.js';
import { estimateUncertainty } from './covariance.js';
import { Loss } from './loss.js';
import { ResidualObjective, type Residuals } from './residual-objective.js';
import type { FitOptions, FitResult, ParameterStatus } from './types.js';

export const FIT_OPTIONS = /* @__PURE__ */ (() =>
  [...RUN_OPTIONS, ...METHOD_OPTIONS, 'jacobian', 'loss', 'lossScale'] as const)();

export function prepareFit(start: Float64Array, options: FitOptions): Run {
  return new Run(start, options, false, 'fits are synchronous, so give minimizeAsync the sum of squares instead');
}

function caveat(statuses: ParameterStatus[], status: ParameterStatus, text: string): string {
  const indices = statuses.flatMap((own, i) => (own === status ? [i] : []));
  return indices.length === 0
    ? ''
    : ` No standard error for parameter${indices.length > 1 ? 's' : ''} ${indices.join(', ')}: ${text}.`;
}

/** With `hasUnitVariance`, residuals are known to have a standard deviation of 1; otherwise their spread is estimated. */
export function runFit(run: Run, source: Residuals, options: FitOptions, hasUnitVariance: boolean): FitResult {
  const method = chooseMethod(options, run.box);
  const objective = new ResidualObjective(source, new Loss(options), run);
  const result = runSync(run.minimize(objective, method));

  const { residuals, gram } = objective.finish(run.x);
  const variance = (rank: number): number =>
    hasUnitVariance ? 1 : (2 * result.f) / Math.max(objective.count - rank, 0);
  const uncertainty = estimateUncertainty(run.backend, gram, run.x, run.box, variance);
  const statuses = uncertainty.parameterStatus;
  if (gram && statuses.some((status) => status !== 'estimated')) {
    result.message +=
      caveat(statuses, 'on-bound', 'on a bound') + caveat(statuses, 'undetermined', 'not determined by the data');
  }
  return Object.assign(result, { residuals }, uncertainty);
}
