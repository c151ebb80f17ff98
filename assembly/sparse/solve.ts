import { FACTOR_AT, FIELDS, FIRST, OTHERS_AT, PIVOTS } from '../../src/kernels/sparse/portable/front.js';
import { Address, COLUMN, entry, get, set } from '../core/layout';
import {
  substituteBackward,
  substituteForward,
  subtractPanelTimes,
  subtractTransposedTimes,
} from '../symmetric/vector';
import { Ints, ints } from './ints';
import { heightOf, rowOf, widthOf } from './job';

/** Copies a front's pivots from y to t. */
function gatherPivots(t: usize, y: usize, front: Ints): void {
  const pivots: usize = front[PIVOTS];
  for (let k: usize = 0, from = y + front[FIRST] * 8; k < widthOf(front); k++) set(t, k, k < pivots ? get(from, k) : 0);
}

function forward(y: usize, t: usize, L: usize, front: Ints, others: Ints): void {
  const width = widthOf(front);
  const sums = t + width * 8;
  gatherPivots(t, y, front);
  substituteForward<f64>(L, width, t);
  for (let i = 0, rows = rowOf(L, width, width); i < <i32>heightOf(front); i += 4, rows += width * COLUMN) {
    v128.store(sums, f64x2.splat(0));
    v128.store(sums, f64x2.splat(0), 16);
    subtractPanelTimes<f64>(sums, rows, t, width);
    for (let k = 0; k < 4; k++) set(y, others[i + k], get(y, others[i + k]) + get(sums, k));
  }
  for (let k = 0, first = front[FIRST]; k < front[PIVOTS]; k++)
    set(y, first + k, get(t, k) / load<f64>(entry(L, k, k)));
}

function backward(y: usize, t: usize, L: usize, front: Ints, others: Ints): void {
  const width = widthOf(front);
  const known = t + width * 8;
  gatherPivots(t, y, front);
  for (let i = 0, rows = rowOf(L, width, width); i < <i32>heightOf(front); i += 4, rows += width * COLUMN) {
    v128.store(known, f64x2(get(y, others[i]), get(y, others[i + 1])));
    v128.store(known, f64x2(get(y, others[i + 2]), get(y, others[i + 3])), 16);
    subtractTransposedTimes<f64>(t, rows, known, width);
  }
  substituteBackward<f64>(L, width, t);
  for (let k = 0, first = front[FIRST]; k < front[PIVOTS]; k++) set(y, first + k, get(t, k));
}

/** x = A⁻¹·x. `scratch` holds n numbers, and four more than the widest front. */
export function solveFronts(
  x: Address,
  n: i32,
  L: Address,
  fronts: Address,
  count: i32,
  others: Address,
  order: Address,
  scratch: Address,
): void {
  const y = scratch;
  const t = scratch + n * 8;
  for (let i = 0; i < n; i++) set(y, i, get(x, ints(order)[i]));
  for (let f = 0; f < count; f++) {
    const front = ints(fronts).subarray(FIELDS * f);
    forward(y, t, L + <usize>front[FACTOR_AT] * 8, front, ints(others).subarray(front[OTHERS_AT]));
  }
  for (let f = count - 1; f >= 0; f--) {
    const front = ints(fronts).subarray(FIELDS * f);
    backward(y, t, L + <usize>front[FACTOR_AT] * 8, front, ints(others).subarray(front[OTHERS_AT]));
  }
  for (let i = 0; i < n; i++) set(x, ints(order)[i], get(y, i));
}
