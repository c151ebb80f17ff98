// What the reductions give: two diagonals, and the orthogonal matrices that accumulate the iteration's transformations.
import type { Strided } from '../strided.js';
import type { Poles, Roots, SecularSums } from './secular.js';

/** The columns of a block whose halves are being merged, and the new columns to be made of them. */
export interface Combination {
  /** The first row of the block's lower half: a multiple of 4. */
  readonly middle: number;
  /** Only the first `upperCount` of them reach the upper half, and only the last `lowerCount` the lower. */
  readonly columns: readonly number[];
  readonly upperCount: number;
  readonly lowerCount: number;
  /** New column i is Σⱼ old columns[j]·numerators[j] / (pole j − root i), normalised. It replaces columns[i]. */
  readonly numerators: Float64Array;
  readonly poles: Poles;
  readonly roots: Roots;
  /** A j whose numerator is 0, and whose coefficient is −1. */
  readonly fixedRow: number | undefined;
}

/** An orthogonal matrix Z, which starts as the identity. It is valid until the next call to the backend. */
export interface Basis {
  /** Says that the next changes are to columns that are zero outside the rows [first, last). */
  focus(first: number, last: number): void;
  /** Takes columns a and b to c·a + s·b and c·b − s·a. If they are one column, s must be 0. */
  rotate(a: number, b: number, c: number, s: number): void;
  /** The equation of a merge, in the basis's own scratch. */
  secular(poles: Poles, weights: Float64Array): SecularSums;
  combine(combination: Combination): void;
  entry(i: number, j: number): number;
  /**
   * out = Q·Z[:, order]·diag(signs), where Q is the product of the reduction's reflections on this side. Returns the
   * signs, which by default are the `leadingSigns`.
   */
  expand(order: readonly number[], out: Strided, signs?: Float64Array): Float64Array;
}

/** A symmetric tridiagonal matrix, or an upper bidiagonal one. */
export interface Band {
  readonly diagonal: Float64Array;
  /** Entry i is right of diagonal[i]. The last is 0. */
  readonly offDiagonal: Float64Array;
  /** The right vectors or the eigenvectors, if vectors were asked for. */
  readonly right: Basis | undefined;
  /** The left vectors of a bidiagonal matrix, likewise. */
  readonly left: Basis | undefined;
}

export interface Tridiagonal extends Band {
  /** The signed squares, x·|x|, of the cosine and the sine with which the last sweep rotated each row and the next. */
  readonly rotations: Float64Array;
  /**
   * One QR step on the rows from `start` to `end`, whose largest entry is near 1, and where `offDiagonal` holds signed
   * squares. It leaves the basis as it is. Returns the last row before `end` that it has decoupled from those above, or
   * else `start`.
   */
  sweep(start: number, end: number, shift: number): number;
}
