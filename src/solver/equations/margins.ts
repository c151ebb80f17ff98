import { mapOf } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Residuals } from '../../problem/residuals.js';
import { lengthIn } from '../../vectors.js';

/** An equation's own arithmetic may be off by this many roundings of its terms. */
const ROUNDINGS = 4;

/** How far from a root each variable may be. */
export class Margins {
  constructor(
    readonly tolerance: number,
    readonly scale: Float64Array,
    readonly x0: Float64Array,
  ) {}

  /** What `tolerance` is a share of: |x| up to its scale, so that neither a tiny unit nor a far origin loosens it. */
  sizesAt(x: Float64Array): Float64Array {
    return mapOf(x, (value, i) => Math.min(Math.abs(value), this.scale[i]));
  }

  /**
   * The rounding of x. A variable on its way to 0 has no last digit, so that of its start stands in, or of `least` scales.
   * That shrinks as others outgrow their start, since its products with them must still be right.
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
