// The O(n²) sums of the secular equation f(λ) = 1 + Σ wⱼ / (pⱼ − λ), for ascending poles p and positive weights w.

/**
 * For an eigenproblem, pole j is values[j] and every entry of `halves` is ½. For an SVD, pole j is values[j]² and
 * `halves` is `values`. Either way pⱼ − pₖ = (values[j] − values[k])·(halves[j] + halves[k]), without cancellation.
 */
export interface Poles {
  readonly values: Float64Array;
  readonly halves: Float64Array;
}

/**
 * Root i is stored as its nearest pole, in values[i] and halves[i], plus offsets[i]. So its distance to every pole has
 * a small relative error.
 */
export interface Roots extends Poles {
  readonly offsets: Float64Array;
}

/** It is valid until the next change to a basis. */
export interface SecularSums {
  /** What the poles up to `split` add to f and to f′, and then what those after it add. */
  readonly sums: Float64Array;
  /**
   * Fills `sums` for the λ that is `offset` from the pole `origin`. Each side starts at its far end, with the small
   * terms.
   */
  evaluate(origin: number, offset: number, split: number): void;
  /**
   * The weights whose equation has exactly these roots, by Löwner's formula. Vectors made from them are orthogonal,
   * however close the roots are (Gu and Eisenstat, 1994).
   */
  exactWeights(roots: Roots): Float64Array;
}
