import { zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { addScaled } from '../../vectors.js';
import type { Context } from '../context.js';
import { BoundedStep } from '../steps/bounded-step.js';
import {
  type DefaultStepper,
  FAIR_RATIO,
  GOOD_RATIO,
  type NewtonStep,
  type Outcome,
  RETREAT,
} from '../steps/stepper.js';
import { Trial } from '../steps/trial.js';
import { Acceleration } from './acceleration.js';
import { Approach } from './approach.js';
import type { Linearization } from './linearization.js';

/** The radius after the first step that fails. A radius of 1 can change the residuals by their own length. */
const FIRST_RADIUS = 0.3;
/** A step is accepted if the ratio of actual to predicted decrease exceeds this. */
const ACCEPTABLE = 1e-4;
/** If that ratio is within this of 1, the residuals count as linear. */
const EXACT = 1e-4;
/** The factor by which the radius grows after a step over which the residuals were linear. */
const LINEAR_GROWTH = 100;
/**
 * The longest second-order correction, as a fraction of the step. A step that needs more may lower f, but often lands
 * in the wrong valley.
 */
const LONGEST_CORRECTION = 0.25;
/**
 * A step with a good ratio needs no correction if it lowers f by less than this fraction, or nearly to 0. Neither kind
 * lands in the wrong valley.
 */
const MODEST = 0.1;
const MAX_CORRECTIONS = 3;
/**
 * Until the trust region is scaled by curvature, a parameter may move by this many times its value only if the
 * residuals are linear.
 */
const LARGEST_RELATIVE_MOVE = 3;
/** Steps whose decrease is below the error of f continue while each predicts less than this fraction of the last. */
const CLOSING_IN = 0.7;
/** Such steps end once the relative changes of x and f are below this. */
const SETTLED = 1e-8;

function growthAfter(ratio: number): number {
  if (ratio < GOOD_RATIO) return ratio < FAIR_RATIO ? 0.5 : 1;
  return Math.abs(ratio - 1) < EXACT ? LINEAR_GROWTH : 2;
}

/**
 * A fit's default method: Levenberg-Marquardt steps over the box (Moré, 1978), with geodesic acceleration (Transtrum
 * and Sethna, 2012). The residuals at the trial point give the second-order correction without a further call.
 */
export class GeodesicSteps implements DefaultStepper {
  readonly trial: Trial;
  private readonly step: BoundedStep;
  private readonly approach: Approach;
  private readonly acceleration = new Acceleration();
  shift = 0;
  private radius = Infinity;
  private usedRadius = 0;
  private wasRejected = false;
  private hasFailed = false;
  private leastPredicted = Infinity;
  private readonly correction: Float64Array;
  private readonly bestStep: Float64Array;

  constructor(
    private readonly context: Context,
    private readonly linear: Linearization,
    /** Makes the model scale its trust region by the curvature at x. It is cleared after its one call. */
    private shapeRegion: ((x: Float64Array) => void) | undefined,
  ) {
    this.trial = new Trial(context);
    this.step = new BoundedStep(context.newSystem(), context.box);
    this.approach = new Approach(context, this.step);
    this.correction = zeros(context.box.n);
    this.bestStep = zeros(context.box.n);
  }

  *next(): Task<Outcome> {
    const { context, step, trial } = this;
    const { point } = context;
    this.approach.solve(yield* context.curvature(), this.radius, this.shift);
    this.shift = step.shift;
    this.acceleration.apply(point, step);
    const { length, decrease } = step;
    this.usedRadius = step.isLimited || this.radius === Infinity ? length : this.radius;
    if (!(decrease > 0)) return 'stuck';
    if (!context.canSee(decrease)) return yield* this.stepBlind();
    if (!trial.propose(step.d)) return 'stuck';

    trial.f = yield* this.correctTrial(yield* trial.evaluate());
    const ratio = (point.f - trial.f) / decrease;
    this.wasRejected = !(ratio > ACCEPTABLE && !this.movesTooFar(ratio) && (yield* trial.complete()));
    if (!this.wasRejected) {
      this.radius = length * growthAfter(ratio);
      this.approach.accept();
    } else this.retreat(length / RETREAT);
    return this.wasRejected ? 'rejected' : 'accepted';
  }

  *newtonStep(): Task<NewtonStep> {
    const { context } = this;
    return this.step.newtonStep(context.point, yield* context.curvature(), context.axes);
  }

  reset(): void {
    this.radius = this.leastPredicted = Infinity;
    this.shift = 0;
    this.wasRejected = false;
    this.acceleration.reset();
  }

  axes(): Float64Array {
    return this.step.semiAxes(this.usedRadius);
  }

  /**
   * Whether the step moves a parameter too far. The linear parameters alone can give the predicted decrease, while one
   * with a small column jumps to where it has no effect.
   */
  private movesTooFar(ratio: number): boolean {
    if (!this.shapeRegion || Math.abs(ratio - 1) < EXACT) return false;
    const { x } = this.context.point;
    return this.step.d.some((move, i) => Math.abs(move) > LARGEST_RELATIVE_MOVE * Math.abs(x[i]));
  }

  /** Shrinks the radius. Scaling the trust region costs calls, so it waits until a Gauss-Newton step has failed. */
  private retreat(radius: number): void {
    this.radius = this.hasFailed ? radius : Math.min(radius, FIRST_RADIUS);
    this.hasFailed = true;
    this.shapeRegion?.(this.context.point.x);
    this.shapeRegion = undefined;
  }

  /**
   * Applies second-order corrections to the trial point, where f is `first`, until its ratio is good. Returns the final
   * f, or Infinity if the correction is too long.
   */
  private *correctTrial(first: number): Task<number> {
    const { trial, step, correction, bestStep } = this;
    const { f } = this.context.point;
    const isSafe = step.decrease < MODEST * f || first < EXACT * f;
    if (isSafe && f - first >= GOOD_RATIO * step.decrease) return first;
    if (!(first < Infinity && this.findCorrection() <= LONGEST_CORRECTION)) return Infinity;
    let value = first;
    bestStep.set(step.d);
    for (let count = 0; count < MAX_CORRECTIONS && f - value < GOOD_RATIO * step.decrease; count++) {
      if (count > 0 && !(this.findCorrection() <= 2 * LONGEST_CORRECTION)) break;
      addScaled(correction, correction, 1, step.d);
      step.clip(correction);
      trial.propose(correction);
      const next = yield* trial.evaluate();
      if (!(next < value)) break;
      value = next;
      bestStep.set(correction);
    }
    trial.propose(bestStep);
    return value;
  }

  /** Writes the second-order correction for the trial point, and returns its length as a fraction of the step's. */
  private findCorrection(): number {
    const { trial, step, correction, linear } = this;
    const { system } = step;
    const { box } = this.context;
    const { x } = this.context.point;
    linear.moveTo(x);
    linear.gradientOfMismatch(x, trial.step, linear.residuals.at(trial.x), correction);
    for (let i = 0; i < box.n; i++) system.held[i] = Number(step.isHeld(i));
    if (system.factor(step.shift)) system.H.solve(correction, -1, correction);
    else correction.fill(0);
    return system.length(correction) / step.length;
  }

  /**
   * Takes a step whose decrease is below the error of f. The gradient is still accurate there, so such steps continue
   * while the predicted decrease shrinks.
   */
  private *stepBlind(): Task<Outcome> {
    const { context, step, trial } = this;
    const { x, f } = context.point;
    const isSettled =
      step.decrease < SETTLED * f && step.d.every((move, i) => Math.abs(move) <= SETTLED * Math.abs(x[i]));
    if (isSettled || this.wasRejected || !(step.decrease < CLOSING_IN * this.leastPredicted)) return 'stuck';
    this.leastPredicted = step.decrease;
    const value = trial.propose(step.d) ? yield* trial.evaluate() : Infinity;
    if (context.canSee(value - f)) return 'stuck';
    // A rise that is only rounding must not send the run back.
    trial.f = Math.min(value, f);
    this.approach.accept();
    return (yield* trial.complete()) ? 'accepted' : 'stuck';
  }
}
