// The QR iteration on a symmetric tridiagonal matrix, with Wilkinson's shift.
import type { Band, Tridiagonal } from '../../../kernels/spectral/band.js';
import { isNegligibleSquare } from '../../../kernels/spectral/negligible.js';
import type { Form, TearVector } from './form.js';
import { findStart, MOST_SWEEPS_PER_VALUE, stalledError, tangent } from './rotation.js';

function signedRoot(square: number): number {
  return Math.sign(square) * Math.sqrt(Math.abs(square));
}

function solvePair({ diagonal: d, offDiagonal: e, right }: Band, i: number): void {
  const beside = signedRoot(e[i]);
  const t = tangent(d[i], beside, d[i + 1]);
  const c = 1 / Math.sqrt(1 + t * t);
  d[i] += t * beside;
  d[i + 1] -= t * beside;
  e[i] = 0;
  right?.rotate(i, i + 1, c, t * c);
}

/** Returns where the block that holds row `end` − 1 now starts. */
function sweep(band: Tridiagonal, start: number, end: number): number {
  const { diagonal: d, offDiagonal: e, rotations, right } = band;
  const beside = signedRoot(e[end - 1]);
  const split = band.sweep(start, end, d[end] - beside * tangent(d[end - 1], beside, d[end]));
  for (let i = start; right && i < end; i++) {
    right.rotate(i, i + 1, signedRoot(rotations[2 * i]), signedRoot(rotations[2 * i + 1]));
  }
  return split;
}

/** Until they are all zero, the off-diagonal entries are stored as their signed squares, e·|e|. */
function iterate(band: Tridiagonal, first: number, last: number): void {
  const { diagonal: d, offDiagonal: e } = band;
  for (let i = first; i < last - 1; i++) e[i] *= Math.abs(e[i]);
  let sweeps = MOST_SWEEPS_PER_VALUE * (last - first);
  for (let end = last - 1, start = end; end > first; ) {
    if (start >= end) start = findStart(d, e, first, end, isNegligibleSquare);
    if (isNegligibleSquare(e[end - 1], d[end - 1], d[end])) e[--end] = 0;
    else if (start === end - 1) solvePair(band, start);
    else if (sweeps-- > 0) start = sweep(band, start, end);
    else throw stalledError();
  }
}

/** Splits T into two blocks plus w·wᵀ, where w has two nonzeros (Cuppen, 1981). */
function tear({ diagonal: d, offDiagonal: e }: Band, middle: number): TearVector {
  const coupling = e[middle - 1];
  const root = Math.sqrt(Math.abs(coupling));
  d[middle - 1] -= Math.abs(coupling);
  d[middle] -= Math.abs(coupling);
  e[middle - 1] = 0;
  return { upper: root, lower: coupling < 0 ? -root : root };
}

export const TRIDIAGONAL: Form<Tridiagonal> = { iterate, tear };
