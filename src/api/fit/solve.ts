import type { Backend } from '../../backend/backend.js';
import { FitCriteria } from '../../solver/fit/criteria.js';
import { GaussNewton } from '../../solver/fit/gauss-newton.js';
import type { Linearization } from '../../solver/fit/linearization.js';
import { ResidualObjective } from '../../solver/fit/residual-objective.js';
import type { StepperFactory } from '../../solver/steps/stepper.js';
import { runSync } from '../../task.js';
import type { MinimizeResult } from '../../types/minimize.js';
import type { Run } from '../run/run.js';

/** One run of the loop, with a fit's own model and criteria. */
export function fitInBox(
  linear: Linearization,
  run: Run,
  backend: Backend,
  method?: StepperFactory,
): { result: MinimizeResult; hasFlaw: boolean } {
  const objective = new ResidualObjective(linear, run);
  const model = new GaussNewton(linear, { objective, box: run.box, scales: run.scales }, backend);
  const criteria = new FitCriteria(linear);
  const result = runSync(run.minimize(objective, model, backend, method, criteria));
  return { result, hasFlaw: !!criteria.flaw };
}
