/// <reference path="./types.d.ts" />
// Groups the columns of L into fronts. A group is known by its last column, the `owner` of each of its columns.
import { CHILD, FIELDS, FIRST, OTHERS, PARENT, PIVOTS, SIBLING, toTiles } from './front.js';

// Costs, in multiplications of the micro-kernel.
/** An entry of L is cleared, kept and read by each solve. */
const STORED_COST: number = 100;
/** An entry of an update matrix is cleared, and added to its parent. */
const MOVED_COST: number = 12;
const FRONT_COST: number = 800;

export function costOfFront(pivots: i32, others: i32): number {
  const k: number = toTiles(pivots);
  const r: number = toTiles(others);
  return (k * ((k * k) / 3 + k * r + r * r) + STORED_COST * k * (k + 2 * r) + MOVED_COST * r * r) / 2 + FRONT_COST;
}

function resolveOwners(n: i32, owner: Ints): void {
  for (let j = n - 1; j >= 0; j--) owner[j] = owner[owner[j]];
}

/**
 * Columns with the same rows make a group. A group then joins its parent's wherever that costs less, even with the
 * explicit zeros that it adds.
 */
export function groupColumns(n: i32, parent: Ints, counts: Ints, owner: Ints, pivots: Ints): void {
  for (let j = 0; j < n; j++) {
    owner[j] = parent[j] === j + 1 && counts[j] === counts[j + 1] + 1 ? j + 1 : j;
    pivots[j] = j > 0 && owner[j - 1] === j ? pivots[j - 1] + 1 : 1;
  }
  resolveOwners(n, owner);
  for (let j = 0; j < n; j++) {
    if (owner[j] !== j || parent[j] < 0) continue;
    const above = owner[parent[j]];
    const apart = costOfFront(pivots[j], counts[j] - 1) + costOfFront(pivots[above], counts[above] - 1);
    if (costOfFront(pivots[j] + pivots[above], counts[above] - 1) > apart) continue;
    owner[j] = above;
    pivots[above] += pivots[j];
  }
  resolveOwners(n, owner);
}

/**
 * Fills in the tree of fronts, and gives each variable its final `place`. Returns how many fronts there are. `work`
 * holds 2n.
 */
export function listFronts(
  n: i32,
  order: Ints,
  parent: Ints,
  counts: Ints,
  owner: Ints,
  pivots: Ints,
  fronts: Ints,
  place: Ints,
  work: Ints,
): i32 {
  const frontOf = work;
  const next = work.subarray(n);
  let count = 0;
  for (let j = 0, first = 0; j < n; j++) {
    if (owner[j] !== j) continue;
    fronts[FIELDS * count + FIRST] = first;
    fronts[FIELDS * count + PIVOTS] = pivots[j];
    fronts[FIELDS * count + OTHERS] = counts[j] - 1;
    fronts[FIELDS * count + CHILD] = -1;
    frontOf[j] = count;
    next[j] = first;
    first += pivots[j];
    count++;
  }
  for (let j = 0; j < n; j++) {
    place[order[j]] = next[owner[j]];
    next[owner[j]] += 1;
    if (owner[j] !== j) continue;
    const above = parent[j] < 0 ? -1 : frontOf[owner[parent[j]]];
    fronts[FIELDS * frontOf[j] + PARENT] = above;
    fronts[FIELDS * frontOf[j] + SIBLING] = above < 0 ? -1 : fronts[FIELDS * above + CHILD];
    if (above >= 0) fronts[FIELDS * above + CHILD] = frontOf[j];
  }
  return count;
}
