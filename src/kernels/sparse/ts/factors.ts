import { zeros } from '../../../pool.js';
import { entryIndex, padded } from '../../runtime/layout.js';
import { rowStart } from '../../symmetric/ts/triangle.js';
import {
  CHILD,
  ENTRIES_AT,
  ENTRIES_END,
  FACTOR_AT,
  FIELDS,
  FIRST,
  OTHERS,
  OTHERS_AT,
  PIVOTS,
  rowOfFront,
  SIBLING,
  UPDATE_AT,
} from '../portable/front.js';
import type { Analysis, SparseFactors } from '../structure.js';

/** Eliminates the first `pivots` columns of a triangle F of this order. `scaled` is scratch for a row of L·D. */
function eliminate(F: Float64Array, order: number, pivots: number, replacement: number, scaled: Float64Array): void {
  for (let i = 0; i < order; i++) {
    const row = rowStart(i);
    for (let j = 0; j <= i; j++) {
      const above = rowStart(j);
      let sum = F[row + j];
      for (let k = 0, depth = Math.min(j, pivots); k < depth; k++) sum -= scaled[k] * F[above + k];
      if (j >= pivots) F[row + j] = sum;
      else if (j === i) F[row + j] = Math.abs(sum) < Math.abs(replacement) ? replacement : sum;
      else {
        scaled[j] = sum;
        F[row + j] = sum / F[above + j];
      }
    }
  }
}

/** Each front is worked on as a plain triangle without padding, and stored in the layout of the kernels. */
class TsSparseFactors implements SparseFactors {
  private readonly L: Float64Array;

  constructor(
    private readonly analysis: Analysis,
    values: Float64Array,
    replacement: number,
  ) {
    const { fronts, entries, factorLength, updatesLength, tallest } = analysis;
    const L = new Float64Array(factorLength);
    const [updates, F, scaled] = [updatesLength, rowStart(tallest), tallest].map((length) => new Float64Array(length));
    for (let front = 0; front < fronts.length; front += FIELDS) {
      const start = fronts[front + FACTOR_AT];
      const pivots = fronts[front + PIVOTS];
      const order = pivots + fronts[front + OTHERS];
      const width = padded(pivots);
      for (let at = fronts[front + ENTRIES_AT]; at < fronts[front + ENTRIES_END]; at += 2)
        L[start + entries[at + 1]] = values[entries[at]];
      for (let i = 0, to = 0; i < order; i++) {
        const row = start + rowOfFront(i < pivots ? i : i - pivots + width, width);
        for (let j = 0; j <= i; j++) F[to++] = j < pivots ? L[row + 4 * j] : 0;
      }
      for (let child = fronts[front + CHILD]; child >= 0; child = fronts[FIELDS * child + SIBLING])
        this.extendAdd(F, pivots, updates, FIELDS * child);
      eliminate(F, order, pivots, replacement, scaled);
      for (let i = 0, from = 0, to = fronts[front + UPDATE_AT]; i < order; i++) {
        const row = start + rowOfFront(i < pivots ? i : i - pivots + width, width);
        for (let j = 0; j <= i; j++) {
          if (j < pivots) L[row + 4 * j] = F[from++];
          else updates[to++] = F[from++];
        }
      }
    }
    this.L = L;
  }

  solve(x: Float64Array): void {
    const { fronts, order } = this.analysis;
    const y = zeros(x.length);
    for (let i = 0; i < x.length; i++) y[i] = x[order[i]];
    for (let front = 0; front < fronts.length; front += FIELDS) this.forward(y, front);
    for (let front = fronts.length - FIELDS; front >= 0; front -= FIELDS) this.backward(y, front);
    for (let i = 0; i < x.length; i++) x[order[i]] = y[i];
  }

  stored(): Float64Array {
    return this.L;
  }

  isIntact(): boolean {
    return true;
  }

  keep(): this {
    return this;
  }

  private extendAdd(F: Float64Array, pivots: number, updates: Float64Array, child: number): void {
    const { fronts, relative } = this.analysis;
    const list = fronts[child + OTHERS_AT];
    const padding = padded(pivots) - pivots;
    const unpadded = (k: number): number => relative[list + k] - (relative[list + k] < pivots ? 0 : padding);
    for (let i = 0, from = fronts[child + UPDATE_AT]; i < fronts[child + OTHERS]; i++) {
      const row = rowStart(unpadded(i));
      for (let j = 0; j <= i; j++) F[row + unpadded(j)] += updates[from++];
    }
  }

  private forward(y: Float64Array, front: number): void {
    const { L } = this;
    const { fronts, others } = this.analysis;
    const [start, first, pivots] = [fronts[front + FACTOR_AT], fronts[front + FIRST], fronts[front + PIVOTS]];
    const width = padded(pivots);
    for (let i = 0; i < pivots + fronts[front + OTHERS]; i++) {
      const row = start + rowOfFront(i < pivots ? i : i - pivots + width, width);
      let sum = 0;
      for (let j = 0; j < i && j < pivots; j++) sum += L[row + 4 * j] * y[first + j];
      y[i < pivots ? first + i : others[fronts[front + OTHERS_AT] + i - pivots]] -= sum;
    }
    for (let k = 0; k < pivots; k++) y[first + k] /= L[start + entryIndex(k, k)];
  }

  private backward(y: Float64Array, front: number): void {
    const { L } = this;
    const { fronts, others } = this.analysis;
    const [start, first, pivots] = [fronts[front + FACTOR_AT], fronts[front + FIRST], fronts[front + PIVOTS]];
    const width = padded(pivots);
    for (let i = pivots + fronts[front + OTHERS] - 1; i > 0; i--) {
      const row = start + rowOfFront(i < pivots ? i : i - pivots + width, width);
      const known = y[i < pivots ? first + i : others[fronts[front + OTHERS_AT] + i - pivots]];
      for (let j = 0; j < i && j < pivots; j++) y[first + j] -= L[row + 4 * j] * known;
    }
  }
}

export function tsFactorSparse(analysis: Analysis, values: Float64Array, replacement: number): SparseFactors {
  return new TsSparseFactors(analysis, values, replacement);
}
