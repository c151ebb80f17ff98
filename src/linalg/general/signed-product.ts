import { LongProduct } from '../long-product.js';

/** A determinant of any size, gathered from those of its factors. It starts as 1, and each method changes it. */
export class SignedProduct {
  sign = 1;
  readonly size = new LongProduct();

  /** @param factors - Finite, and not 0. */
  times(factors: Float64Array): this {
    for (const factor of factors) {
      this.size.multiply(Math.abs(factor));
      if (factor < 0) this.sign = -this.sign;
    }
    return this;
  }

  over(powersOfTwo: Float64Array): this {
    return this.times(powersOfTwo.map((power) => 1 / power));
  }

  negated(count: number): this {
    if (count % 2 === 1) this.sign = -this.sign;
    return this;
  }

  /** Multiplies by the sign of a permutation. A cycle of length k is k − 1 transpositions. */
  permuted(permutation: Int32Array): this {
    const isSeen = new Uint8Array(permutation.length);
    let cycles = 0;
    for (let start = 0; start < permutation.length; start++) {
      if (!isSeen[start]) cycles++;
      for (let i = start; !isSeen[i]; i = permutation[i]) isSeen[i] = 1;
    }
    return this.negated(permutation.length - cycles);
  }
}
