import { mirror } from '../../../input/symmetry.js';
import { findNonFinite } from '../../../input/vector.js';
import { Reused } from '../../../pool.js';
import type { Strided } from '../../strided.js';

/** Four columns of this depth stay in L1. */
const MOST_DEPTH = 512;
/** About as many streams as a processor fetches ahead. */
const STREAMED_COLUMNS = 16;

const panels = /* @__PURE__ */ new Reused();

/** y = A·x, where the entries of x are `step` apart. Returns whether it is finite. */
export function tsMultiplyVector(y: Float64Array, A: Strided, x: Float64Array, step: number): boolean {
  const { entries, rows, columns, rowStep, columnStep } = A;
  y.fill(0);
  // If A is stored by columns, it is read a few of them at a time, which stay in cache from one row to the next.
  const most = columnStep === 1 ? columns : STREAMED_COLUMNS;
  for (let left = 0; left < columns; left += most) {
    const right = Math.min(left + most, columns);
    // Four rows at a time give the adder independent sums. Past the end, the last one is repeated.
    for (let i = 0; i < rows; i += 4) {
      const second = Math.min(1, rows - 1 - i) * rowStep;
      const third = Math.min(2, rows - 1 - i) * rowStep;
      const fourth = Math.min(3, rows - 1 - i) * rowStep;
      let [y0, y1, y2, y3] = [0, 0, 0, 0];
      for (let k = left, from = i * rowStep + k * columnStep; k < right; k++, from += columnStep) {
        const weight = x[k * step];
        y0 += entries[from] * weight;
        y1 += entries[from + second] * weight;
        y2 += entries[from + third] * weight;
        y3 += entries[from + fourth] * weight;
      }
      addToRow(y, i, rows - i, y0, y1, y2, y3);
    }
  }
  return findNonFinite(y) < 0;
}

/** Interleaves four columns of B from (top, left) on. Past the end, the last one is repeated. */
function packColumns(panel: Float64Array, B: Strided, top: number, left: number, depth: number): void {
  const { entries, rowStep } = B;
  for (let j = 0; j < 4; j++) {
    let from = top * rowStep + Math.min(left + j, B.columns - 1) * B.columnStep;
    for (let k = 0; k < depth; k++, from += rowStep) panel[4 * k + j] = entries[from];
  }
}

/** Adds to the first `width` entries of C from `at` on. */
function addToRow(C: Float64Array, at: number, width: number, a: number, b: number, c: number, d: number): void {
  C[at] += a;
  if (width > 1) C[at + 1] += b;
  if (width > 2) C[at + 2] += c;
  if (width > 3) C[at + 3] += d;
}

/** See `multiplyInto`. It sums two rows by four columns at a time, which fit in the registers. */
export function tsMultiply(C: Float64Array, A: Strided, B: Strided, isSymmetric: boolean): boolean {
  const { entries, rows, rowStep, columnStep } = A;
  const { columns } = B;
  const panel = panels.exactly(4 * Math.min(MOST_DEPTH, B.rows));
  C.fill(0);
  for (let top = 0; top < B.rows; top += MOST_DEPTH) {
    const depth = Math.min(MOST_DEPTH, B.rows - top);
    for (let j = 0; j < columns; j += 4) {
      packColumns(panel, B, top, j, depth);
      for (let i = isSymmetric ? j : 0; i < rows; i += 2) {
        const below = i + 1 < rows ? rowStep : 0;
        let [u0, u1, u2, u3, v0, v1, v2, v3] = [0, 0, 0, 0, 0, 0, 0, 0];
        for (let k = 0, from = i * rowStep + top * columnStep; k < 4 * depth; k += 4, from += columnStep) {
          const upper = entries[from];
          const lower = entries[from + below];
          u0 += upper * panel[k];
          v0 += lower * panel[k];
          u1 += upper * panel[k + 1];
          v1 += lower * panel[k + 1];
          u2 += upper * panel[k + 2];
          v2 += lower * panel[k + 2];
          u3 += upper * panel[k + 3];
          v3 += lower * panel[k + 3];
        }
        addToRow(C, i * columns + j, columns - j, u0, u1, u2, u3);
        if (i + 1 < rows) addToRow(C, (i + 1) * columns + j, columns - j, v0, v1, v2, v3);
      }
    }
  }
  if (isSymmetric) mirror(C, rows, 'lower');
  return findNonFinite(C) < 0;
}
