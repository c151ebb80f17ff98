import { copyOf } from '../../pool.js';
import { andThen, runSync, type Task } from '../../task.js';
import { distance } from '../../vectors.js';
import type { Box } from '../box.js';
import { Calibration, CLEAR_RESPONSE, NOISE_GAP } from '../differences/calibration.js';
import { AMPLE_AGREEMENT, type Difference, GROWTH, refine } from '../differences/refine.js';
import type { Stencil } from '../differences/stencil.js';
import type { Jacobian } from './jacobian.js';

/** A column with an error of this share says nothing, and is zero. */
const NONSENSE = 0.5;
/** Rounding explains a departure from a straight line of up to this many times its length. */
export const STRAIGHT = 10;
/** A step is chosen anew once its response has changed by the first factor, or its bend has grown by the second. */
const OUTDATED = 10;
const MORE_BENT = 3;
/** So is one over which the slope changes by this share, as when it had to cross level ground. */
const LONG_BEND = 0.1;
/**
 * A search assumes this share of the noise that others have found. Short steps can seem exact where only the smallest
 * residuals respond, but a parameter may also touch only those. With a larger share, the truncation that one search lets
 * pass would be louder noise to the next, and so on without end.
 */
const SHARED_NOISE = 1 / NOISE_GAP;

/** A parameter's step, and its column's relative error. */
interface Choice {
  readonly step: number;
  readonly error: number;
  /** In roundings, when the step was chosen: the residuals' own errors, and the column's length and bend. */
  readonly noise: number;
  readonly strength: number;
  readonly bend: number;
}

/** Central differences of known error. Where a parameter enters linearly, a long step makes its column exact. */
export class CentralDifferences {
  private readonly choices: (Choice | undefined)[] = [];
  private readonly calibration: Calibration;
  /** The length of the residuals' rounding, as J suggests it. */
  private rounding = 0;
  private x: Float64Array;
  private residualNorm = 0;

  constructor(
    private readonly J: Jacobian,
    private readonly box: Box,
    private readonly stencil: Stencil,
  ) {
    this.calibration = new Calibration(stencil, true);
    this.x = J.start;
  }

  /** The length of the residuals' own errors, as the searches have shown it. */
  get noise(): number {
    return this.rounding * this.loudness;
  }

  /** The same in roundings. */
  get loudness(): number {
    return this.choices.reduce((loudest, choice) => Math.max(loudest, choice?.noise ?? 0), 0);
  }

  /** The step that was last chosen for a parameter. */
  stepOf(i: number): number | undefined {
    return this.choices[i]?.step;
  }

  /** Has a parameter's step chosen anew. */
  forget(i: number): void {
    this.choices[i] = undefined;
  }

  /**
   * The stencil is centred on x, where the residuals have the length `residualNorm`. They are quiet if they are known to
   * have no errors beyond rounding.
   */
  fill(x: Float64Array, residualNorm: number, isQuiet: boolean): void {
    const { J, choices } = this;
    this.x = x;
    this.residualNorm = residualNorm;
    this.rounding = J.rounding(x, residualNorm);
    for (let i = 0; i < J.n; i++) {
      if (this.box.isFixed(i)) continue;
      const last = choices[i];
      const choice = last && this.retake(i, last) ? last : this.choose(i, isQuiet);
      choices[i] = choice;
      J.errors[i] = Math.max(choice.error, J.leastError) * J.norms[i];
    }
  }

  private take(i: number, step: number): void {
    runSync(this.stencil.parabola(i, step));
    this.keep(i);
  }

  /** Makes the stencil's last slope a column. */
  private keep(i: number): void {
    this.J.setColumn(i, this.stencil.slope);
    this.rounding = this.J.rounding(this.x, this.residualNorm);
  }

  /** Returns whether the step still suits. */
  private retake(i: number, { step, strength, bend }: Choice): boolean {
    this.take(i, step);
    const now = this.J.norms[i] / this.rounding;
    const isAsStrong = now <= OUTDATED * strength && strength <= OUTDATED * now;
    const isLocal = this.stencil.secondDifference() <= LONG_BEND * step * this.J.norms[i] + STRAIGHT * this.rounding;
    return isLocal && isAsStrong && this.stencil.secondDifference() <= MORE_BENT * bend * this.rounding;
  }

