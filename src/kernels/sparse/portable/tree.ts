/// <reference path="./types.d.ts" />
// The elimination tree, in which a column's parent is the first row below its diagonal in L, and the counts of L's
// columns. Columns are numbered in the order of elimination: `order` gives the variable of each, and `place` is its
// inverse.

export function invert(n: i32, order: Ints, place: Ints): void {
  for (let j = 0; j < n; j++) place[order[j]] = j;
}

/** Liu (1986), with paths that are compressed in `ancestor`. */
export function findParents(
  n: i32,
  starts: Ints,
  rows: Ints,
  order: Ints,
  place: Ints,
  parent: Ints,
  ancestor: Ints,
): void {
  for (let j = 0; j < n; j++) {
    parent[j] = -1;
    ancestor[j] = -1;
    const end = starts[order[j] + 1];
    for (let at = starts[order[j]]; at < end; at++) {
      for (let i = place[rows[at]]; i >= 0 && i < j; ) {
        const next = ancestor[i];
        ancestor[i] = j;
        if (next < 0) parent[i] = j;
        i = next;
      }
    }
  }
}

/** Renumbers the columns so that each subtree is a range, which starts at `first` of its root. `work` holds 3n. */
export function postorder(n: i32, order: Ints, place: Ints, parent: Ints, first: Ints, work: Ints): void {
  const size = work;
  const renamed = work.subarray(n);
  // The end of the part of a subtree's range that its children have not taken yet. Later it holds the old parents.
  const free = work.subarray(2 * n);
  size.fill(1, 0, n);
  for (let j = 0; j < n; j++) if (parent[j] >= 0) size[parent[j]] += size[j];
  for (let j = n - 1, freeForRoots = n; j >= 0; j--) {
    const end = parent[j] < 0 ? freeForRoots : free[parent[j]];
    if (parent[j] < 0) freeForRoots = end - size[j];
    else free[parent[j]] = end - size[j];
    renamed[j] = end - 1;
    free[j] = end - 1;
  }
  for (let j = 0; j < n; j++) {
    free[j] = parent[j];
    place[order[j]] = renamed[j];
    first[renamed[j]] = renamed[j] + 1 - size[j];
  }
  for (let j = 0; j < n; j++) parent[renamed[j]] = free[j] < 0 ? -1 : renamed[free[j]];
  invert(n, place, order);
}

/** With path halving. */
function findRoot(ancestor: Ints, from: i32): i32 {
  let root = from;
  while (ancestor[root] !== root) {
    ancestor[root] = ancestor[ancestor[root]];
    root = ancestor[root];
  }
  return root;
}

/**
 * Counts the entries of each column of L, in time nearly linear in those of A (Gilbert, Ng and Peyton, 1994). A row of
 * L is a subtree. It adds 1 at each of its leaves, and takes 1 away where two paths meet and above its root, so that
 * the sum over a column's descendants counts the rows that reach it. `work` holds 2n.
 */
export function countColumns(
  n: i32,
  starts: Ints,
  rows: Ints,
  order: Ints,
  place: Ints,
  parent: Ints,
  first: Ints,
  counts: Ints,
  work: Ints,
): void {
  const lastLeaf = work;
  const ancestor = work.subarray(n);
  for (let j = 0; j < n; j++) {
    counts[j] = first[j] === j ? 1 : 0;
    lastLeaf[j] = -1;
    ancestor[j] = j;
  }
  for (let j = 0; j < n; j++) {
    const end = starts[order[j] + 1];
    for (let at = starts[order[j]]; at < end; at++) {
      const i = place[rows[at]];
      if (i <= j || lastLeaf[i] >= first[j]) continue;
      counts[j] += 1;
      if (lastLeaf[i] >= 0) {
        const meeting = findRoot(ancestor, lastLeaf[i]);
        counts[meeting] -= 1;
      }
      lastLeaf[i] = j;
    }
    if (parent[j] < 0) continue;
    counts[parent[j]] -= 1;
    ancestor[j] = parent[j];
  }
  for (let j = 0; j < n; j++) if (parent[j] >= 0) counts[parent[j]] += counts[j];
}
