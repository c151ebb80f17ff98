// Scaling by a power of two is exact. Sizes are handled by their exponents, whose sums cannot overflow.

/** A change of exponent this large already makes any float64 overflow or underflow. */
const WIDEST_STEP = 2200;

/** The exponent of the power of two nearest to x, or −Infinity for 0. */
export function exponentOf(x: number): number {
  return Math.round(Math.log2(Math.abs(x)));
}

/** x·2^exponent, also where that power alone is out of range. */
export function timesPowerOfTwo(x: number, exponent: number): number {
  const whole = Math.max(-WIDEST_STEP, Math.min(WIDEST_STEP, exponent));
  const third = Math.trunc(whole / 3);
  return x * 2 ** third * 2 ** third * 2 ** (whole - 2 * third);
}

const BITS = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));
const EXPONENT_MASK = 0x7ff00000;

/** The power of two nearest to a size, within the range where its reciprocal is exact too. It is 1 for 0. */
export function powerOfTwoNear(size: number): number {
  if (!(size > 0)) return size === 0 ? 1 : NaN;
  // It masks the bits, since a logarithm and a power for each column would slow a small solve.
  BITS.setFloat64(0, Math.SQRT2 * Math.max(2 ** -1000, Math.min(2 ** 1000, size)));
  BITS.setUint32(0, BITS.getUint32(0) & EXPONENT_MASK);
  BITS.setUint32(4, 0);
  return BITS.getFloat64(0);
}
