// A product whose terms cancel, with about six more digits than usual (Ozaki, Ogita, Oishi and Rump, 2012). Each
// factor is split into a head and a tail. The heads have so few bits that the ordinary kernel multiplies them exactly.
import type { Backend } from '../../kernels/backend.js';
import { multiplyInto } from '../../kernels/product/product.js';
import { rowMajor, type Strided, transposed } from '../../kernels/strided.js';
import { addScaled } from '../../vectors.js';
import { powerOfTwoNear } from '../powers-of-two.js';

/** The bits of a float64. */
const PRECISION = 53;

/**
 * Splits A into head + tail, where each row of the head is rounded to multiples of its own power of two. The parts are
 * laid out as A is.
 */
function splitRows(A: Strided): [head: Strided, tail: Strided] {
  const { entries, rows, columns, rowStep, columnStep } = A;
  // One more bit, as the nearest power of two may lie below the largest entry.
  const lift = 2 ** (Math.ceil((PRECISION + Math.log2(columns)) / 2) + 1);
  const [head, tail] = [new Float64Array(entries.length), new Float64Array(entries.length)];
  for (let i = 0; i < rows; i++) {
    const [start, end] = [i * rowStep, i * rowStep + columns * columnStep];
    let largest = 0;
    for (let at = start; at < end; at += columnStep) largest = Math.max(largest, Math.abs(entries[at]));
    const shift = lift * powerOfTwoNear(largest);
    for (let at = start; at < end; at += columnStep) {
      head[at] = entries[at] + shift - shift;
      tail[at] = entries[at] - head[at];
    }
  }
  return [
    { ...A, entries: head },
    { ...A, entries: tail },
  ];
}

export function product(backend: Backend, A: Strided, B: Strided): Strided {
  const C = new Float64Array(A.rows * B.columns);
  multiplyInto(backend, C, A, B);
  return rowMajor(C, A.rows, B.columns);
}

/** A·B, for entries far from overflow. */
export function splitProduct(backend: Backend, A: Strided, B: Strided): Strided {
  const [headA, tailA] = splitRows(A);
  const [headB, tailB] = splitRows(transposed(B)).map(transposed);
  const C = product(backend, headA, headB);
  addScaled(C.entries, C.entries, 1, product(backend, headA, tailB).entries);
  addScaled(C.entries, C.entries, 1, product(backend, tailA, B).entries);
  return C;
}
