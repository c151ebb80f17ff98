import { zeros } from '../../pool.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import type { Margins } from './margins.js';

/** A Jacobian from a point where the equations held to this tolerance is still good enough to test the next point. */
const CLOSE = 1e-3;
/** Near a simple root a step leaves less than this fraction of a residual. Near a pole it leaves half. */
const NEWTON_FALL = 0.01;

/**
 * Tests |r| ≤ |J|·(allowed error of x), which is independent of the equations' units. A least-squares minimum that is
 * not a root fails, since the derivative vanishes there and the residual does not.
 */
export class SlopeTest {
  /** The residual that each equation may have, if the centre is close enough to a root to tell. */
  private readonly allowed: Float64Array;
  private isClose = false;
  private readonly atCentre: Float64Array;

  constructor(
    private readonly J: Jacobian,
    private readonly margins: Margins,
  ) {
    this.allowed = zeros(J.m);
    this.atCentre = zeros(J.m);
  }

  /** Takes J, which is at x, where the residuals are r. */
  centre(x: Float64Array, r: Float64Array): void {
    const { J, margins, allowed } = this;
    J.multiplyMagnitudes(margins.movesAt(x, Math.max(CLOSE, margins.tolerance)), allowed);
    this.atCentre.set(r);
    this.isClose = this.isAllowed(r);
    if (this.isClose) J.multiplyMagnitudes(margins.movesAt(x), allowed);
  }

  /** For residuals at the centre, or one step on from it. */
  passes(r: Float64Array): boolean {
    return this.isClose && this.isAllowed(r);
  }

  /** Whether each residual has fallen as it does near a simple root: since the centre, or else since `first`. */
  hasFallen(r: Float64Array, first: (k: number) => number): boolean {
    return r.every(
      (value, k) =>
        Math.abs(value) <= Math.max(NEWTON_FALL * Math.abs(this.atCentre[k]), NEWTON_FALL ** 3 * Math.abs(first(k))),
    );
  }

  private isAllowed(r: Float64Array): boolean {
    const { allowed } = this;
    for (let k = 0; k < r.length; k++) if (!(Math.abs(r[k]) <= (allowed[k] < Infinity ? allowed[k] : 0))) return false;
    return true;
  }
}
