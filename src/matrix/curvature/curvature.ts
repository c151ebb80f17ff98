/**
 * A symmetric H, however it is stored. Steps know nothing else of a model.
 * Factors do not survive a user's callback, so `factor` and `solve` must not straddle one.
 */
export interface Curvature {
  /** Hᵢᵢ, or an estimate of it. */
  readonly diagonal: Float64Array;
  /**
   * A curvature zᵀ·H·z below this fraction of Σ |Hᵢᵢ|·zᵢ² is rounding error. Default: the precision of an explicitly
   * formed H.
   */
  readonly precision?: number;
  /** out = H·x */
  multiply(x: Float64Array, out: Float64Array): void;
  /** out = |H|·x. A form that is always positive semidefinite need not have it. */
  multiplyMagnitudes?(x: Float64Array, out: Float64Array): void;
  /**
   * Factors H + diag(added) on the variables whose entry of `held` is 0, up to the first pivot that is
   * not positive. Returns that pivot's variable, or −1.
   */
  factor(held: Float64Array, added: Float64Array): number;
  /** out = factor·(H + diag(added))⁻¹·b on the factored variables, and 0 elsewhere. `out` may be b. */
  solve(b: Float64Array, factor: number, out: Float64Array): void;
}

/** Σ |Hᵢᵢ|·zᵢ²: the curvature along z before any cancellation. */
export function diagonalWeight({ diagonal }: Curvature, z: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < z.length; i++) sum += Math.abs(diagonal[i]) * z[i] * z[i];
  return sum;
}
