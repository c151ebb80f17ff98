// Gives each front its places in memory, and splits the tree into tasks for threads.

import { padded, triangleLength } from '../runtime/layout.js';
import { CHILD, FACTOR_AT, FIELDS, OTHERS, OTHERS_AT, PARENT, PIVOTS, SIBLING, UPDATE_AT } from './portable/front.js';
import { costOfFront } from './portable/supernodes.js';
import type { Schedule } from './structure.js';

/**
 * A subtree with at most this fraction of the work is one task. More tasks would balance better, and each needs its own
 * stacks.
 */
const TASK_SHARE = 1 / 16;

/** Ranges of whole subtrees, which depend on no other front. */
function findRanges(fronts: Int32Array): number[] {
  const count = fronts.length / FIELDS;
  const work = new Float64Array(count);
  const size = new Int32Array(count);
  let total = 0;
  for (let f = 0; f < count; f++) {
    const own = costOfFront(fronts[FIELDS * f + PIVOTS], fronts[FIELDS * f + OTHERS]);
    const parent = fronts[FIELDS * f + PARENT];
    total += own;
    work[f] += own;
    size[f]++;
    if (parent < 0) continue;
    work[parent] += work[f];
    size[parent] += size[f];
  }
  const most = TASK_SHARE * total;
  const ranges: number[] = [];
  for (let f = 0, gathered = 0; f < count; f++) {
    const parent = fronts[FIELDS * f + PARENT];
    if (work[f] > most || (parent >= 0 && work[parent] <= most)) continue;
    const first = f + 1 - size[f];
    const joinsLast = ranges[ranges.length - 1] === first && gathered + work[f] <= most;
    gathered = joinsLast ? gathered + work[f] : work[f];
    if (joinsLast) ranges[ranges.length - 1] = f + 1;
    else ranges.push(first, f + 1);
  }
  return ranges;
}

/**
 * Update matrices alternate between two stacks by depth, so that a front's own is never above its children's. Each
 * range has two stacks, and the fronts above the ranges have the first two. Returns their whole length.
 */
function placeUpdates(fronts: Int32Array, ranges: readonly number[]): number {
  const count = fronts.length / FIELDS;
  const stackOf = new Int32Array(count);
  for (let f = count - 1, k = ranges.length - 2; f >= 0; f--) {
    if (k >= 0 && f < ranges[k]) k -= 2;
    const parent = fronts[FIELDS * f + PARENT];
    stackOf[f] = (k >= 0 && f < ranges[k + 1] ? k + 2 : 0) + (parent < 0 ? 0 : 1 - (stackOf[parent] & 1));
  }
  const tops = new Float64Array(ranges.length + 2);
  const peaks = new Float64Array(ranges.length + 2);
  for (let f = 0; f < count; f++) {
    const stack = stackOf[f];
    fronts[FIELDS * f + UPDATE_AT] = tops[stack];
    tops[stack] += triangleLength(fronts[FIELDS * f + OTHERS]);
    peaks[stack] = Math.max(peaks[stack], tops[stack]);
    for (let child = fronts[FIELDS * f + CHILD]; child >= 0; child = fronts[FIELDS * child + SIBLING]) {
      if (stackOf[child] === (stack ^ 1)) tops[stack ^ 1] -= triangleLength(fronts[FIELDS * child + OTHERS]);
    }
  }
  let length = 0;
  const starts = peaks.map((peak) => {
    length += peak;
    return length - peak;
  });
  for (let f = 0; f < count; f++) fronts[FIELDS * f + UPDATE_AT] += starts[stackOf[f]];
  return length;
}

/** Writes the places to the table. They mean nothing if the lengths that it returns are too large to use. */
export function schedule(fronts: Int32Array): Schedule {
  let [factorLength, othersLength, widest, tallest, flops] = [0, 0, 0, 0, 0];
  for (let front = 0; front < fronts.length; front += FIELDS) {
    const width = padded(fronts[front + PIVOTS]);
    const height = padded(fronts[front + OTHERS]);
    fronts[front + FACTOR_AT] = factorLength;
    fronts[front + OTHERS_AT] = othersLength;
    factorLength += triangleLength(width) + height * width;
    othersLength += height;
    widest = Math.max(widest, width);
    tallest = Math.max(tallest, width + height);
    flops += width * ((width * width) / 3 + height * (width + height));
  }
  const ranges = findRanges(fronts);
  return {
    factorLength,
    updatesLength: placeUpdates(fronts, ranges),
    othersLength,
    widest,
    tallest,
    flops,
    ranges: Int32Array.from(ranges),
  };
}
