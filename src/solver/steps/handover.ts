import type { Task } from '../../task.js';
import type { Context } from '../context.js';
import type { DefaultStepper, Move, NewtonStep, Outcome } from './stepper.js';

/** Steps with one stepper until the model changes its form, and with another from then on. */
export class Handover implements DefaultStepper {
  private second: DefaultStepper | undefined;

  constructor(
    private readonly context: Context,
    private current: DefaultStepper,
    /** Makes the second stepper, if it is due. */
    private readonly successor: () => DefaultStepper | undefined,
  ) {}

  get trial(): Move {
    return this.current.trial;
  }

  get shift(): number {
    return this.current.shift;
  }

  *next(): Task<Outcome> {
    yield* this.context.curvature();
    return yield* this.choose().next();
  }

  *newtonStep(): Task<NewtonStep> {
    yield* this.context.curvature();
    return yield* this.choose().newtonStep();
  }

  reset(): void {
    this.current.reset();
  }

  axes(): Float64Array | null {
    return this.current.axes();
  }

  private choose(): DefaultStepper {
    this.second ??= this.successor();
    this.current = this.second ?? this.current;
    return this.current;
  }
}
