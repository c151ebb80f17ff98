import { mapOf } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Residuals } from '../../problem/residuals.js';
import { lengthIn } from '../../vectors.js';

/** Each variable may be off by this many times ε·|x|, which covers the rounding of the terms that it is in. */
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

  /** How far each variable may move: by this share of its size, and by its rounding. */
  movesAt(x: Float64Array, share = this.tolerance): Float64Array {
    return mapOf(this.sizesAt(x), (size, i) => share * size + ROUNDINGS * Number.EPSILON * Math.abs(x[i]));
  }

  /** The size that each variable would have if it were not near 0: that of its start, or of the others. */
  typicalAt(x: Float64Array): Float64Array {
    const { scale, x0 } = this;
    const share = Math.min(Math.max(lengthIn(x, scale), lengthIn(x0, scale)), 1);
    return mapOf(x0, (start, i) => Math.max(Math.abs(start), share * scale[i]));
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
