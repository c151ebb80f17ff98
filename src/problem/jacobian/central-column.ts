import { copyOf } from '../../pool.js';
import { andThen, type Task } from '../../task.js';
import { distance } from '../../vectors.js';
import { Calibration, CLEAR_RESPONSE, NOISE_GAP } from '../differences/calibration.js';
import { AMPLE_AGREEMENT, type Difference, GROWTH, refine } from '../differences/refine.js';
import type { Stencil } from '../differences/stencil.js';
import type { Jacobian } from './jacobian.js';

/** A column whose relative error is this large is set to zero. */
const USELESS_ERROR = 0.5;
/** A departure from linearity of up to this multiple of the rounding error is put down to rounding. */
export const STRAIGHT = 10;
/** A step is chosen again once the column's norm, relative to the rounding error, has changed by this factor. */
const OUTDATED = 10;
/** A step is chosen again once its second difference has grown by this factor. */
const CURVATURE_GROWTH = 3;
/** A step is chosen again if the column changes by this fraction over it, as when it had to cross a plateau. */
const LARGEST_COLUMN_CHANGE = 0.1;

/** A parameter's step, and its column's relative error. */
export interface Choice {
  readonly step: number;
  readonly error: number;
  /**
   * The residuals' noise, the column's norm and its second difference when the step was chosen, each divided by the
   * rounding error.
   */
  readonly noise: number;
  readonly strength: number;
  readonly secondDifference: number;
}

/**
 * The search for one column's step assumes this fraction of the noise found for other columns. Short steps can seem
 * exact where only the smallest residuals respond, but a parameter may also affect only those. With a larger fraction,
 * the truncation error that one search accepts would count as more noise in the next, and grow without limit.
 */
const SHARED_NOISE = 1 / NOISE_GAP;

/** Where a Jacobian is taken. */
interface Site {
  readonly x: Float64Array;
  readonly residualNorm: number;
  /** Whether the residuals are known to have no errors beyond rounding. */
  readonly isNoiseFree: boolean;
  /** The noise found for other columns, as a multiple of the rounding error. */
  noiseRatio(): number;
}

/** One Jacobian column by a central difference with an error estimate. For a linear parameter a long step is exact. */
export class CentralColumn {
  constructor(
    private readonly J: Jacobian,
    private readonly i: number,
    private readonly stencil: Stencil,
    private readonly site: Site,
  ) {}

  private get rounding(): number {
    return this.J.roundingOf(this.i);
  }

  private *take(step: number): Task<void> {
    yield* this.stencil.parabola(this.i, step);
    this.keep();
  }

  /** Copies the stencil's last derivative into the column. */
  private keep(): void {
    this.J.setColumn(this.i, this.stencil.slope);
  }

  /** Computes the column with an earlier step, and returns whether that step is still suitable. */
  *retake({ step, strength, secondDifference }: Choice): Task<boolean> {
    yield* this.take(step);
    const now = this.J.norms[this.i] / this.rounding;
    const isAsStrong = now <= OUTDATED * strength && strength <= OUTDATED * now;
    const isLocal =
      this.stencil.secondDifference() <= LARGEST_COLUMN_CHANGE * step * this.J.norms[this.i] + STRAIGHT * this.rounding;
    return (
      isLocal && isAsStrong && this.stencil.secondDifference() <= CURVATURE_GROWTH * secondDifference * this.rounding
    );
  }

  /** Chooses a step, and computes the column with it. */
  *choose(): Task<Choice> {
    const { i, J } = this;
    const first = J.balancedStep(i, this.site.x[i], this.rounding, 2);
    yield* this.take(first);
    let choice = (yield* this.stretch()) ?? (this.site.isNoiseFree ? this.trust() : undefined);
    choice ??= yield* this.search(Math.max(J.span, this.site.residualNorm));
    if (choice.error >= USELESS_ERROR) {
      // What passed for noise may be a peak that is far narrower than the step.
      yield* this.take(first);
      choice = yield* this.search(0);
    }
    if (J.norms[i] > 0 && !(choice.error >= USELESS_ERROR)) return choice;
    J.clear(i);
    // A step that grew in vain is not kept: once other parameters move, it may span many periods of this one.
    return { ...this.choice(0, 0), step: first };
  }

  /** If the residuals were linear over the last step, tries `spanningStep` at once. */
  private *stretch(): Task<Choice | undefined> {
    const { i, J, stencil, rounding } = this;
    const { step } = stencil;
    if (!(J.norms[i] * step > CLEAR_RESPONSE * rounding && stencil.secondDifference() <= STRAIGHT * rounding))
      return undefined;
    yield* stencil.parabola(i, this.spanningStep());
    if (Math.max(stencil.secondDifference(), step * distance(J.columns[i], stencil.slope)) <= STRAIGHT * rounding) {
      this.keep();
      return this.choice(rounding / stencil.step, 0);
    }
    yield* this.take(step);
    return undefined;
  }

  /**
   * Without noise, the second difference estimates the truncation error, so a search is needed only if that is large.
   */
  private trust(): Choice | undefined {
    const { i, J, stencil, rounding } = this;
    const error = rounding / stencil.step + (stencil.secondDifference() / stencil.step) ** 2 / J.norms[i];
    return error <= AMPLE_AGREEMENT * J.norms[i] ? this.choice(error, 0) : undefined;
  }

  /** Searches for a step, starting from the last parabola. Errors that are small relative to `range` may be noise. */
  private *search(range: number): Task<Choice> {
    const { i, J, stencil } = this;
    const calibration = new Calibration(stencil, true);
    const magnitude = Math.max(this.site.residualNorm * Math.sqrt(stencil.base.length / J.m), J.dataNorm);
    // Huge residuals hide the effect of a parameter of ordinary size.
    const size = Math.max(Math.abs(this.site.x[i]), Number.EPSILON * magnitude);
    calibration.floor = SHARED_NOISE * (this.rounding * this.site.noiseRatio());
    yield* calibration.resume(i, size, magnitude, range);
    this.keep();
    if (J.norms[i] === 0) return this.choice(calibration.wasLevel ? 0 : Infinity, 0);
    const found = (): Difference => ({ step: stencil.step, values: copyOf(stencil.slope) });
    const take = (step: number): Task<Difference> => andThen(stencil.parabola(i, step), found);
    // A step's error is estimated from the next longer one, and for a linear parameter it falls up to `spanningStep`.
    const longestStep = GROWTH ** 2 * this.spanningStep();
    const slope = { order: 1, rounding: Number.EPSILON * magnitude, longestStep, take };
    const firstNoise = calibration.error * stencil.step;
    const { step, error } = yield* refine(found(), calibration.error, slope);
    if (step === stencil.step) this.keep();
    else yield* this.take(step);
    return this.choice(error, Math.min(firstNoise, error * step));
  }

  /** The step that changes the residuals by as much as the model's terms. */
  private spanningStep(): number {
    return this.rounding / Number.EPSILON / this.J.norms[this.i];
  }

  private choice(error: number, noise: number): Choice {
    const { i, J, stencil, rounding } = this;
    return {
      step: stencil.step,
      error: error && error / J.norms[i],
      noise: noise / rounding,
      strength: J.norms[i] / rounding,
      secondDifference: Math.max(stencil.secondDifference(), STRAIGHT * Math.max(noise, rounding)) / rounding,
    };
  }
}
