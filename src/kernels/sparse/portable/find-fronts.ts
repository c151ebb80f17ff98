/// <reference path="./types.d.ts" />
import { orderByMinimumDegree } from './minimum-degree.js';
import { groupColumns, listFronts } from './supernodes.js';
import { countColumns, findParents, invert, postorder } from './tree.js';

/**
 * Whether the given order fills in a quarter at most, as that of a band does. L stays within each column's envelope.
 */
function isBand(n: i32, starts: Ints, rows: Ints): boolean {
  const half = (starts[n] + n) >> 1;
  let room = half + (half >> 2);
  for (let j = 0; j < n && room >= 0; j++) room -= j + 1 - rows[starts[j]];
  return room >= 0;
}

/**
 * Orders a symmetric pattern with a full diagonal, and finds its fronts. Returns how many there are. `counts` gets the
 * entries of L's columns, in some order. `work` is that of `orderByMinimumDegree`.
 */
export function findFronts(n: i32, starts: Ints, rows: Ints, order: Ints, counts: Ints, fronts: Ints, work: Ints): i32 {
  if (isBand(n, starts, rows)) for (let j = 0; j < n; j++) order[j] = j;
  else orderByMinimumDegree(n, starts, rows, order, work);
  const place = work;
  const parent = work.subarray(n);
  const first = work.subarray(2 * n);
  const owner = work.subarray(3 * n);
  const pivots = work.subarray(4 * n);
  const rest = work.subarray(5 * n);
  invert(n, order, place);
  findParents(n, starts, rows, order, place, parent, rest);
  postorder(n, order, place, parent, first, rest);
  countColumns(n, starts, rows, order, place, parent, first, counts, rest);
  groupColumns(n, parent, counts, owner, pivots);
  const count = listFronts(n, order, parent, counts, owner, pivots, fronts, place, rest);
  invert(n, place, order);
  return count;
}
