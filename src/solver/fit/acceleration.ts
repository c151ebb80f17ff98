import { copyOf } from '../../pool.js';
import type { Point } from '../../problem/objective.js';
import { dot } from '../../vectors.js';
import type { BoundedStep } from '../steps/bounded-step.js';

/** Below this relative decrease of f, a step is taken to be a linear function of the point. */
const CLOSING_GAIN = 1e-3;
/**
 * The longest extrapolation, in multiples of the last move. More would need a convergence rate too near 1 to estimate.
 */
const LONGEST_LEAP = 10;

/**
 * Anderson acceleration with a memory of one. With large residuals Gauss-Newton converges only linearly, and two
 * successive steps reveal the rate, and so the limit.
 */
export class Acceleration {
  private last: { x: Float64Array; g: Float64Array; d: Float64Array } | undefined;

  /** Extrapolates the step, unless the trust region or a bound limited it or the one before. */
  apply({ x, f, g }: Point, step: BoundedStep): void {
    const { last } = this;
    const { d } = step;
    const isClosing = step.shift === 0 && step.decrease < CLOSING_GAIN * f && !step.meetsBound();
    this.last = isClosing ? { x: copyOf(x), g: copyOf(g), d: copyOf(d) } : undefined;
    if (!isClosing || !last) return;
    // Finds the weight of the last point that minimises the JᵀJ-norm of the combined step.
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
