// The search for a difference step, since no formula knows a variable's units or a function's noise. The step grows until
// the function responds, and then shrinks until a shorter one agrees (after Stepleman and Winarsky, 1979). That is enough
// for a gradient, and refine.ts goes on from it for more digits.

import { zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { distance, norm } from '../../vectors.js';
import type { Stencil } from './stencil.js';

/** ∛ε, which balances rounding and truncation when a variable's size is known. */
export const CENTRAL_STEP = 6e-6;
/** The response, in units of the noise, that gives a slope three digits. */
export const CLEAR_RESPONSE = 1e3;
/** Disagreement above this share of the function's range is structure, not noise. */
const LOUDEST_NOISE = 1e-4;
/** Below this response the step grows past its usual limit, in strides of WIDE_GROWTH, by up to WIDENING times. */
const BARE_RESPONSE = 10;
const WIDE_GROWTH = 30;
const WIDENING = 1e7;
/** The usual limit, as a share of the variable's size or of 1, and the most that a step grows by at once below it. */
const USUAL_LIMIT = 0.1;
const NARROW_GROWTH = 1e3;
/** Where the function is 0, its noise is taken as this share of ε² times its range, so that a step has a target. */
const NOISE_AT_ZERO = 1e-9;
/** The ratio of neighbouring rungs. Truncation falls faster than TRUNCATION_FALL with each, and noise does not. */
const SHRINK = 4;
const TRUNCATION_FALL = 0.5;
/** Enough to cross the range of a double's digits twice. */
const MAX_RUNGS = 60;
/** A slope that changes by this share over a step, about 5·∛ε, needs no second rung, unless its error is wanted. */
const STRAIGHT_BEND = 3e-5;
/** Two parabolas agree within these shares of their slope and their curvature, or within this many times the noise. */
const SLOPE_DIGITS = 1e-8;
const BEND_DIGITS = 1e-4;
export const NOISE_GAP = 30;

export class Calibration {
  /** The least noise to assume. */
  floor = 0;
  /** Whether some step in the last variable drew no response at all. */
  wasLevel = false;
  private noise = 0;
  /** How far apart the slopes of the last two rungs were, unless noise ended the descent. */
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
   * Leaves the chosen step and its slope in the stencil. `magnitude` is the function's here, and `range` its largest of
   * late.
   */
  *run(i: number, size: number, magnitude: number, range: number): Task<void> {
    yield* this.stencil.parabola(i, CENTRAL_STEP * size);
    yield* this.resume(i, size, magnitude, range);
  }

  /** The same from the stencil's last parabola. */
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

  /** The length of the last slope's error. It is only measured if it is wanted, and is else that of rounding. */
  get error(): number {
    return Math.max(this.gap, this.noise / this.stencil.step);
  }

  /** The change of the function that stands well clear of the noise found for the last variable. */
  clearResponse(): number {
    return CLEAR_RESPONSE * this.noise;
  }

  /**
   * Whether the last variable is on level ground that only leads up, as where a penalty is 0. Under noise, that may be
   * one stair of many.
   */
  private isOnFloor(): boolean {
    const { leastRise } = this.stencil;
    return (leastRise === 0 || (this.wasLevel && !this.hasFallen && leastRise > 0)) && this.isBeyondNoise();
  }

  private isBeyondNoise(): boolean {
    return this.stencil.response() >= CLEAR_RESPONSE ** 2 * this.leastNoise;
  }

  /** Returns whether it has crossed a plateau and met a wall, whose slope says nothing of x. */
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

  /** Goes down rung by rung. Returns false if it ran into more noise than rounding explains, which it then records. */
  private *shorten(i: number, range: number): Task<boolean> {
    const { stencil, slope, curvature } = this;
    for (let rung = 0, least = Infinity; rung < MAX_RUNGS; rung++) {
      const [step, response] = [stencil.step, stencil.response()];
      if (!(step > stencil.shortest(i)) || response === 0) break;
      if (!this.isErrorWanted && step * norm(stencil.curvature) <= STRAIGHT_BEND * norm(stencil.slope)) break;
      slope.set(stencil.slope);
      curvature.set(stencil.curvature);
      yield* stencil.parabola(i, step / SHRINK);
      const h = stencil.step;
      this.gap = distance(slope, stencil.slope);
      const disagreement = h * (this.gap + (h * distance(curvature, stencil.curvature)) / 2);
      const negligible = h * (SLOPE_DIGITS * norm(slope) + BEND_DIGITS * h * norm(curvature));
      // A step far too long can make real structure look small beside the parabola, but not beside the range.
      if (!(disagreement > NOISE_GAP * this.noise + Math.min(negligible, LOUDEST_NOISE * range || Infinity))) {
        stencil.slope.set(slope);
        stencil.curvature.set(curvature);
        stencil.step = step;
        break;
      }
      const isLevel = stencil.response() === 0;
      if (isLevel || !(disagreement < TRUNCATION_FALL * least || disagreement >= LOUDEST_NOISE * range)) {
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
