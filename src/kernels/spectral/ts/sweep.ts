import { isNegligibleSquare } from '../negligible.js';

/** A sweep keeps its squares between these. One step cannot take them from there out of range. */
const SMALLEST_SQUARES = 1e-100;
const LARGEST_SQUARES = 1e100;

/**
 * See `Tridiagonal`. The usual recurrence waits for a square root and a division in each row. This one leaves its
 * pivots unnormalised, as the leading minors of T − shift·I, so that the next row needs only products. As in the method
 * of Pal, Walker and Kahan, working with squares then avoids square roots.
 */
export function sweep(
  d: Float64Array,
  e: Float64Array,
  rotations: Float64Array,
  start: number,
  end: number,
  shift: number,
): number {
  let minor = d[start] - shift;
  let minorBefore = 1;
  // The square of the product of R's diagonal so far, and its reciprocal.
  let squares = 1;
  let reciprocal = 1;
  // The diagonal entry of the next row, less the shift, once the rotation above it is done.
  let own = minor;
  // Like `beside` and `above`, a signed square.
  let sine = 0;
  let split = start;
  for (let i = start; i < end; i++) {
    const beside = e[i];
    const below = d[i + 1];
    const nextMinor = (below - shift) * minor - Math.abs(beside) * minorBefore;
    const lower = beside * squares;
    squares = minor * minor + Math.abs(lower);
    const above = sine * squares * reciprocal;
    reciprocal = 1 / squares;
    const share = minor * reciprocal;
    sine = lower * reciprocal;
    rotations[2 * i] = share * Math.abs(minor);
    rotations[2 * i + 1] = sine;
    const nextOwn = share * nextMinor;
    const diagonal = own + (below - nextOwn);
    d[i] = diagonal;
    if (i > start) {
      e[i - 1] = above;
      if (isNegligibleSquare(above, d[i - 1], diagonal)) split = i;
    }
    own = nextOwn;
    minorBefore = minor;
    minor = nextMinor;
    if (squares < LARGEST_SQUARES && squares > SMALLEST_SQUARES) continue;
    minor *= Math.sqrt(reciprocal);
    minorBefore *= Math.sqrt(reciprocal);
    squares = reciprocal = 1;
  }
  d[end] = own + shift;
  e[end - 1] = sine * minor * Math.abs(minor) * reciprocal;
  if (split > start) e[split - 1] = 0;
  return split;
}
