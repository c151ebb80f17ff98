// Substitution works in place on whole tiles. The rows and columns that pad a front are those of the identity, so they
// leave the next front's entries as they are.
import { FACTOR_AT, FIELDS, FIRST, OTHERS_AT } from '../../src/kernels/sparse/portable/front.js';
import { Address, COLUMN, get, panel, set, TILE } from '../core/layout';
import { addProduct, subtractFrom, sumPairs } from '../core/simd';
import { Ints, ints } from './ints';
import { heightOf, widthOf } from './job';

/** Subtracts the product of a panel's first `depth` > 0 columns and x from the entries at a, b, c and d. */
function subtractRows(a: usize, b: usize, c: usize, d: usize, rows: usize, x: usize, depth: usize): void {
  const end = rows + depth * COLUMN;
  let topEven = f64x2.splat(0);
  let bottomEven = topEven;
  let topOdd = topEven;
  let bottomOdd = topEven;
  do {
    const even = v128.load64_splat(x);
    const odd = v128.load64_splat(x, 8);
    topEven = addProduct(topEven, v128.load(rows), even);
    bottomEven = addProduct(bottomEven, v128.load(rows, 16), even);
    topOdd = addProduct(topOdd, v128.load(rows, 32), odd);
    bottomOdd = addProduct(bottomOdd, v128.load(rows, 48), odd);
    x += 16;
    rows += 2 * COLUMN;
  } while (rows !== end);
  const top = f64x2.add(topEven, topOdd);
  const bottom = f64x2.add(bottomEven, bottomOdd);
  store<f64>(a, load<f64>(a) - f64x2.extract_lane(top, 0));
  store<f64>(b, load<f64>(b) - f64x2.extract_lane(top, 1));
  store<f64>(c, load<f64>(c) - f64x2.extract_lane(bottom, 0));
  store<f64>(d, load<f64>(d) - f64x2.extract_lane(bottom, 1));
}

/** x −= rowsᵀ·(top, bottom), for a panel's first `depth` > 0 columns. */
function subtractColumns(x: usize, rows: usize, top: v128, bottom: v128, depth: usize): void {
  const end = rows + depth * COLUMN;
  do {
    const even = addProduct(f64x2.mul(v128.load(rows), top), v128.load(rows, 16), bottom);
    const odd = addProduct(f64x2.mul(v128.load(rows, 32), top), v128.load(rows, 48), bottom);
    subtractFrom(x, sumPairs(even, odd));
    x += 16;
    rows += 2 * COLUMN;
  } while (rows !== end);
}

/** x is the front's part of y. */
function forward(y: usize, x: usize, L: usize, width: usize, height: i32, others: Ints): void {
  let rows = L;
  for (let i: usize = 0, own = x; i < width; i += 4, own += COLUMN) {
    if (i > 0) subtractRows(own, own + 8, own + 16, own + 24, rows, x, i);
    const tile = rows + i * COLUMN;
    const first = get(own, 0);
    const second = get(own, 1) - get(tile, 1) * first;
    const third = get(own, 2) - get(tile, 2) * first - get(tile, 6) * second;
    set(own, 1, second);
    set(own, 2, third);
    set(own, 3, get(own, 3) - get(tile, 3) * first - get(tile, 7) * second - get(tile, 11) * third);
    rows = tile + TILE;
  }
  for (let i = 0; i < height; i += 4, rows += width * COLUMN) {
    subtractRows(
      y + others[i] * 8,
      y + others[i + 1] * 8,
      y + others[i + 2] * 8,
      y + others[i + 3] * 8,
      rows,
      x,
      width,
    );
  }
  for (let i: usize = 0, own = x; i < width; i += 4, own += COLUMN) {
    const tile = panel(L, i >> 2) + i * COLUMN;
    for (let k: usize = 0; k < 4; k++) set(own, k, get(own, k) / get(tile, 5 * k));
  }
}

function backward(y: usize, x: usize, L: usize, width: usize, height: i32, others: Ints): void {
  for (let i = 0, rows = panel(L, width >> 2); i < height; i += 4, rows += width * COLUMN) {
    const top = f64x2(get(y, others[i]), get(y, others[i + 1]));
    subtractColumns(x, rows, top, f64x2(get(y, others[i + 2]), get(y, others[i + 3])), width);
  }
  for (let i = width; i > 0; ) {
    i -= 4;
    const own = x + i * 8;
    const tile = panel(L, i >> 2) + i * COLUMN;
    const fourth = get(own, 3);
    const third = get(own, 2) - get(tile, 11) * fourth;
    const second = get(own, 1) - get(tile, 7) * fourth - get(tile, 6) * third;
    const top = f64x2(get(own, 0) - get(tile, 3) * fourth - get(tile, 2) * third - get(tile, 1) * second, second);
    const bottom = f64x2(third, fourth);
    v128.store(own, top);
    v128.store(own, bottom, 16);
    if (i > 0) subtractColumns(x, panel(L, i >> 2), top, bottom, i);
  }
}

/** x = A⁻¹·x. `scratch` holds n + 4 numbers. */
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
  for (let i = 0; i < n; i++) set(y, i, get(x, ints(order)[i]));
  for (let i = n; i < n + 4; i++) set(y, i, 0);
  for (let step = 0; step < 2 * count; step++) {
    const front = ints(fronts).subarray(FIELDS * (step < count ? step : 2 * count - 1 - step));
    const factor = L + <usize>front[FACTOR_AT] * 8;
    const list = ints(others).subarray(front[OTHERS_AT]);
    if (step < count) forward(y, y + front[FIRST] * 8, factor, widthOf(front), <i32>heightOf(front), list);
    else backward(y, y + front[FIRST] * 8, factor, widthOf(front), <i32>heightOf(front), list);
  }
  for (let i = 0; i < n; i++) set(x, ints(order)[i], get(y, i));
}
