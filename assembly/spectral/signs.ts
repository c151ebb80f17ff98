// The rule for the signs of vectors, which src/kernels/spectral/signs.ts describes.
import { Address, COLUMN, get, Span, set } from '../core/layout';

function largestSizes(from: usize, end: usize): v128 {
  let even = f64x2.splat(0);
  let odd = even;
  for (; from < end; from += 2 * COLUMN) {
    even = f64x2.pmax(even, f64x2.abs(v128.load(from)));
    odd = f64x2.pmax(odd, f64x2.abs(v128.load(from, 32)));
  }
  return f64x2.pmax(even, odd);
}

/** The sign of the first entry of a lane that has at least this size. */
function leadingSign(lane: usize, size: f64): f64 {
  while (abs(load<f64>(lane)) < size) lane += COLUMN;
  return load<f64>(lane) < 0 ? -1 : 1;
}

/** Multiplies the columns of X by `signs`, and leaves no −0. If `tie` is not 0, it first finds those signs. */
export function orientColumns(X: Address, stride: Span, panels: usize, signs: Address, tie: f64): void {
  for (let p: usize = 0; p < panels; p++, X += stride, signs += COLUMN) {
    const end = X + stride;
    for (let half: usize = 0; tie !== 0 && half < COLUMN; half += 16)
      v128.store(signs + half, largestSizes(X + half, end));
    for (let j: usize = 0; tie !== 0 && j < 4; j++) set(signs, j, leadingSign(X + j * 8, tie * get(signs, j)));
    const left = v128.load(signs);
    const right = v128.load(signs, 16);
    for (let row = X; row < end; row += COLUMN) {
      v128.store(row, f64x2.add(f64x2.mul(v128.load(row), left), f64x2.splat(0)));
      v128.store(row, f64x2.add(f64x2.mul(v128.load(row, 16), right), f64x2.splat(0)), 16);
    }
  }
}
