import { zeros } from '../../../pool.js';
import type { Context } from '../../context.js';

/** ε and ε̃, as recovered from the thesis's tables. */
export const FIRST_EPSILON = 0.01;
const FIRST_SMALL_GRADIENT = 1e-4;
/** ε and ε̃ are divided by this whenever the point is stationary for them, until ε̃ is about to underflow. */
const REFINEMENT = 100;
const SMALLEST_GRADIENT = 1e-300;
/** Once ε is this small, the variables still within it belong on their bounds. */
const FINEST_EPSILON = 1e-6;

/** The interior method's active set: variables within ε of a bound, less those released (thesis, IV.2 and V.3). */
export class NearBounds {
  readonly held: Float64Array;
  private epsilon = FIRST_EPSILON;
  private smallGradient = FIRST_SMALL_GRADIENT;

  constructor(
    private readonly context: Context,
    private readonly isEager: boolean,
  ) {
    this.held = zeros(context.box.n);
  }

  /** Chooses the variables to hold. Returns false if the point is stationary at this ε and ε̃. */
  update(): boolean {
    const { box, point } = this.context;
    const { x, g } = point;
    const { n } = box;
    const { held } = this;
    let [freeCount, freeSum, freeLargest] = [0, 0, 0];
    for (let i = 0; i < n; i++) {
      const [below, above] = [x[i] - box.lower[i], box.upper[i] - x[i]];
      held[i] = Math.min(below, above) >= this.epsilon ? 0 : below <= above ? -1 : 1;
      if (held[i] !== 0) continue;
      freeCount++;
      freeSum += Math.abs(g[i]);
      freeLargest = Math.max(freeLargest, Math.abs(g[i]));
    }

    const eagerAbove = this.isEager && freeCount > 0 ? (2 * freeSum) / freeCount : Infinity;
    let worst = -1;
    let hasReleased = false;
    for (let i = 0; i < n; i++) {
      const isWrongSigned = held[i] * g[i] > 0 && !box.isFixed(i);
      if (!isWrongSigned) continue;
      if (worst < 0 || Math.abs(g[i]) > Math.abs(g[worst])) worst = i;
      if (Math.abs(g[i]) <= eagerAbove) continue;
      held[i] = 0;
      hasReleased = true;
    }
    if (freeLargest >= this.smallGradient) return true;
    if (worst < 0 || Math.abs(g[worst]) < this.smallGradient) return false;
    if (!hasReleased) held[worst] = 0;
    return true;
  }

  /** Lowers ε and ε̃. Returns false if only landing on a bound is left to do, which an interior step cannot. */
  refine(): boolean {
    const { box, point } = this.context;
    const { x, g } = point;
    this.smallGradient /= REFINEMENT;
    if (this.epsilon > 2 * FINEST_EPSILON) {
      this.epsilon /= REFINEMENT;
      return true;
    }
    return (
      this.smallGradient > SMALLEST_GRADIENT &&
      this.held.every((side, i) => side === box.side(i, x[i], g[i]) || side === 0 || box.isFixed(i))
    );
  }
}
