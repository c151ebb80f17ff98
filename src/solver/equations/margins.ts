import { mapOf } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Residuals } from '../../problem/residuals.js';
import { lengthIn } from '../../vectors.js';

/** The rounding error of an equation is taken as this many times ε times the size of its terms. */
const ROUNDINGS = 4;

/** How far from a root each variable may be. */
export class Margins {
  constructor(
    readonly tolerance: number,
    readonly scale: Float64Array,
    readonly x0: Float64Array,
  ) {}

  /** min(|x|, scale), which `tolerance` multiplies, so that neither a tiny unit nor a large offset loosens the test. */
  sizesAt(x: Float64Array): Float64Array {
    return mapOf(x, (value, i) => Math.min(Math.abs(value), this.scale[i]));
  }

  /**
   * The rounding error of each variable. For one that tends to 0, ε·|x| vanishes, so |x0| or `least` scales sets a
   * floor. The floor shrinks as other variables outgrow their start, since products with them must stay accurate.
   */
  roundingAt(x: Float64Array, least = 0): Float64Array {
    const { scale, x0 } = this;
    const growth = Math.max(lengthIn(x, scale) / Math.max(lengthIn(x0, scale), 1), 1);
    return mapOf(x, (value, i) => {
      const floor = Math.max(Math.abs(x0[i]), Math.min(least, 1) * scale[i]) / growth;
      return Number.EPSILON * Math.max(ROUNDINGS * Math.abs(value), floor);
    });
  }
}

/** What the tests for a root know of a system. */
export interface Equations {
  readonly residuals: Residuals;
  readonly box: Box;
  readonly margins: Margins;
  /** The unweighted residuals at the start. */
  readonly first: Float64Array;
}
