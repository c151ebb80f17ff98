import {
  FACTOR_AT,
  FIELDS,
  OTHERS,
  PIVOTS,
  rowOfFront,
  toTiles,
  UPDATE_AT,
} from '../../src/kernels/sparse/portable/front.js';
import { Ints, ints } from './ints';

/** The arguments of a factorization, which are more than a task can take. */
@unmanaged
export class Job {
  replacement: f64;
  fronts: usize;
  relative: usize;
  entries: usize;
  ranges: usize;
  values: usize;
  L: usize;
  updates: usize;
  W: usize;
  widest: usize;

  front(f: i32): Ints {
    return ints(this.fronts).subarray(FIELDS * f);
  }

  factorOf(front: Ints): usize {
    return this.L + <usize>front[FACTOR_AT] * 8;
  }

  updateOf(front: Ints): usize {
    return this.updates + <usize>front[UPDATE_AT] * 8;
  }
}

/** The number of a front's pivots, padded to whole tiles. */
export function widthOf(front: Ints): usize {
  return toTiles(front[PIVOTS]);
}

/** The number of its other rows, padded to whole tiles. */
export function heightOf(front: Ints): usize {
  return toTiles(front[OTHERS]);
}

export function rowOf(L: usize, i: usize, width: usize): usize {
  return L + <usize>rowOfFront(<i32>i, <i32>width) * 8;
}
