// The profile of f along a valley that may be curved: one variable is pinned, and f is minimised over the others.

import { copyOf, mapOf, zeros } from '../../../pool.js';
import type { Task } from '../../../task.js';
import { dot } from '../../../vectors.js';
import { LEAST_SHIFT } from '../../steps/bounded-step.js';
import type { Inquiry, Sample } from '../probe.js';
import { SEMIDEFINITE_RIDGE } from './curvature.js';
import { isHeld } from './directions.js';

/** A brief minimisation stops after this many iterations. */
const MOST_ITERATIONS = 60;
/** It also stops once this many iterations have not halved its height above the last sample. */
const PATIENCE = 5;

export class Profile {
  /** The model's tangent to the valley for a unit move of the pinned variable, and the curvature along it. */
  readonly tangent: Float64Array;
  readonly curvature: number;

  constructor(
    private readonly inquiry: Inquiry,
    readonly i: number,
  ) {
    const { context, model } = inquiry;
    const system = context.newSystem();
    const [tangent, column] = [zeros(context.box.n), zeros(context.box.n)];
    tangent[i] = 1;
    system.H = model.H;
    system.setAxes(context.scales.of);
    for (let j = 0; j < tangent.length; j++) system.held[j] = Number(j === i || isHeld(inquiry, j));
    model.H.multiply(tangent, column);
    if (system.factor(LEAST_SHIFT, SEMIDEFINITE_RIDGE)) model.H.solve(column, -1, tangent);
    tangent[i] = 1;
    model.H.multiply(tangent, column);
    this.tangent = tangent;
    this.curvature = dot(tangent, column);
  }

  /**
   * The least f with the variable at `value`, given the samples so far, the newest first. It stops at any f up to
   * `enough`. Unless `isThorough`, it also stops when progress is slow.
   */
  *at(value: number, samples: Sample[], isThorough: boolean, enough = -Infinity): Task<Sample> {
    const { trial, context, minimizeOthers } = this.inquiry;
    const [last] = samples;
    let best = { ...last, f: Infinity, isSettled: true };
    for (const guess of this.guesses(value, samples)) {
      const move = (own: number, j: number): number =>
        (j === this.i ? value : Number.isFinite(guess(j)) ? guess(j) : last.x[j]) - own;
      const f = yield* trial.valueAt(mapOf(context.point.x, move), 1);
      if (f < best.f) best = { ...best, x: copyOf(trial.x), f };
      if (f <= enough) return best;
    }
    if (best.f === Infinity || !minimizeOthers) return best;
    let [height, stalled, count] = [best.f - last.f, 0, 0];
    return yield* minimizeOthers(best.x, this.i, (f) => {
      if (f - last.f < height - Math.abs(height) / 2) [height, stalled] = [f - last.f, 0];
      return f > enough && (++stalled <= PATIENCE || isThorough) && ++count < MOST_ITERATIONS;
    });
  }

  /** Starting points that extrapolate the other variables: linearly, by a power law, geometrically, or not at all. */
  private guesses(value: number, [{ x }, second, third]: Sample[]): ((j: number) => number)[] {
    const { i, tangent } = this;
    const before = second?.x;
    const from = before ?? this.inquiry.context.history.x0;
    const secant = (j: number): number => (x[j] - from[j]) / (x[i] - from[i]);
    const power = (j: number): number =>
      before ? Math.log(x[j] / before[j]) / Math.log(x[i] / before[i]) : (tangent[j] * x[i]) / x[j];
    return [
      (j) => x[j] + secant(j) * (value - x[i]),
      (j) => x[j] * (value / x[i]) ** power(j),
      (j) => x[j] + (third ? (x[j] - from[j]) ** 2 / (from[j] - third.x[j]) : tangent[j] * (value - x[i])),
      (j) => x[j],
    ];
  }
}
