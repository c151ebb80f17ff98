/// <reference path="./types.d.ts" />
// Works out where every number goes, so that a factorization searches for nothing.
import {
  CHILD,
  ENTRIES_AT,
  ENTRIES_END,
  FIELDS,
  FIRST,
  OTHERS,
  OTHERS_AT,
  PARENT,
  PIVOTS,
  rowOfFront,
  SIBLING,
  toTiles,
} from './front.js';
import { invert } from './tree.js';

/**
 * Row i reaches every front on the way from one of its entries to its own. Taking rows in order leaves each list
 * sorted.
 */
function listOthers(
  n: i32,
  count: i32,
  starts: Ints,
  rows: Ints,
  order: Ints,
  place: Ints,
  fronts: Ints,
  others: Ints,
  work: Ints,
): void {
  const frontOf = work;
  const next = work.subarray(n);
  const lastRow = work.subarray(2 * n);
  for (let f = 0; f < count; f++) {
    const first = fronts[FIELDS * f + FIRST];
    for (let j = first; j < first + fronts[FIELDS * f + PIVOTS]; j++) frontOf[j] = f;
    next[f] = fronts[FIELDS * f + OTHERS_AT];
    lastRow[f] = -1;
  }
  for (let i = 0; i < n; i++) {
    const own = frontOf[i];
    const end = starts[order[i] + 1];
    for (let at = starts[order[i]]; at < end; at++) {
      for (let f = frontOf[place[rows[at]]]; f < own && lastRow[f] !== i; f = fronts[FIELDS * f + PARENT]) {
        lastRow[f] = i;
        others[next[f]] = i;
        next[f] += 1;
      }
    }
  }
  // The rows that pad a front hold zeros, which may go anywhere.
  for (let f = 0; f < count; f++) for (let at = next[f]; (at & 3) !== 0; at++) others[at] = lastRow[f];
}

/**
 * Lists the `others` of each front, and in `relative` their rows in its parent. `entries` gets two numbers for each
 * entry on or below the diagonal: its index in A, and its place in its front. `work` holds 4n.
 */
export function fillStructure(
  n: i32,
  count: i32,
  starts: Ints,
  rows: Ints,
  order: Ints,
  fronts: Ints,
  others: Ints,
  relative: Ints,
  entries: Ints,
  work: Ints,
): void {
  const place = work;
  const local = work.subarray(n);
  invert(n, order, place);
  listOthers(n, count, starts, rows, order, place, fronts, others, local);
  for (let front = 0, listed = 0; front < FIELDS * count; front += FIELDS) {
    const first = fronts[front + FIRST];
    const pivots = fronts[front + PIVOTS];
    const width = toTiles(pivots);
    for (let k = 0; k < pivots; k++) local[first + k] = k;
    for (let k = 0; k < fronts[front + OTHERS]; k++) local[others[fronts[front + OTHERS_AT] + k]] = width + k;
    for (let child = fronts[front + CHILD]; child >= 0; child = fronts[FIELDS * child + SIBLING]) {
      const start = fronts[FIELDS * child + OTHERS_AT];
      const end = start + toTiles(fronts[FIELDS * child + OTHERS]);
      for (let at = start; at < end; at++) relative[at] = local[others[at]];
    }
    fronts[front + ENTRIES_AT] = listed;
    for (let k = 0; k < pivots; k++) {
      const end = starts[order[first + k] + 1];
      for (let at = starts[order[first + k]]; at < end; at++) {
        const i = place[rows[at]];
        if (i < first + k) continue;
        entries[listed] = at;
        entries[listed + 1] = rowOfFront(local[i], width) + 4 * k;
        listed += 2;
      }
    }
    fronts[front + ENTRIES_END] = listed;
  }
}
