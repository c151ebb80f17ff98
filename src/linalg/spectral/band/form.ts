import type { Band } from '../../../kernels/spectral/band.js';

/**
 * The two nonzeros of the vector in the rank-one term that couples the halves of a block: in the upper half's last
 * column, and in the next.
 */
export interface TearVector {
  readonly upper: number;
  readonly lower: number;
}

/** A kind of band: tridiagonal or bidiagonal. */
export interface Form<Kind extends Band> {
  /** Makes the block [first, last) diagonal by rotations. */
  iterate(band: Kind, first: number, last: number): void;
  /** Decouples the rows before `middle` from the rest, by removing a term of rank one. */
  tear(band: Band, middle: number): TearVector;
}
