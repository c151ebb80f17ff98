import type { Task } from '../../../task.js';
import { norm } from '../../../vectors.js';
import { type Outcome, RETREAT, type Stepper } from '../stepper.js';
import { FIRST_SHIFT, LARGEST_SHIFT, ModelStepper, outcomeOf, sphereAxes } from './model-step.js';

/** A trust region that is steered by its shift, not its radius (thesis, II.2). */
export class LevenbergMarquardt extends ModelStepper implements Stepper {
  protected nextShift: number | undefined = FIRST_SHIFT;

  *next(): Task<Outcome> {
    yield* this.updateModel();
    this.solveDefinite(this.nextShift);
    return yield* this.tryAndSteer();
  }

  reset(): void {
    this.nextShift = undefined;
  }

  axes(): Float64Array {
    return sphereAxes(this.d.length, norm(this.d));
  }

  /** Tries the step, and sets the next shift by its grade. */
  protected *tryAndSteer(): Task<Outcome> {
    const { shift } = this;
    const grade = yield* this.tryStep();
    this.nextShift =
      grade === 'poor' ? RETREAT * shift : grade === 'good' ? Math.max(shift / 2, 1 / LARGEST_SHIFT) : shift;
    return outcomeOf(grade);
  }
}
