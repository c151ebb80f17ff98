import type { Band } from '../../../kernels/spectral/band.js';

/** The two entries of the vector that joins the halves of a block: in the upper one's last column, and in the next. */
export interface TearVector {
  readonly upper: number;
  readonly lower: number;
}

/** A kind of band: tridiagonal or bidiagonal. */
export interface Form<Kind extends Band> {
  /** Makes the block [first, last) diagonal by rotations. */
  iterate(band: Kind, first: number, last: number): void;
  /** Parts the rows before `middle` from the rest. */
  tear(band: Band, middle: number): TearVector;
}
