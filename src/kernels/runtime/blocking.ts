// The block sizes of the factorizations. Each count of rows or columns in a block is a multiple of 4, a tile's side.

/** Rows factored or inverted together. They stay in L2 while the rows above stream past them. */
export const BLOCK_ROWS = 16;

/**
 * The same for the definite factorization. Once the triangle has outgrown L3, it pays to halve its passes through
 * memory, though the rows then spill from L2. Cutting the products' depth to fit a cache gains nothing.
 */
export function definiteRows(n: number): number {
  return n < 3000 ? BLOCK_ROWS : 2 * BLOCK_ROWS;
}

/**
 * The same for float32, where twice the rows take the same bytes. At twice the speed, memory traffic starts to matter
 * at a lower order.
 */
export function singleRows(n: number): number {
  return n < 1500 ? 2 * BLOCK_ROWS : 4 * BLOCK_ROWS;
}

/**
 * Columns eliminated between two updates when pivoting. The work inside a block runs at
 * matrix-vector speed and grows with this; the micro-kernel's cost per call shrinks with it.
 */
export const BLOCK_COLUMNS = 32;

/** The same for the pivoted factorization, in which the work inside a block weighs more at small orders. */
export function pivotedColumns(n: number): number {
  return n < 512 ? 24 : BLOCK_COLUMNS;
}

/** Rows of input copied in at a time: all of a small matrix, and otherwise few enough to pack from L1 or L2. */
export function stagedRows(n: number): number {
  return n <= 32 ? 32 : 16;
}

/** Right-hand sides swept together. They share the transposing of L, and should stay in L2 while it streams past. */
export const SWEEP_COLUMNS = 48;

/** Rows of a Jacobian multiplied at a time: two panels of this depth fit in L1. */
export const GRAM_ROWS = 256;

/** Columns added to each panel of a square matrix, so that at powers of two the panels fall in different cache sets. */
export const PANEL_PADDING = 2;

/** Calls that need more than this get a memory of their own, which is collected with their result. */
export const SHARED_BYTES = 32 * 1024 * 1024;
