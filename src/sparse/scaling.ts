// Scalings S·A·S by powers of two, under which a tiny pivot is tiny relative to its own row.

import { powerOfTwoNear } from '../linalg/powers-of-two.js';
import type { Symmetric } from './symmetric.js';
import { largestInColumns } from './symmetric.js';

/** Each pass halves the exponents by which the rows differ. */
const MOST_PASSES = 12;

export interface Scaled extends Symmetric {
  readonly S: Float64Array;
}

function rescale({ form, value, S }: Scaled, change: Float64Array): void {
  const { columns, columnStarts, row } = form.pattern;
  for (let j = 0; j < columns; j++) {
    S[j] *= change[j];
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) value[at] = value[at] * change[j] * change[row[at]];
  }
}

/**
 * Scales the diagonal to about 1, and then the largest entry of each row whose diagonal is 0. The result does not
 * depend on the units of a stiffness matrix.
 */
function scaleByDiagonal(A: Scaled): void {
  const { pattern, diagonal } = A.form;
  rescale(
    A,
    A.S.map((_, i) => 1 / powerOfTwoNear(Math.sqrt(Math.abs(A.value[diagonal[i]])))),
  );
  rescale(
    A,
    largestInColumns(pattern, A.value).map((size, i) => (A.value[diagonal[i]] === 0 ? 1 / powerOfTwoNear(size) : 1)),
  );
}

/**
 * Brings the largest entry of each row near 1 (Ruiz, 2001). Many scalings do that, and the start decides which it
 * finds.
 */
export function equilibrate({ form, value }: Symmetric, startsFromDiagonal: boolean): Scaled {
  const A = { form, value: value.slice(), S: new Float64Array(form.diagonal.length).fill(1) };
  if (startsFromDiagonal) scaleByDiagonal(A);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const change = largestInColumns(form.pattern, A.value).map((size) => 1 / powerOfTwoNear(Math.sqrt(size)));
    if (change.every((factor) => factor === 1)) break;
    rescale(A, change);
  }
  return A;
}
