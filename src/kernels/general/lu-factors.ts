/** A·Pᵀ = L·U, where P exchanges columns. It owns its data. After a zero pivot, what it gives is not finite. */
export interface LuFactors {
  /** Column i of A·Pᵀ is column permutation[i] of A. */
  readonly permutation: Int32Array;
  /** Their product is the determinant of A·Pᵀ. */
  readonly pivots: Float64Array;
  /** X = (L·U)⁻¹·X, for a row-major X. */
  solve(X: Float64Array, columns: number): void;
  /** x = (L·U)⁻ᵀ·x */
  solveTransposed(x: Float64Array): void;
}
