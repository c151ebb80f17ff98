// A matrix as panels of four columns, whose depth runs down its rows.
import type { Strided } from '../strided.js';

/** Where column j starts, in panels of `depth` rows. Its rows are 4 apart. */
export function columnStart(j: number, depth: number): number {
  return (j & ~3) * depth + (j & 3);
}

/** Copies `count` rows from `first` on to the columns from `column` on, starting `top` rows down. */
export function packRows(
  f64: Float64Array,
  depth: number,
  column: number,
  top: number,
  source: Strided,
  first: number,
  count: number,
): void {
  const { entries, columns, rowStep, columnStep } = source;
  let j = 0;
  // Whole panels share the work of the loop among four columns.
  for (; column % 4 === 0 && j + 4 <= columns; j += 4) {
    let to = columnStart(column + j, depth) + 4 * top;
    let from = first * rowStep + j * columnStep;
    for (let i = 0; i < count; i++, to += 4, from += rowStep) {
      f64[to] = entries[from];
      f64[to + 1] = entries[from + columnStep];
      f64[to + 2] = entries[from + 2 * columnStep];
      f64[to + 3] = entries[from + 3 * columnStep];
    }
  }
  for (; j < columns; j++) {
    let to = columnStart(column + j, depth) + 4 * top;
    let from = first * rowStep + j * columnStep;
    for (let i = 0; i < count; i++, to += 4, from += rowStep) f64[to] = entries[from];
  }
}
