import { mapOf } from '../../pool.js';

/** An equation's own arithmetic may be off by this many roundings of its terms. */
const ROUNDINGS = 4;

/** How far from a root each variable may be. */
export class Margins {
  constructor(
    readonly tolerance: number,
    readonly scale: Float64Array,
    private readonly x0: Float64Array,
  ) {}

  /** What `tolerance` is a share of: |x| up to its scale, so that neither a tiny unit nor a far origin loosens it. */
  sizesAt(x: Float64Array): Float64Array {
    return mapOf(x, (value, i) => Math.min(Math.abs(value), this.scale[i]));
  }

  /** The rounding of x. A variable on its way to 0 has no last digit, so that of its start stands in, or of `least` scales. */
  roundingAt(x: Float64Array, least = 0): Float64Array {
    const { scale, x0 } = this;
    return mapOf(x, (value, i) => {
      const floor = Math.min(Math.max(Math.abs(x0[i]), least * scale[i]), scale[i]);
      return Number.EPSILON * Math.max(ROUNDINGS * Math.abs(value), floor);
    });
  }
}
