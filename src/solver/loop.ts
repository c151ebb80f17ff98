import { asHalt, type Task } from '../task.js';
import type { Control, Start } from './control.js';
import type { Position } from './position.js';
import type { Move, Stepper } from './steps/stepper.js';
import { SHORT_STEP } from './steps/stepper.js';
import { HaltAtTrial, type Trial } from './steps/trial.js';
import { DRIFTED, findDrift, findPole, findRunaway } from './verdict/drift.js';
import type { Ending } from './verdict/endings.js';
import type { Examiner } from './verdict/examiner.js';
import type { Improved, Lower } from './verdict/probe.js';
import {
  decide,
  type Evidence,
  type Interruption,
  isStationary,
  NOISE_MARGIN,
  type Progress,
} from './verdict/verdict.js';

/** A run is examined after this many iterations, and again each time that the count doubles. */
const LONG_RUN = 100;
/** A run is examined after this many iterations in a row with little progress. */
const FIRST_PATIENCE = 8;
/** That number grows by this factor after each such examination. */
const PATIENCE_GROWTH = 1.5;

/**
 * The one loop behind every method, both calling styles, and least squares. It alone moves the point.
 * Its steps return the evidence that ends the run, or nothing if it goes on.
 */
export class Loop {
  private iterations = 0;
  private nextCheck = LONG_RUN;
  private isRescuing = false;
  private lastRescue = Infinity;
  private slowIterations = 0;
  /** f at the first of those iterations without progress. */
  private slowSince = 0;
  private patience = FIRST_PATIENCE;

  constructor(
    private readonly state: Position,
    private readonly stepper: Stepper,
    /** The default method's stepper. It takes one step when the run is stuck short of a minimum. */
    private readonly rescuer: Stepper,
    private readonly examiner: Examiner,
    private readonly control: Control,
  ) {}

  *run(start: Start): Task<Ending> {
    const { state } = this;
    let evidence: Evidence | undefined;
    try {
      if (!(yield* state.start(start))) evidence = { cause: 'undefined' };
      while (!evidence || !decide(evidence)) evidence = yield* this.advance();
    } catch (error) {
      evidence = this.salvage(error);
    }
    state.returnToBest();
    return decide(evidence, this.examiner.criteria.review?.(state.point)) as Ending;
  }

  private *advance(): Task<Evidence | undefined> {
    const { state } = this;
    const { tolerance, caller, monitor } = this.control;
    const { point } = state;
    if (caller.signal?.aborted) return { cause: 'aborted' };
    const ending = this.examiner.criteria.endAt?.(point);
    if (ending) return { cause: 'decided', ending };
    const drift = findRunaway(state, state.history.moves > 0 && state.isReviewDue());
    if (drift) return yield* this.follow(yield* this.examiner.explainRunaway(drift));
    // If f has a small range every gradient is small, so the tolerance is scaled by that range while steps still
    // succeed.
    const isGradientSmall = state.box.isOptimal(point.x, point.g, tolerance * Math.min(state.range() || 1, 1));
    if (isGradientSmall && point.f === state.bestValue() && tolerance > this.examiner.criteria.ignoredTolerance) {
      const progress = yield* this.examiner.progress(false);
      // Noise that was measured at a higher f may be smaller here, so it is no reason to stop while steps still
      // succeed.
      if (isStationary(progress) && (progress.isStepShort || state.objective.noise === 0))
        return yield* this.examine(progress);
    }
    if (monitor.isSpent()) return this.outOfIterations();

    if (this.iterations >= this.nextCheck) {
      this.nextCheck *= 2;
      return yield* this.examine({ ...(yield* this.examiner.progress(false)), isCrawling: true });
    }
    const before = point.f;
    const stepper = this.isRescuing ? this.rescuer : this.stepper;
    const outcome = yield* stepper.next();
    if (outcome === 'stuck') return yield* this.recover();
    const { trial } = stepper;
    const isAccepted = outcome === 'accepted';
    if (isAccepted) state.moveTo(trial, trial.length);
    if (yield* this.report(trial, isAccepted, stepper)) return { cause: 'callback' };
    if (isAccepted) this.endRescue();
    const isUnseen = isAccepted && !state.canSee(stepper.gain ?? Math.abs(before - point.f));
    const isShort = trial.length <= SHORT_STEP;
    this.slowIterations = isShort || isGradientSmall || isUnseen ? this.slowIterations + 1 : 0;
    return this.slowIterations > 0 ? yield* this.watchSlowProgress(isShort) : undefined;
  }

