// A vector's sign is free, and rounding would decide it. This rule makes backends agree.

import { zeros } from '../../pool.js';
import type { Strided } from '../strided.js';

/** Symmetry makes many entries equal in size but for rounding, so those above this fraction of the largest tie. */
export const TIE = 1 - 1e-8;

/** For each column, the sign of its entry of largest size, or of the first of those that tie. */
export function leadingSigns({ entries, rows, columns, rowStep, columnStep }: Strided): Float64Array {
  const signs = zeros(columns);
  if (columnStep !== 1) {
    for (let j = 0, start = 0; j < columns; j++, start += columnStep) {
      let largest = 0;
      for (let at = start; at < start + rows; at++)
        if (Math.abs(entries[at]) > largest) largest = Math.abs(entries[at]);
      let at = start;
      while (Math.abs(entries[at]) < TIE * largest) at++;
      signs[j] = entries[at] < 0 ? -1 : 1;
    }
    return signs;
  }
  // The same, a row at a time.
  const largest = zeros(columns);
  for (let row = (rows - 1) * rowStep; row >= 0; row -= rowStep) {
    for (let j = 0; j < columns; j++) {
      const size = Math.abs(entries[row + j]);
      if (size < TIE * largest[j]) continue;
      if (size > largest[j]) largest[j] = size;
      signs[j] = entries[row + j] < 0 ? -1 : 1;
    }
  }
  return signs;
}

/** Multiplies each column by its factor. Adding 0 leaves no −0. */
export function scaleColumns({ entries, rows, columns, columnStep }: Strided, factors: Float64Array): void {
  if (columnStep === 1) {
    for (let i = 0, at = 0; i < rows; i++)
      for (let j = 0; j < columns; j++, at++) entries[at] = entries[at] * factors[j] + 0;
    return;
  }
  for (let j = 0, at = 0; j < columns; j++) {
    const factor = factors[j];
    for (let i = 0; i < rows; i++, at++) entries[at] = entries[at] * factor + 0;
  }
}
