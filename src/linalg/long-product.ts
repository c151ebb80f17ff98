/** Factors are kept between this and its reciprocal, where no product of two overflows. */
const RANGE_BITS = 128;
const RANGE = 2 ** RANGE_BITS;
/** Terms of the series for atanh that reach the last bit, for an argument of at most 3 − √8. */
const SERIES_TERMS = 11;

/**
 * A product of any size, as mantissa·2^exponent. It has its own logarithm, because `Math.log` differs between engines
 * in the last bit.
 */
export class LongProduct {
  private mantissa = 1;
  private exponent = 0;

  /** @param factor - Positive and finite. */
  multiply(factor: number): void {
    this.mantissa = this.reduce(this.mantissa * this.reduce(factor));
  }

  /** Infinity, a subnormal number or 0 if it is out of range. */
  value(): number {
    let { mantissa, exponent } = this;
    for (; exponent > 0; exponent -= RANGE_BITS) mantissa *= RANGE;
    for (; exponent < 0; exponent += RANGE_BITS) mantissa /= RANGE;
    return mantissa;
  }

  logarithm(): number {
    let { mantissa, exponent } = this;
    for (; mantissa > Math.SQRT2; exponent++) mantissa /= 2;
    for (; mantissa < Math.SQRT1_2; exponent--) mantissa *= 2;
    const s = (mantissa - 1) / (mantissa + 1);
    let series = 0;
    for (let k = SERIES_TERMS - 1; k >= 0; k--) series = series * s * s + 1 / (2 * k + 1);
    return exponent * Math.LN2 + 2 * s * series;
  }

  private reduce(value: number): number {
    for (; value > RANGE; this.exponent += RANGE_BITS) value /= RANGE;
    for (; value < 1 / RANGE; this.exponent -= RANGE_BITS) value *= RANGE;
    return value;
  }
}
