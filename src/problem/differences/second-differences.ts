// A Hessian from values of f alone, as accurate as they allow, for users who want it for its own sake.

import { copyOf } from '../../pool.js';
import { andThen, type Task } from '../../task.js';
import type { Box } from '../box.js';
import { type Difference, GROWTH, refine } from './refine.js';

/** Offsets in steps, and their weights. The error of each rule is proportional to the step squared. */
type Rule = readonly (readonly [offset: number, weight: number])[];
// biome-ignore format: a table
const RULES: Record<'central' | 'oneSided', { slope: Rule; curvature: Rule }> = {
  central: { slope: [[-1, -0.5], [1, 0.5]], curvature: [[-1, 1], [0, -2], [1, 1]] },
  oneSided: { slope: [[0, -1.5], [1, 2], [2, -0.5]], curvature: [[0, 2], [1, -5], [2, 4], [3, -1]] },
};

/** A step along variable i, with the rules that fit into the box. */
interface Axis {
  readonly i: number;
  readonly step: number;
  readonly slope: Rule;
  readonly curvature: Rule;
}

export class SecondDifferences {
  private readonly point: Float64Array;

  constructor(
    private readonly value: (x: Float64Array) => Task<number>,
    private readonly box: Box,
    private readonly x: Float64Array,
    private readonly f: number,
  ) {
    this.point = copyOf(x);
  }

  /** Lengthens a step that suits a first derivative into one that suits a second derivative. */
  *chooseAxis(i: number, shortest: number, longestStep: number): Task<Axis> {
    const take = (step: number): Task<Difference> => {
      const axis = this.axis(i, step);
      return andThen(this.entry(axis, axis, 1), (entry) => ({
        step: Math.abs(axis.step),
        values: Float64Array.of(entry),
      }));
    };
    const curvature = { order: 2, rounding: Number.EPSILON * Math.abs(this.f), longestStep, take };
    const { step, error } = yield* refine(yield* take(shortest), Infinity, curvature);
    // Extrapolation removes most of the truncation, so it takes the longer of the two steps, if two agreed.
    return this.axis(i, error < Infinity ? GROWTH * step : step);
  }

  /** Richardson's extrapolation from the full and the half steps. */
  *extrapolate(a: Axis, b: Axis): Task<number> {
    return (4 * (yield* this.entry(a, b, 0.5)) - (yield* this.entry(a, b, 1))) / 3;
  }

  private axis(i: number, step: number): Axis {
    const [below, above] = [this.x[i] - this.box.lower[i], this.box.upper[i] - this.x[i]];
    const oneSided = Math.min(step, Math.max(below, above) / 3);
    const central = Math.min(step, below, above);
    if (central >= oneSided) return { i, step: central, ...RULES.central };
    return { i, step: above > below ? oneSided : -oneSided, ...RULES.oneSided };
  }

  private *entry(a: Axis, b: Axis, share: number): Task<number> {
    const { point, x, box } = this;
    const [first, second] = a === b ? [a.curvature, [[0, 1]] as Rule] : [a.slope, b.slope];
    // The steps are rounded so that x + h is exactly representable.
    const [h, k] = [a, b].map(({ i, step }) => x[i] + share * step - x[i]);
    let sum = 0;
    for (const [p, weightA] of first) {
      for (const [q, weightB] of second) {
        point[b.i] = box.clip(b.i, x[b.i] + q * k);
        point[a.i] = box.clip(a.i, x[a.i] + p * h);
        if (p !== 0 || q !== 0) sum += weightA * weightB * ((yield* this.value(point)) - this.f);
      }
    }
    point[a.i] = x[a.i];
    point[b.i] = x[b.i];
    return sum / h / k;
  }
}
