// Searches for a finite-difference step, since no formula knows a variable's units or a function's noise. The step
// grows until the response (the change of the function over the step) is well above the noise, and then shrinks until a
// shorter step agrees with it (after Stepleman and Winarsky, 1979). That is enough for a gradient, and refine.ts
// continues from there for more digits.

import { zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { distance, norm } from '../../vectors.js';
import type { Stencil } from './stencil.js';

/** ∛ε, which balances rounding and truncation when a variable's size is known. */
export const CENTRAL_STEP = 6e-6;
/** The response, in units of the noise, that gives a slope three digits. */
export const CLEAR_RESPONSE = 1e3;
/** A disagreement between two steps above this fraction of the function's range is real variation, not noise. */
const LARGEST_NOISE = 1e-4;
/** Below this response, in units of the noise, the step may grow past its usual limit. */
const BARE_RESPONSE = 10;
/** The largest factor by which a step grows at once beyond the usual limit. */
const WIDE_GROWTH = 30;
/** No step is longer than this multiple of the usual limit. */
const WIDENING = 1e7;
/** The usual limit on a step, as a fraction of max(the variable's size, 1). */
const USUAL_LIMIT = 0.1;
/** The largest factor by which a step grows at once below the usual limit. */
const NARROW_GROWTH = 1e3;
/**
 * Where the function is 0, its noise is taken as this fraction of ε² times its range, so that the target is positive.
 */
const NOISE_AT_ZERO = 1e-9;
/** The ratio of successive steps as they shrink. */
const SHRINK = 4;
/** Each shorter step multiplies the truncation error by less than this. Noise does not fall that fast. */
const TRUNCATION_FALL = 0.5;
/** This many reductions of the step cross the digits of a double twice. */
const MAX_REDUCTIONS = 60;
/**
 * If the derivative changes by less than this fraction (about 5·∛ε) over a step, a shorter step is tried only when an
 * error estimate is wanted.
 */
const NEARLY_LINEAR = 3e-5;
/** The first derivatives from two steps agree if they are within this relative difference. */
const SLOPE_AGREEMENT = 1e-8;
/** The second derivatives from two steps agree if they are within this relative difference. */
const CURVATURE_AGREEMENT = 1e-4;
/** Two steps also agree if their parabolas differ by less than this multiple of the noise. */
export const NOISE_GAP = 30;

export class Calibration {
  /** The least noise to assume. */
  floor = 0;
  /** Whether some step in the last variable left the function exactly unchanged. */
  wasLevel = false;
  private noise = 0;
  /** The distance between the derivatives from the last two steps, or 0 if noise ended the search. */
  private gap = 0;
  private hasFallen = false;
  private leastNoise = 0;
  private readonly slope: Float64Array;
  private readonly curvature: Float64Array;

  constructor(
    private readonly stencil: Stencil,
    private readonly isErrorWanted = false,
  ) {
    this.slope = zeros(stencil.slope.length);
    this.curvature = zeros(stencil.slope.length);
  }

  /**
   * Leaves the chosen step and its derivative in the stencil. `magnitude` is the size of the function here, and `range`
   * is its largest recent size.
   */
  *run(i: number, size: number, magnitude: number, range: number): Task<void> {
    yield* this.stencil.parabola(i, CENTRAL_STEP * size);
    yield* this.resume(i, size, magnitude, range);
  }

  /** As `run`, but starts from the stencil's last parabola. */
  *resume(i: number, size: number, magnitude: number, range: number): Task<void> {
    const { stencil } = this;
    const first = stencil.step;
    const longest = Math.max(size, 1) * USUAL_LIMIT;
    const rounding = Number.EPSILON * Math.max(magnitude, NOISE_AT_ZERO * Math.min(range, 1) * Number.EPSILON);
    this.noise = this.leastNoise = Math.max(rounding, this.floor);
    this.wasLevel = this.hasFallen = false;
    this.gap = 0;
    const isPlateau = yield* this.lengthen(i, longest);
    const isLevel = isPlateau || (stencil.leastRise > 0 && this.isOnFloor());
    if (!isLevel && !(yield* this.shorten(i, range))) yield* this.lengthen(i, longest);
    if (isLevel || this.isOnFloor()) stencil.flatten(first);
  }

  /** The norm of the last derivative's error. Unless `isErrorWanted`, it may count only rounding error. */
  get error(): number {
    return Math.max(this.gap, this.noise / this.stencil.step);
  }

  /** The smallest response that is well above the noise found for the last variable. */
  clearResponse(): number {
    return CLEAR_RESPONSE * this.noise;
  }

  /**
   * Whether the function is constant near x in the last variable and only rises further out, as where a penalty is 0.
   * The rise must be far above the noise, since a quantised function is also constant between its steps.
   */
  private isOnFloor(): boolean {
    const { leastRise } = this.stencil;
    return (leastRise === 0 || (this.wasLevel && !this.hasFallen && leastRise > 0)) && this.isBeyondNoise();
  }

  private isBeyondNoise(): boolean {
    return this.stencil.response() >= CLEAR_RESPONSE ** 2 * this.leastNoise;
  }

  /**
   * Lengthens the step until the response is clear. Returns whether it crossed a plateau and hit a steep change, whose
   * slope is not the derivative at x.
   */
  private *lengthen(i: number, longest: number): Task<boolean> {
    const { stencil } = this;
    while (stencil.response() <= this.clearResponse()) {
      const { step } = stencil;
      // A variable that f does not respond to at all may have a far larger unit than it seems.
      const limit = Math.min(
        stencil.response() > BARE_RESPONSE * this.noise ? longest : WIDENING * longest,
        stencil.room(i) / 2,
      );
      if (step >= limit) break;
      const growth = Math.min(
        2 * Math.sqrt(this.clearResponse() / stencil.response()) || Infinity,
        step < longest ? NARROW_GROWTH : WIDE_GROWTH,
      );
      const wanted = Math.min(step * growth, step < longest ? longest : limit, limit);
      const isLevel = stencil.response() === 0;
      this.wasLevel ||= isLevel;
      yield* stencil.parabola(i, wanted);
      if (isLevel && step >= longest && this.isBeyondNoise()) return true;
      this.hasFallen ||= stencil.leastRise < 0;
      if (!(stencil.step >= wanted)) break;
    }
    return false;
  }

  /**
   * Shortens the step until two in a row agree. If it finds more noise than expected, it records that and returns
   * false.
   */
  private *shorten(i: number, range: number): Task<boolean> {
    const { stencil, slope, curvature } = this;
    for (let count = 0, least = Infinity; count < MAX_REDUCTIONS; count++) {
      const [step, response] = [stencil.step, stencil.response()];
      if (!(step > stencil.shortest(i)) || response === 0) break;
      if (!this.isErrorWanted && step * norm(stencil.curvature) <= NEARLY_LINEAR * norm(stencil.slope)) break;
      slope.set(stencil.slope);
      curvature.set(stencil.curvature);
      yield* stencil.parabola(i, step / SHRINK);
      const h = stencil.step;
      this.gap = distance(slope, stencil.slope);
      const disagreement = h * (this.gap + (h * distance(curvature, stencil.curvature)) / 2);
      const negligible = h * (SLOPE_AGREEMENT * norm(slope) + CURVATURE_AGREEMENT * h * norm(curvature));
      // With a far too long step, real variation can look small relative to the parabola, but not relative to the
      // range.
      if (!(disagreement > NOISE_GAP * this.noise + Math.min(negligible, LARGEST_NOISE * range || Infinity))) {
        stencil.slope.set(slope);
        stencil.curvature.set(curvature);
        stencil.step = step;
        break;
      }
      const isLevel = stencil.response() === 0;
      if (isLevel || !(disagreement < TRUNCATION_FALL * least || disagreement >= LARGEST_NOISE * range)) {
        this.wasLevel ||= isLevel;
        this.gap = 0;
        this.noise = isLevel ? response : disagreement;
        return false;
      }
      least = Math.min(least, disagreement);
    }
    return true;
  }
}
