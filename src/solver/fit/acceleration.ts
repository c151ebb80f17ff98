import { copyOf } from '../../pool.js';
import type { Point } from '../../problem/objective.js';
import { dot } from '../../vectors.js';
import type { BoundedStep } from '../steps/bounded-step.js';

/** Steps that gain less than this share of f are short enough for each to be a linear function of the point. */
const CLOSING_GAIN = 1e-3;
/** A longer leap, in last moves, would rest on a rate of convergence that is too near 1 to be known. */
const LONGEST_LEAP = 10;

/**
 * Where residuals stay large, Gauss-Newton's steps only shrink by a steady factor. Two in a row show that factor, and
 * so where they are heading: Anderson's acceleration, with a memory of one.
 */
export class Acceleration {
  private last: { x: Float64Array; g: Float64Array; d: Float64Array } | undefined;

  /** Changes a step from the point, if neither it nor the one before was cut short by the region or a bound. */
  apply({ x, f, g }: Point, step: BoundedStep): void {
    const { last } = this;
    const { d } = step;
    const isClosing = step.shift === 0 && step.decrease < CLOSING_GAIN * f && !step.meetsBound();
    this.last = isClosing ? { x: copyOf(x), g: copyOf(g), d: copyOf(d) } : undefined;
    if (!isClosing || !last) return;
    // The weight of the last point in the mix of the two whose step is shortest, as JᵀJ measures it.
    let [overlap, squares] = [0, 0];
    for (let i = 0; i < d.length; i++) {
      overlap += d[i] * (last.g[i] - g[i]);
      squares += (d[i] - last.d[i]) * (last.g[i] - g[i]);
    }
    const weight = overlap / squares;
    if (!(squares > 0 && weight > -LONGEST_LEAP && weight < 1)) return;
    const mixed = d.map((move, i) => move + weight * (last.x[i] - x[i] + last.d[i] - move));
    step.clip(mixed);
    const slope = dot(g, mixed);
    if (!(slope < 0)) return;
    d.set(mixed);
    step.decrease = -slope / 2;
    step.length = step.system.length(d);
  }

  /** For when the gradient has changed without a move. */
  reset(): void {
    this.last = undefined;
  }
}
