import { sumLanes } from '../core/simd';

/** Sums have four lanes, so that additions need not wait for each other. This joins them. */
export function total(even: v128, odd: v128): f64 {
  return sumLanes(f64x2.add(even, odd));
}

export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** a·b */
export function dot(a: usize, b: usize, length: usize): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (let at: usize = 0; at < length; at += 32) {
    even = plusProduct(even, v128.load(a + at), v128.load(b + at));
    odd = plusProduct(odd, v128.load(a + at, 16), v128.load(b + at, 16));
  }
  return total(even, odd);
}
