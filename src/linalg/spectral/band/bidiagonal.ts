// The implicit QR iteration on an upper bidiagonal matrix B, which never forms BᵀB (Golub and Kahan, 1965).
import type { Band } from '../../../kernels/spectral/band.js';
import { FLOOR } from '../../../kernels/spectral/negligible.js';
import type { Form, TearVector } from './form.js';
import { findStart, MOST_SWEEPS_PER_VALUE, stalledError, tangent } from './rotation.js';

/** Below this, √(f² + g²) has lost bits to underflow, so the rotation is skipped. */
const SHORTEST = 1e-150;

/** The cosine and the sine of the Givens rotation that takes (f, g) to (r, 0). */
const cosine = (f: number, r: number): number => (r > SHORTEST ? f / r : 1);
const sine = (g: number, r: number): number => (r > SHORTEST ? g / r : 0);

/** Wilkinson's shift for BᵀB, in the block that ends at row `end`. */
function findShift(d: Float64Array, e: Float64Array, start: number, end: number): number {
  const above = end - 1 > start ? e[end - 2] : 0;
  const coupling = d[end - 1] * e[end - 1];
  const corner = d[end] * d[end] + e[end - 1] * e[end - 1];
  return corner - coupling * tangent(d[end - 1] * d[end - 1] + above * above, coupling, corner);
}

/** Chases a bulge from row `start` to row `end`, by a rotation of columns and one of rows in turn. */
function sweep({ diagonal: d, offDiagonal: e, left, right }: Band, start: number, end: number): void {
  let lead = d[start] * d[start] - findShift(d, e, start, end);
  let bulge = d[start] * e[start];
  let own = d[start];
  let beside = e[start];
  for (let i = start; i < end; i++) {
    let r = Math.sqrt(lead * lead + bulge * bulge);
    let c = cosine(lead, r);
    let s = sine(bulge, r);
    if (i > start) e[i - 1] = r;
    right?.rotate(i, i + 1, c, s);
    lead = c * own + s * beside;
    beside = c * beside - s * own;
    bulge = s * d[i + 1];
    own = c * d[i + 1];

    r = Math.sqrt(lead * lead + bulge * bulge);
    c = cosine(lead, r);
    s = sine(bulge, r);
    d[i] = r;
    left?.rotate(i, i + 1, c, s);
    lead = c * beside + s * own;
    own = c * own - s * beside;
    bulge = s * e[i + 1];
    beside = c * e[i + 1];
  }
  d[end] = own;
  e[end - 1] = lead;
}

/**
 * Splits a block at a zero on its diagonal. The last row's column is cleared upwards by rotations of columns, and any
 * other row is cleared rightwards by rotations of rows.
 */
function chaseZero({ diagonal: d, offDiagonal: e, left, right }: Band, zero: number, start: number, end: number): void {
  const isLast = zero === end;
  const step = isLast ? -1 : 1;
  const behind = isLast ? 1 : 0;
  let bulge = e[zero - behind];
  e[zero - behind] = 0;
  d[zero] = 0;
  for (let i = zero + step; i >= start && i <= end; i += step) {
    const r = Math.sqrt(d[i] * d[i] + bulge * bulge);
    const c = cosine(d[i], r);
    const s = sine(bulge, r);
    d[i] = r;
    (isLast ? right : left)?.rotate(i, zero, c, s);
    if (i === start) break;
    bulge = -s * e[i - behind];
    e[i - behind] *= c;
  }
}

/** A last row of zeros, as `tear` leaves it, is dealt with first, so its left vector stays a unit vector. */
function iterate(band: Band, first: number, last: number): void {
  const { diagonal: d, offDiagonal: e } = band;
  let sweeps = MOST_SWEEPS_PER_VALUE * (last - first);
  for (let end = last - 1; end > first; ) {
    const start = findStart(d, e, first, end);
    let zero = end;
    while (zero >= start && Math.abs(d[zero]) > FLOOR) zero--;
    if (start === end) end--;
    else if (zero >= start) chaseZero(band, zero, start, end);
    else if (sweeps-- > 0) sweep(band, start, end);
    else throw stalledError();
  }
  for (let i = first; i < last; i++) {
    if (d[i] < 0) band.right?.rotate(i, i, -1, 0);
    d[i] = Math.abs(d[i]);
  }
}

/** Splits B into two blocks plus the last row of the upper one, which it sets to zero (Gu and Eisenstat, 1995). */
function tear({ diagonal: d, offDiagonal: e }: Band, middle: number): TearVector {
  const tearVector = { upper: d[middle - 1], lower: e[middle - 1] };
  d[middle - 1] = 0;
  e[middle - 1] = 0;
  return tearVector;
}

export const BIDIAGONAL: Form<Band> = { iterate, tear };
