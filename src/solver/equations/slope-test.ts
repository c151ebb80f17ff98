import { zeros } from '../../pool.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import type { Margins } from './margins.js';

/** A Jacobian from a point where the equations held to this tolerance is still good enough to test the next point. */
const CLOSE = 1e-3;

/**
 * Tests |r| ≤ |J|·(allowed error of x), which is independent of the equations' units. A least-squares minimum that is
 * not a root fails, since the derivative vanishes there and the residual does not.
 */
export class SlopeTest {
  /** The residual that each equation may have, if the centre is close enough to a root to tell. */
  private readonly allowed: Float64Array;
  private isClose = false;

  constructor(
    private readonly J: Jacobian,
    private readonly margins: Margins,
  ) {
    this.allowed = zeros(J.m);
  }

  /** Takes J, which is at x, where the residuals are r. */
  centre(x: Float64Array, r: Float64Array): void {
    const { J, margins, allowed } = this;
    J.multiplyMagnitudes(margins.movesAt(x, Math.max(CLOSE, margins.tolerance)), allowed);
    this.isClose = this.isAllowed(r);
    if (this.isClose) J.multiplyMagnitudes(margins.movesAt(x), allowed);
  }

  /** For residuals at the centre, or one step on from it. */
  passes(r: Float64Array): boolean {
    return this.isClose && this.isAllowed(r);
  }

  private isAllowed(r: Float64Array): boolean {
    const { allowed } = this;
    for (let k = 0; k < r.length; k++) if (!(Math.abs(r[k]) <= (allowed[k] < Infinity ? allowed[k] : 0))) return false;
    return true;
  }
}
