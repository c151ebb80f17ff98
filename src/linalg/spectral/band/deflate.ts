// Deflation: before a merge, sets aside the columns that the rank-one term z leaves unchanged to rounding. That keeps
// the poles of the secular equation apart, and on most matrices it saves much of the work.
import type { Band } from '../../../kernels/spectral/band.js';
import { FLOOR } from '../../../kernels/spectral/negligible.js';
import { ascending } from './order.js';

/** The change that deflation may make to a block, relative to its norm, as in LAPACK. */
const TOLERANCE = 4 * Number.EPSILON;

/** The rows [first, last), of which those from `middle` on are the lower half. */
export interface Block {
  readonly first: number;
  readonly middle: number;
  readonly last: number;
}

// The halves in which a column is not zero.
export const UPPER = 1;
export const LOWER = 2;

/** A column that takes part in the merge. */
export interface Pole {
  readonly column: number;
  /** Its entry of z, which is the tear vector in the basis of the halves' vectors. */
  z: number;
  halves: number;
}

/** The rotation that zeroes `gone.z` against `kept.z`. Its cosine is not negative. */
function rotationInto(kept: Pole, gone: Pole): { c: number; s: number; r: number } {
  const r = (kept.z < 0 ? -1 : 1) * Math.sqrt(kept.z * kept.z + gone.z * gone.z);
  return { c: kept.z / r, s: gone.z / r, r };
}

/**
 * The poles that remain, ascending. For a bidiagonal matrix the first is the zero that tearing left.
 *
 * @param z - The tear vector in the halves' basis, from the block's first column on.
 * @param length - ‖z‖
 */
export function deflate(band: Band, { first, middle, last }: Block, z: Float64Array, length: number): Pole[] {
  const { diagonal: d, left, right } = band;
  const order = ascending(d, first, last);
  // An eigenproblem changes by z·zᵀ, and a bidiagonal matrix by z alone.
  const reach = left ? 1 : length;
  const norm = Math.max(-d[order[0]], d[order[order.length - 1]], length * reach);
  const tolerance = TOLERANCE * norm + FLOOR;
  const torn = z[middle - 1 - first];
  const zero = left && { column: middle - 1, z: Math.abs(torn) > tolerance ? torn : tolerance, halves: UPPER };
  const poles: Pole[] = zero ? [zero] : [];

  for (const column of order) {
    if (column === zero?.column || Math.abs(z[column - first]) * reach <= tolerance) continue;
    const pole = { column, z: z[column - first], halves: column < middle ? UPPER : LOWER };
    const before = poles[poles.length - 1];
    if (zero && d[column] <= tolerance) {
      // Its row is negligible, so only the right vectors need to be rotated.
      const { c, s, r } = rotationInto(zero, pole);
      right?.rotate(zero.column, column, c, s);
      d[column] *= c;
      zero.z = r;
      zero.halves |= pole.halves;
      continue;
    }
    poles.push(pole);
    if (!before || before === zero) continue;
    const { c, s, r } = rotationInto(pole, before);
    const gap = d[column] - d[before.column];
    if (Math.abs(gap * c * s) > tolerance) continue;
    left?.rotate(column, before.column, c, s);
    right?.rotate(column, before.column, c, s);
    d[column] -= s * s * gap;
    d[before.column] += s * s * gap;
    pole.z = r;
    pole.halves |= before.halves;
    poles.splice(-2, 1);
  }
  return poles;
}
