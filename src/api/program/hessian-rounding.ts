/** Rounding H to six digits can move an eigenvalue by this fraction of the diagonal for each variable. */
const ROUNDED_ENTRY = 5e-7;
/** The cap on the total of those fractions. */
const MOST_ROUNDING = 1e-4;
/** A table with fewer decimals is taken as exact. With more, the rule for six digits covers it. */
const DECIMALS = [4, 5, 6, 7, 8, 9, 10];
/** The shift for rounded decimals is at most this fraction of a diagonal entry. Coarser rounding is not excused. */
const MOST_OF_DIAGONAL = 0.1;
/** An entry is a whole multiple of a unit if it is within this share of the unit. */
const WHOLE = 1e-4;

/** The unit of the last decimal that all entries share, or 0. */
function lastDecimal(H: Float64Array): number {
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < WHOLE;
  const decimals = DECIMALS.find((count) => H.every((entry) => isWhole(entry * 10 ** count)));
  return decimals ? 10 ** -decimals : 0;
}

/**
 * A diagonal shift that covers the rounding of H's entries. Random errors of up to ½ unit move an eigenvalue by about
 * 0.6·√n units.
 */
export function roundingShift(H: Float64Array, diagonal: Float64Array): Float64Array {
  // Only the entries that a row stores have errors.
  const n = H.length / diagonal.length;
  const ofDigits = Math.min(ROUNDED_ENTRY * n, MOST_ROUNDING);
  const ofDecimals = Math.sqrt(n) * lastDecimal(H);
  return diagonal.map((signed) => {
    const entry = Math.abs(signed);
    return Math.max(ofDigits * entry, Math.min(ofDecimals, MOST_OF_DIAGONAL * entry));
  });
}