  private choose(i: number, isQuiet: boolean): Choice {
    const { J } = this;
    this.forget(i);
    const first = J.balancedStep(i, this.x[i], this.rounding, 2);
    this.take(i, first);
    let choice = this.stretch(i) ?? (isQuiet ? this.trust(i) : undefined);
    choice ??= this.search(i, Math.max(J.span, this.residualNorm));
    if (choice.error >= NONSENSE) {
      // What passed for noise may be a peak that is far narrower than the step.
      this.take(i, first);
      choice = this.search(i, 0);
    }
    if (J.norms[i] > 0 && !(choice.error >= NONSENSE)) return choice;
    J.clear(i);
    // A step that widened in vain says nothing of the parameter once others move, and may span many of its periods.
    return { ...this.choice(i, 0, 0), step: first };
  }

  /** If the last parabola was straight, tries the spanning step at once. */
  private stretch(i: number): Choice | undefined {
    const { J, stencil, rounding } = this;
    const { step } = stencil;
    if (!(J.norms[i] * step > CLEAR_RESPONSE * rounding && stencil.secondDifference() <= STRAIGHT * rounding))
      return undefined;
    runSync(stencil.parabola(i, this.spanningStep(i)));
    if (Math.max(stencil.secondDifference(), step * distance(J.columns[i], stencil.slope)) <= STRAIGHT * rounding) {
      this.keep(i);
      return this.choice(i, rounding / stencil.step, 0);
    }
    this.take(i, step);
    return undefined;
  }

  /** Without noise, the last parabola's own bend tells its truncation, and a search is only worth it if that is large. */
  private trust(i: number): Choice | undefined {
    const { J, stencil, rounding } = this;
    const error = rounding / stencil.step + (stencil.secondDifference() / stencil.step) ** 2 / J.norms[i];
    return error <= AMPLE_AGREEMENT * J.norms[i] ? this.choice(i, error, 0) : undefined;
  }

  /** Goes on from the last parabola. Errors that are small beside `range` may be noise. */
  private search(i: number, range: number): Choice {
    const { J, stencil, calibration } = this;
    const magnitude = Math.max(this.residualNorm, J.dataNorm);
    // Huge residuals hide the effect of a parameter of ordinary size.
    const size = Math.max(Math.abs(this.x[i]), Number.EPSILON * magnitude);
    calibration.floor = SHARED_NOISE * this.noise;
    runSync(calibration.resume(i, size, magnitude, range));
    this.keep(i);
    if (J.norms[i] === 0) return this.choice(i, calibration.wasLevel ? 0 : Infinity, 0);
    const found = (): Difference => ({ step: stencil.step, values: copyOf(stencil.slope) });
    const take = (step: number): Task<Difference> => andThen(stencil.parabola(i, step), found);
    // The error of a step is found from the next rung, and a linear parameter's falls until it spans the model.
    const longestStep = GROWTH ** 2 * this.spanningStep(i);
    const slope = { order: 1, rounding: Number.EPSILON * magnitude, longestStep, take };
    const firstNoise = calibration.error * stencil.step;
    const { step, error } = runSync(refine(found(), calibration.error, slope));
    if (step === stencil.step) this.keep(i);
    else this.take(i, step);
    return this.choice(i, error, Math.min(firstNoise, error * step));
  }

  /** The step that changes the residuals by as much as the model's terms. */
  private spanningStep(i: number): number {
    return this.rounding / Number.EPSILON / this.J.norms[i];
  }

  private choice(i: number, error: number, noise: number): Choice {
    const { J, stencil, rounding } = this;
    return {
      step: stencil.step,
      error: error && error / J.norms[i],
      noise: noise / rounding,
      strength: J.norms[i] / rounding,
      bend: Math.max(stencil.secondDifference(), STRAIGHT * Math.max(noise, rounding)) / rounding,
    };
  }
}
