import { TINY_PIVOT } from '../../backend.js';
import { rowStart } from './triangle.js';

/** Turns row i from L·D into L, and completes its pivot. Returns whether that is positive. */
function finishRow(L: Float64Array, row: number, i: number): boolean {
  let share = 0;
  for (let j = 0, pivot = 0; j < i; j++, pivot += j + 1) {
    const scaled = L[row + j];
    const multiplier = scaled / L[pivot];
    L[row + j] = multiplier;
    share += scaled * multiplier;
  }
  L[row + i] -= share;
  return L[row + i] > TINY_PIVOT;
}

/**
 * LDLᵀ in place without pivoting. Rows are taken in pairs, so that each number read from the rows
 * above serves twice. Returns the number of positive pivots before the first bad one.
 */
export function factorDefinite(L: Float64Array, n: number): number {
  if (n > 0 && !(L[0] > TINY_PIVOT)) return 0;
  for (let i = n & 1; i < n; i += 2) {
    const upper = rowStart(i);
    const lower = upper + i + 1;
    for (let j = 1, above = 1; j < i; above += ++j) {
      let upperSum = 0;
      let lowerSum = 0;
      for (let k = 0; k < j; k++) {
        const multiplier = L[above + k];
        upperSum += L[upper + k] * multiplier;
        lowerSum += L[lower + k] * multiplier;
      }
      L[upper + j] -= upperSum;
      L[lower + j] -= lowerSum;
    }
    if (!finishRow(L, upper, i)) return i;

    let sum = 0;
    for (let k = 0; k < i; k++) sum += L[lower + k] * L[upper + k];
    L[lower + i] -= sum;
    if (!finishRow(L, lower, i + 1)) return i + 1;
  }
  return n;
}
