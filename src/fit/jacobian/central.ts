import type { Box } from '../../box.js';
import { climb } from '../../differences/ladder.js';
import type { Stencil } from '../../differences/stencil.js';
import { zeros } from '../../pool.js';
import { done, runSync } from '../../task.js';
import { addScaled, norm } from '../../vectors.js';
import type { Jacobian } from './jacobian.js';

/** The ratio of neighbouring steps, and that of the next step while nothing responds. */
const RUNG = 10;
const LEAP = 1e3;
/** Slopes that differ by less than this share agree in their first digit. */
const AGREEMENT = 0.1;
/** Steps a rung apart that agree to this share are about as good as central differences get, so the search ends. */
const AMPLE_AGREEMENT = 1e-9;
/** Slopes that differ by more than this say nothing, and the column is zero. */
const NONSENSE = 0.5;
/** Rounding explains a departure from a straight line of up to this many times its length. */
const STRAIGHT = 10;
/** A parameter without effect is not moved by more than this many times max(|x|, 1). */
const FURTHEST = 1e6;
/** A step is chosen anew once its response, in roundings, has changed by this factor. */
const OUTDATED = 10;

/** What the search for one parameter's step has found. */
interface Choice {
  step: number;
  /** The column's relative error. */
  error: number;
  /** The length of the residuals' own errors, or 0 if nothing was learnt of it. */
  noise: number;
  /** The column's length in roundings, when the step was chosen. */
  strength: number;
}

/**
 * Central differences, with each step found by trial. Where a parameter enters linearly, a long step makes its column
 * exact. Other steps come from the ladder, which measures the column's error, whatever its cause.
 */
export class CentralDifferences {
  private readonly choices: (Choice | undefined)[] = [];
  /** The slopes at the first rung and at the last, and room for a difference. */
  private readonly first: Float64Array;
  private readonly previous: Float64Array;
  private readonly spare: Float64Array;
  /** Lengths at the current point: of the residuals' rounding as expected, and the least that it can be. */
  private rounding = 0;
  private leastRounding = 0;

  constructor(
    private readonly J: Jacobian,
    private readonly box: Box,
    private readonly stencil: Stencil,
  ) {
    this.first = zeros(J.m);
    this.previous = zeros(J.m);
    this.spare = zeros(J.m);
  }

  /** The length of the residuals' own errors, as the ladders have shown it. */
  get noise(): number {
    return this.choices.reduce((loudest, choice) => Math.max(loudest, choice?.noise ?? 0), 0);
  }

  /** Has a parameter's step chosen anew. */
  forget(i: number): void {
    this.choices[i] = undefined;
  }

  /** The stencil is centred on x, where the residuals have the length `residualNorm`. */
  fill(x: Float64Array, residualNorm: number): void {
    const { J, choices } = this;
    this.leastRounding = Number.EPSILON * Math.max(residualNorm, J.dataNorm);
    this.rounding = J.rounding(x, residualNorm);
    for (let i = 0; i < J.n; i++) {
      if (this.box.isFixed(i)) continue;
      let choice = choices[i];
      const strength = choice ? this.take(i, choice.step) / this.rounding : 0;
      if (!(choice && strength <= OUTDATED * choice.strength && choice.strength <= OUTDATED * strength)) {
        this.take(i, J.balancedStep(i, x[i], this.rounding, 2));
        this.rounding = J.rounding(x, residualNorm);
        choice = choices[i] = this.choose(i, x[i]);
      }
      J.errors[i] = Math.max(choice.error, J.leastError) * J.norms[i];
    }
  }

  /** Writes a column, and returns its length. */
  private take(i: number, step: number): number {
    const { J, stencil } = this;
    runSync(stencil.parabola(i, step));
    J.columns[i].set(stencil.slope);
    J.noteColumn(i);
    return J.norms[i];
  }

  /** Starts from the stencil's last parabola, and leaves the best column in J. */
  private choose(i: number, value: number): Choice {
    const { J, stencil } = this;
    const { step } = stencil;
    const choice = { step, error: NONSENSE, noise: Infinity, strength: 0 };
    this.first.set(stencil.slope);
    if (J.norms[i] < Infinity && !this.stretch(i, choice)) {
      this.search(i, choice, step, RUNG, FURTHEST * Math.max(Math.abs(value), 1, this.leastRounding));
      if (choice.step === step) this.search(i, choice, step, 1 / RUNG, Infinity);
      if (choice.error === NONSENSE) J.clear(i);
    }
    if (choice.error > AGREEMENT || choice.noise === Infinity) choice.noise = 0;
    J.noteColumn(i);
    choice.strength = J.norms[i] / this.rounding;
    return choice;
  }

  /**
   * If the residuals look linear, tries the step that changes them by as much as the model's terms. Returns whether it
   * holds.
   */
  private stretch(i: number, choice: Choice): boolean {
    const { J, stencil, rounding } = this;
    const isStraight = (): boolean => stencil.step ** 2 * norm(stencil.curvature) <= STRAIGHT * rounding;
    if (!(J.norms[i] * choice.step > LEAP * rounding && isStraight())) return false;
    runSync(stencil.parabola(i, rounding / Number.EPSILON / J.norms[i]));
    if (!(isStraight() && this.distanceFrom(this.first) * choice.step <= STRAIGHT * rounding)) return false;
    choice.step = stencil.step;
    choice.error = rounding / stencil.step / J.norms[i];
    J.columns[i].set(stencil.slope);
    return true;
  }

  /** Goes from the first rung by this ratio, and keeps the shorter step of the pair that agrees best. */
  private search(i: number, choice: Choice, from: number, ratio: number, furthest: number): void {
    const { stencil, previous, J, rounding, leastRounding } = this;
    const isUp = ratio > 1;
    const isEnough = (): boolean => choice.error <= AMPLE_AGREEMENT;
    const isLost = (): boolean => choice.error > AGREEMENT;
    let [step, shorter, gap] = [from, 0, 0];
    const next = (): number | undefined => {
      previous.set(step === from ? this.first : stencil.slope);
      const size = norm(previous);
      const isTooLong = step > furthest || step * size > rounding / Number.EPSILON;
      if (isEnough() || (isUp ? isLost() && isTooLong : size === 0)) return undefined;
      runSync(stencil.parabola(i, step * (size === 0 ? LEAP : ratio)));
      // A bound, the rounding of x or the model's domain has ended the ladder.
      if (!(isUp ? stencil.step > 2 * step : stencil.step < step / 2)) return undefined;
      [step, shorter, gap] = [stencil.step, Math.min(step, stencil.step), this.distanceFrom(previous)];
      // Rounded values can agree by luck.
      return Math.max(gap, leastRounding / shorter) / Math.max(size, norm(stencil.slope));
    };
    const keep = (error: number): void => {
      Object.assign(choice, { step: shorter, error, noise: Math.min(choice.noise, gap * shorter) });
      J.columns[i].set(isUp ? previous : stencil.slope);
    };
    runSync(climb({ next: () => done(next()), keep, isEnough, isLost, slack: RUNG }, choice.error));
  }

  /** How far the stencil's slope is from another. */
  private distanceFrom(slope: Float64Array): number {
    addScaled(this.spare, slope, -1, this.stencil.slope);
    return norm(this.spare);
  }
}
