/**
 * A matrix that is accessed through its products. Each product also fills `sizes` with |M|·|x|, to which its rounding
 * error is proportional.
 */
export interface Operator {
  readonly rows: number;
  readonly columns: number;
  /** out = M·x */
  apply(x: Float64Array, out: Float64Array, sizes: Float64Array): void;
  /** The same as if in twice the precision, so that terms which cancel cost no digits. It is several times as slow. */
  applyPrecisely(x: Float64Array, out: Float64Array, sizes: Float64Array): void;
  /** out = Mᵀ·y. The zeros of y cost nothing. */
  applyTransposed(y: Float64Array, out: Float64Array, sizes: Float64Array): void;
  diagonal(): Float64Array;
  /** The largest magnitude in each row and column of R·M·C, for diagonal R and C that default to the identity. */
  maxNorms(R?: Float64Array, C?: Float64Array): { rows: Float64Array; columns: Float64Array };
  /** M with 0 for each entry that is below the thresholds of both its row and its column. */
  dropBelow(rowThresholds: Float64Array, columnThresholds: Float64Array): this;
}
