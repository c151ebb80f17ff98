import { zeros } from '../../pool.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import type { Margins } from './margins.js';

/** A Jacobian from where the equations held to this tolerance still serves to test the next point. */
const CLOSE = 1e-3;

/**
 * Whether a move within the margins could make up each residual, by what J says. That depends on no equation's unit. A
 * least square that is no root fails it, since its slope vanishes first.
 */
export class SlopeTest {
  /** For each equation, its change for a move of one size, and for a move within rounding. */
  private readonly reach: Float64Array;
  private readonly rounding: Float64Array;
  private isClose = false;

  constructor(
    private readonly J: Jacobian,
    private readonly margins: Margins,
  ) {
    this.reach = zeros(J.m);
    this.rounding = zeros(J.m);
  }

  /** Takes J, which is at x, where the residuals are r. */
  centre(x: Float64Array, r: Float64Array): void {
    const { J, margins } = this;
    J.multiplyMagnitudes(margins.sizesAt(x), this.reach);
    J.multiplyMagnitudes(margins.roundingAt(x), this.rounding);
    this.isClose = this.holds(r, Math.max(CLOSE, margins.tolerance));
  }

  /** For residuals at the centre, or one step on from it. */
  passes(r: Float64Array): boolean {
    return this.isClose && this.holds(r, this.margins.tolerance);
  }

  private holds(r: Float64Array, tolerance: number): boolean {
    for (let k = 0; k < r.length; k++) {
      const allowed = tolerance * this.reach[k] + this.rounding[k];
      if (!(Math.abs(r[k]) <= (allowed < Infinity ? allowed : 0))) return false;
    }
    return true;
  }
}
