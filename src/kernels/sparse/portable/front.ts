/// <reference path="./types.d.ts" />
// A front is a dense block of L: some pivots, and the other rows that their columns reach. Each count is padded to a
// multiple of 4. It is stored as the packed triangle of its pivots, and then panels of the other rows.

// The fields of a front in the table of all fronts, which lists children before their parents.
/** Its first pivot, in the order of elimination. */
export const FIRST: i32 = 0;
export const PIVOTS: i32 = 1;
export const OTHERS: i32 = 2;
/** This and the next two are fronts, or −1. */
export const PARENT: i32 = 3;
export const CHILD: i32 = 4;
export const SIBLING: i32 = 5;
/** Where its other rows start in their lists. */
export const OTHERS_AT: i32 = 6;
export const FACTOR_AT: i32 = 7;
/** Where it leaves its update matrix for its parent. */
export const UPDATE_AT: i32 = 8;
/** Its range in the list of the matrix's entries. */
export const ENTRIES_AT: i32 = 9;
export const ENTRIES_END: i32 = 10;
export const FIELDS: i32 = 11;

export function toTiles(count: i32): i32 {
  return (count + 3) & ~3;
}

/** Where row i of a front starts, if it has this padded `width`. Its columns are 4 apart. */
export function rowOfFront(i: i32, width: i32): i32 {
  const top = i & ~3;
  return (i < width ? (top >> 1) * (top + 4) : (width >> 1) * (width + 4) + (top - width) * width) + (i & 3);
}
