// Work on one column at a time, as pivoting needs it. Each loop tests at its end: V8 moves loop invariants into the
// body unless the body is sure to run, which made these twice as slow.
import { COLUMN, entry, panel, TILE } from '../core/layout';
import { copyColumn, highs, minusProduct } from '../core/simd';

/** Copies column c of a symmetric matrix to the vector `out`, from its diagonal tile down. */
export function copyBelow(out: usize, A: usize, n: usize, c: usize): void {
  const end = out + n * 8;
  let source = panel(A, c >> 2) + c * COLUMN;
  let length = (c >> 2) * TILE;
  out += (c >> 2) * COLUMN;
  do {
    copyColumn(out, source);
    out += COLUMN;
    length += TILE;
    source += length;
  } while (out < end);
}

/** Copies column c of a symmetric matrix to the vector `out`, from row k on. Above the diagonal, that is row c. */
export function gatherColumn(out: usize, A: usize, n: usize, c: usize, k: usize): void {
  copyBelow(out, A, n, c);
  let row = entry(A, c, k & ~1);
  let target = out + (k & ~1) * 8;
  for (const end = out + (c & ~1) * 8; target < end; target += 16, row += 2 * COLUMN) {
    v128.store(target, v128.load_lane<f64>(row, v128.load64_zero(row), 1, 32));
  }
  store<f64>(target, load<f64>(row));
}

/**
 * y −= W·w up to the address `end`, where w is `depth` > 0 entries of a panel's row. Three panels share each
 * load of w, as a fourth would spill, so W and y need two panels to spare.
 */
export function subtractTimesRow(y: usize, end: usize, W: usize, stride: usize, w: usize, depth: usize): void {
  const rowEnd = w + depth * COLUMN;
  do {
    let y0 = v128.load(y);
    let y1 = v128.load(y, 16);
    let y2 = v128.load(y, 32);
    let y3 = v128.load(y, 48);
    let y4 = v128.load(y, 64);
    let y5 = v128.load(y, 80);
    let column = W;
    let at = w;
    do {
      const weight = v128.load64_splat(at);
      y0 = minusProduct(y0, v128.load(column), weight);
      y1 = minusProduct(y1, v128.load(column, 16), weight);
      y2 = minusProduct(y2, v128.load(column + stride), weight);
      y3 = minusProduct(y3, v128.load(column + stride, 16), weight);
      y4 = minusProduct(y4, v128.load(column + 2 * stride), weight);
      y5 = minusProduct(y5, v128.load(column + 2 * stride, 16), weight);
      column += COLUMN;
      at += COLUMN;
    } while (at !== rowEnd);
    v128.store(y, y0);
    v128.store(y, y1, 16);
    v128.store(y, y2, 32);
    v128.store(y, y3, 48);
    v128.store(y, y4, 64);
    v128.store(y, y5, 80);
    y += 3 * COLUMN;
    W += 3 * stride;
  } while (y < end);
}

/**
 * The first row, from panel `first` on, whose entry is the largest in size to 11 digits. Each size
 * carries its row in its last 16 bits, so that one pass without a branch finds both.
 */
export function findLargest(x: usize, n: usize, first: usize): usize {
  const size = i64x2.splat(0x7fffffffffff0000);
  const two = i64x2.splat(2);
  const end = x + n * 8;
  let rows = i64x2.sub(i64x2(0xffff, 0xfffe), i64x2.splat(first * 4));
  let top = f64x2.splat(0);
  let bottom = top;
  x += first * COLUMN;
  do {
    top = f64x2.pmax(top, v128.or(v128.and(v128.load(x), size), rows));
    rows = i64x2.sub(rows, two);
    bottom = f64x2.pmax(bottom, v128.or(v128.and(v128.load(x, 16), size), rows));
    rows = i64x2.sub(rows, two);
    x += COLUMN;
  } while (x < end);
  top = f64x2.pmax(top, bottom);
  return ~i32x4.extract_lane(f64x2.pmax(top, highs(top, top)), 0) & 0xffff;
}
