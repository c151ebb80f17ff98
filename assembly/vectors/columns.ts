// Products with a matrix W of `count` long columns, `stride` bytes apart. Two columns share each pass.
import { Address, Span } from '../core/layout';
import { dot, plusProduct, total } from './sum';

/** out += Wᵀ·v */
export function dotColumns(out: Address, W: Address, stride: Span, count: i32, v: Address, length: Span): void {
  for (; count >= 2; count -= 2, W += 2 * stride, out += 16) {
    const next = W + stride;
    let even = f64x2.splat(0);
    let odd = even;
    let nextEven = even;
    let nextOdd = even;
    for (let at: usize = 0; at < length; at += 32) {
      const low = v128.load(v + at);
      const high = v128.load(v + at, 16);
      even = plusProduct(even, v128.load(W + at), low);
      odd = plusProduct(odd, v128.load(W + at, 16), high);
      nextEven = plusProduct(nextEven, v128.load(next + at), low);
      nextOdd = plusProduct(nextOdd, v128.load(next + at, 16), high);
    }
    store<f64>(out, load<f64>(out) + total(even, odd));
    store<f64>(out, load<f64>(out, 8) + total(nextEven, nextOdd), 8);
  }
  if (count > 0) store<f64>(out, load<f64>(out) + dot(W, v, length));
}

/** out += W·c */
export function addColumns(out: Address, W: Address, stride: Span, count: i32, c: Address, length: Span): void {
  for (; count > 0; count -= 2, W += 2 * stride, c += 16) {
    // A last column on its own is paired with 0 times itself.
    const next = count > 1 ? W + stride : W;
    const factor = v128.load64_splat(c);
    const nextFactor = f64x2.splat(count > 1 ? load<f64>(c, 8) : 0);
    for (let at: usize = 0; at < length; at += 32) {
      const low = plusProduct(v128.load(out + at), v128.load(W + at), factor);
      const high = plusProduct(v128.load(out + at, 16), v128.load(W + at, 16), factor);
      v128.store(out + at, plusProduct(low, v128.load(next + at), nextFactor));
      v128.store(out + at, plusProduct(high, v128.load(next + at, 16), nextFactor), 16);
    }
  }
}
