import type { Task } from '../../../task.js';
import type { Outcome, Stepper } from '../stepper.js';
import { ModelStepper } from './model-step.js';

/** Full steps that may pass without beating the best point, before the run goes back to it. */
const MAX_EXCURSION = 4;

/**
 * Newton-Raphson: solve H·d = −g and step, even uphill (thesis, II.2). An indefinite H is shifted, or it would seek
 * saddles.
 */
export class Newton extends ModelStepper implements Stepper {
  private excursion = 0;

  *next(): Task<Outcome> {
    const { context, system, trial, d } = this;
    if (this.excursion >= MAX_EXCURSION) return 'stuck';
    yield* this.updateModel();
    system.setAxes(context.axes);
    this.solveDefinite(0);
    if (!context.canSee(system.modelDecrease(context.point.g, d)) || !trial.propose(d)) return 'stuck';
    if ((yield* trial.evaluate()) === Infinity || !(yield* trial.complete())) return 'stuck';
    this.excursion = trial.f < context.bestValue() ? 0 : this.excursion + 1;
    return 'accepted';
  }

  reset(): void {
    this.excursion = 0;
  }

  axes(): null {
    return null;
  }
}
