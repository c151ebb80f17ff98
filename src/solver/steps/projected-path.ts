import type { Task } from '../../task.js';
import { norm } from '../../vectors.js';
import type { Context } from '../context.js';
import { LineSearch } from './line-search.js';
import { completeGuess } from './plateau.js';
import { type DefaultStepper, type NewtonStep, type Outcome, RETREAT } from './stepper.js';
import type { Trial } from './trial.js';

/** A model that is always convex, and can say where its minimum is on the variables that no bound holds. */
interface Direction {
  readonly d: Float64Array;
  /** Writes `d`, and returns g·d. */
  findDirection(): number;
}

/** The default method for limited memory: a line search along [x + t·d]. Cutting a step costs less than a shift. */
export class ProjectedPath implements DefaultStepper {
  readonly shift = 0;
  private readonly line: LineSearch;
  /** The first step length to try, which is below 1 after a rejection. */
  private reach = 1;
  private wasBlind = false;

  constructor(
    private readonly context: Context,
    private readonly model: Direction,
    readonly trial: Trial,
  ) {
    this.line = new LineSearch(context, trial, model.d);
  }

  *next(): Task<Outcome> {
    const { context, model, line, trial, reach } = this;
    const { point, history } = context;
    yield* context.curvature();
    const slope = model.findDirection();
    const isBlind = !context.canSee((-reach * slope) / 2);
    // One step is allowed whose decrease is below the error of f. Further ones would gain too little.
    if (!(slope < 0) || (isBlind && (this.wasBlind || reach < 1)) || !trial.propose(model.d, reach)) return 'stuck';
    this.wasBlind = isBlind;
    yield* line.begin(slope);
    if (isBlind) return trial.f <= point.f && (yield* trial.complete()) ? 'accepted' : 'stuck';

    if (!(trial.f < point.f)) yield* line.backtrack();
    else if (reach === 1 && line.isFarOff()) yield* line.interpolate();
    const isAccepted =
      trial.f < point.f && (yield* history.moves === 0 ? completeGuess(context, trial) : trial.complete());
    this.reach = isAccepted ? 1 : Math.min(trial.t, reach) / RETREAT;
    return isAccepted ? 'accepted' : 'rejected';
  }

  *newtonStep(): Task<NewtonStep> {
    yield* this.context.curvature();
    const decrease = -this.model.findDirection() / 2;
    return { d: this.model.d, decrease, predicted: decrease >= 0 ? decrease : Infinity };
  }

  reset(): void {
    this.reach = 1;
    this.wasBlind = false;
  }

  /** The semi-axes of the trust region that has the last step on its boundary. */
  axes(): Float64Array {
    const { axes } = this.context;
    const radius = norm(this.trial.step.map((move, i) => move / axes[i]));
    return Float64Array.from(axes, (axis) => radius * axis);
  }
}