  /** Improves the differences after a short step, and examines the point after many iterations with little progress. */
  private *watchSlowProgress(isShort: boolean): Task<Evidence | undefined> {
    const { state } = this;
    if (this.slowIterations === 1) this.slowSince = state.point.f;
    if (isShort && this.slowIterations === 1) yield* this.improveGradient();
    if (this.slowIterations < this.patience) return undefined;
    this.slowIterations = 0;
    this.patience *= PATIENCE_GROWTH;
    state.returnToBest();
    const progress = yield* this.examiner.progress(false);
    return yield* this.examine({
      ...progress,
      isCrawling: true,
      // Together these iterations gained far less than the model predicts for one.
      isStuck: this.slowSince - state.point.f < progress.predicted / NOISE_MARGIN,
      // Short steps prompted this examination, so they do not count as independent evidence of convergence.
      isStepShort: progress.isStepShort && progress.isGradientSmall,
    });
  }

  /** For a stepper that is stuck: better differences, then a rescue, and only then a verdict. */
  private *recover(): Task<Evidence | undefined> {
    this.state.returnToBest();
    if ((yield* this.improveGradient()) || this.beginRescue()) return undefined;
    return yield* this.examine(yield* this.examiner.progress(true));
  }

  private *improveGradient(): Task<boolean> {
    const improved = yield* this.examiner.improveGradient();
    if (!improved) return false;
    this.state.replace(improved.point);
    this.resetSteppers();
    return true;
  }

  private *examine(progress: Progress): Task<Evidence | undefined> {
    return yield* this.follow(yield* this.examiner.examine(progress));
  }

  /** Acts on the result of an examination. A probe that found a lower f counts as an iteration. */
  private *follow(result: Evidence | Lower | Improved): Task<Evidence | undefined> {
    if (!('kind' in result)) return result;
    this.resetSteppers();
    if (result.kind === 'improved') {
      this.state.replace(result.point);
      return undefined;
    }
    this.state.moveTo(result.trial, result.trial.length);
    if (this.control.monitor.isSpent()) return this.outOfIterations();
    return (yield* this.report(result.trial, true)) ? { cause: 'callback' } : undefined;
  }

  private outOfIterations(): Interruption {
    return { cause: 'max-iterations', drift: this.iterations >= LONG_RUN ? findDrift(this.state, DRIFTED) : undefined };
  }

  /** Converts a halt into evidence for the verdict, and rethrows any other error. */
  private salvage(error: unknown): Interruption {
    const { state } = this;
    const halt = asHalt(error, this.control.caller.signal);
    if (!halt) throw error;
    const trial = halt instanceof HaltAtTrial ? halt.trial : undefined;
    if (halt.reason === 'unbounded') return { cause: 'runaway', drift: findPole(state, trial as Trial) };
    // A run that is halted while it takes a gradient has still found the point.
    if (trial && trial.f < state.bestValue()) {
      trial.g.fill(Number.NaN);
      state.moveTo(trial, trial.length);
    }
    return { cause: halt.reason };
  }

  private resetSteppers(): void {
    this.stepper.reset();
    this.rescuer.reset();
  }

  /**
   * Any method can get stuck short of a minimum: at a saddle point, very near a bound, or with a collapsed trust
   * region. The default method then takes one step, with its radius reset.
   */
  private beginRescue(): boolean {
    const { f } = this.state.point;
    if (this.isRescuing || !(f < this.lastRescue)) return false;
    if (this.stepper === this.rescuer && this.rescuer.shift === 0) return false;
    this.isRescuing = true;
    this.lastRescue = f;
    this.rescuer.reset();
    return true;
  }

  private endRescue(): void {
    if (this.isRescuing && this.stepper !== this.rescuer) this.stepper.reset();
    this.isRescuing = false;
  }

  /** Counts an iteration, and reports it. Returns whether the callback asks to stop. */
  private report(trial: Move, isAccepted: boolean, stepper?: Stepper): Task<boolean> {
    this.iterations++;
    return this.control.monitor.report(this.state.point, trial, isAccepted, stepper);
  }
}
