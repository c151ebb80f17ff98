import type { Curvature } from '../../matrix/curvature/curvature.js';
import type { Task } from '../../task.js';
import type { Context } from '../context.js';
import { BlindSteps } from './blind-steps.js';
import { BoundedStep } from './bounded-step.js';
import { LineSearch } from './line-search.js';
import { completeGuess } from './plateau.js';
import type { StepRules } from './rules.js';
import { type DefaultStepper, type NewtonStep, type Outcome, RETREAT } from './stepper.js';
import { Trial } from './trial.js';

/** Actual over predicted decrease is 1.2 for Newton's step on x⁴, and 1.26 on e⁻ˣ. */
const FLATTENING_RATIO = 1.18;
/** A step of more than this many scales must lower f by more than its error, or it could slide where f is constant. */
const LONGEST_UNSEEN = 1e-3;
/**
 * The first radius, as a fraction of the natural one, where neither curvature nor a bound limits the first step. A
 * longer step could land in any valley.
 */
const CAUTIOUS_START = 0.1;

/**
 * The default method: minimise the model over the box and an ellipsoid, then adjust the step's length
 * by f. Iterates may sit on a bound, and the shift is 0 whenever Newton's step fits.
 */
export class Ellipsoid implements DefaultStepper {
  readonly trial: Trial;
  shift = 0;
  private readonly step: BoundedStep;
  private readonly line: LineSearch;
  private readonly blind = new BlindSteps();
  private radius = Infinity;
  /** The radius of the last step, or its length if the radius was infinite or was reached. */
  private usedRadius = 0;
  private wasRejected = false;
  private flatteningSteps = 0;

  constructor(
    private readonly context: Context,
    private readonly rules: StepRules,
  ) {
    this.trial = new Trial(context);
    this.step = new BoundedStep(context.newSystem(), context.box);
    this.line = new LineSearch(context, this.trial, this.step.d);
  }

  *next(): Task<Outcome> {
    const { context, step, line, trial, rules } = this;
    const { point, history } = context;
    this.solve(yield* context.curvature());
    this.usedRadius = step.isLimited || this.radius === Infinity ? step.length : this.radius;
    if (!(step.decrease > 0) || !trial.propose(step.d)) return 'stuck';

    yield* line.begin(step.slope);
    if (!context.canSee(step.decrease)) {
      const isTaken = this.blind.isClosingIn(step.decrease) && trial.f <= point.f && !this.wasRejected;
      return isTaken && (yield* trial.complete()) ? 'accepted' : 'stuck';
    }

    const ratio = (point.f - trial.f) / step.decrease;
    this.flatteningSteps = ratio > FLATTENING_RATIO ? this.flatteningSteps + 1 : 0;
    if (!(ratio > 0)) yield* line.backtrack();
    else if (!this.wasRejected || history.moves > 0)
      yield* rules.adjust(line, { isLimited: step.isLimited, flatteningSteps: this.flatteningSteps });

    const isGuess = history.moves === 0 && rules.isGuess(trial.t);
    const isLower = trial.length > LONGEST_UNSEEN ? context.canSee(point.f - trial.f) : trial.f < point.f;
    this.wasRejected = !(isLower && (yield* isGuess ? completeGuess(context, trial) : trial.complete()));
    const length = step.system.length(trial.step);
    this.radius = this.wasRejected
      ? Math.min(length / RETREAT, isGuess ? step.naturalRadius : Infinity)
      : rules.nextRadius(ratio, length, this.usedRadius);
    return this.wasRejected ? 'rejected' : 'accepted';
  }

  *newtonStep(): Task<NewtonStep> {
    const { context } = this;
    return this.step.newtonStep(context.point, yield* context.curvature(), context.axes);
  }

  reset(): void {
    this.radius = Infinity;
    this.shift = 0;
    this.wasRejected = false;
    this.blind.reset();
  }

  axes(): Float64Array {
    return this.step.semiAxes(this.usedRadius);
  }

  private solve(H: Curvature): void {
    const { step } = this;
    const { point, axes, history } = this.context;
    step.solve(point, H, axes, this.radius, this.shift);
    if (history.moves === 0 && this.radius === Infinity && step.isLimited && !step.meetsBound()) {
      this.radius = CAUTIOUS_START * step.naturalRadius;
      step.solve(point, H, axes, this.radius, step.shift);
    }
    this.shift = step.shift;
  }
}
