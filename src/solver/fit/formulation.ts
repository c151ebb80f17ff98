import type { Backend } from '../../kernels/backend.js';
import type { Loss } from '../../problem/loss.js';
import type { Residuals } from '../../problem/residuals.js';
import type { Start } from '../control.js';
import type { Parts } from '../solve.js';
import { FitCriteria } from './criteria.js';
import { GaussNewton } from './gauss-newton.js';
import { Linearization } from './linearization.js';
import { ResidualObjective } from './residual-objective.js';

export interface FitParts extends Parts {
  readonly linear: Linearization;
  readonly criteria: FitCriteria;
}

/** A fit's own model and criteria, for the one loop. */
export function fitParts(residuals: Residuals, loss: Loss, start: Start, backend: Backend): FitParts {
  const { box, scales } = start;
  const linear = new Linearization(residuals, loss, start, backend);
  const objective = new ResidualObjective(linear, start);
  const model = new GaussNewton(linear, { objective, box, scales }, backend);
  return { linear, objective, model, criteria: new FitCriteria(linear, model) };
}
