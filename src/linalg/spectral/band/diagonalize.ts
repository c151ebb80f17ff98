// Divide and conquer. Rotations would cost three times the flops, and none of them on the micro-kernel.
import type { Band } from '../../../kernels/spectral/band.js';
import { powerOfTwoNear } from '../../powers-of-two.js';
import type { Form } from './form.js';
import { merge } from './merge.js';

/** Up to this order, rotating the vectors costs less than a merge. */
const LARGEST_UNDIVIDED = 32;

function focus({ left, right }: Band, first: number, last: number): void {
  left?.focus(first, last);
  right?.focus(first, last);
}

function divide<Kind extends Band>(band: Kind, form: Form<Kind>, first: number, last: number): void {
  if (!band.right || last - first <= LARGEST_UNDIVIDED) {
    focus(band, first, last);
    form.iterate(band, first, last);
    return;
  }
  const middle = 4 * Math.round((first + last) / 8);
  const tearVector = form.tear(band, middle);
  divide(band, form, first, middle);
  divide(band, form, middle, last);
  focus(band, first, last);
  merge(band, band.right, { first, middle, last }, tearVector);
}

/** Solves a block at a scale of its own, so that it keeps its digits when another block is much larger. */
function solveBlock<Kind extends Band>(band: Kind, form: Form<Kind>, first: number, last: number): void {
  const { diagonal: d, offDiagonal: e } = band;
  let largest = 0;
  for (let i = first; i < last; i++) largest = Math.max(largest, Math.abs(d[i]), Math.abs(e[i]));
  const unit = powerOfTwoNear(largest);
  for (let i = first; i < last; i++) {
    d[i] /= unit;
    e[i] /= unit;
  }
  divide(band, form, first, last);
  for (let i = first; i < last; i++) d[i] *= unit;
}

/** Leaves the eigenvalues or singular values on the band's diagonal, in no order, and their vectors in its bases. */
export function diagonalize<Kind extends Band>(band: Kind, form: Form<Kind>): void {
  const { diagonal: d, offDiagonal: e } = band;
  for (let first = 0, last = 1; first < d.length; last++) {
    const isJoined =
      last < d.length && Math.abs(e[last - 1]) > (Number.EPSILON / 2) * (Math.abs(d[last - 1]) + Math.abs(d[last]));
    if (isJoined) continue;
    e[last - 1] = 0;
    solveBlock(band, form, first, last);
    first = last;
  }
}
