/** A symmetric pattern in compressed columns, with both halves and all of its diagonal. */
export interface Graph {
  readonly columnStarts: Int32Array;
  readonly row: Int32Array;
}

/** The result of `findFronts` in portable/. */
export interface Tree {
  /** The variables, in the order of their elimination. */
  readonly order: Int32Array;
  /** The table that portable/front.ts describes. */
  readonly fronts: Int32Array;
  /** The number of entries of L on and below its diagonal, without the zeros that fronts add. */
  readonly nonzeros: number;
}

/** The result of `schedule`. Lengths count numbers. */
export interface Schedule {
  readonly factorLength: number;
  readonly updatesLength: number;
  readonly othersLength: number;
  /** The most padded pivots of any front, and the most rows. */
  readonly widest: number;
  readonly tallest: number;
  readonly flops: number;
  /** The first and the end of each range of fronts that one thread factors. */
  readonly ranges: Int32Array;
}

/** The result of `fillStructure` in portable/. */
export interface Lists {
  readonly others: Int32Array;
  readonly relative: Int32Array;
  readonly entries: Int32Array;
}

/** All that a factorization knows from the pattern alone. It is the same on every backend. */
export interface Analysis extends Tree, Schedule, Lists {}

/**
 * P·A·Pᵀ = L·D·Lᵀ, where D is diagonal. Unless `keep` is called, they are valid only until the next call to the
 * backend.
 */
export interface SparseFactors {
  /** x = A⁻¹·x */
  solve(x: Float64Array): void;
  /** The fronts, with D on their diagonals. */
  stored(): Float64Array;
  keep(): this;
  /** Whether they can still be used. */
  isIntact(): boolean;
}

export function sumOf(counts: Int32Array): number {
  let sum = 0;
  for (let j = 0; j < counts.length; j++) sum += counts[j];
  return sum;
}
