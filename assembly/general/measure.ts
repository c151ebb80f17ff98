import { Address, get, set } from '../core/layout';
import { addProduct, sumLanes } from '../core/simd';

/** out = M·x, for `count` row-major rows of n ≥ 4 numbers. Returns the largest sum of a row's magnitudes. */
export function multiplyAndMeasure(out: Address, M: Address, count: usize, n: usize, x: Address): f64 {
  const end = (n & ~3) * 8;
  let norm: f64 = 0;
  for (let i: usize = 0; i < count; i++, M += n * 8) {
    let sumLeft = f64x2.splat(0);
    let sumRight = sumLeft;
    let sizes = sumLeft;
    let at: usize = 0;
    do {
      const left = v128.load(M + at);
      const right = v128.load(M + at, 16);
      sumLeft = addProduct(sumLeft, left, v128.load(x + at));
      sumRight = addProduct(sumRight, right, v128.load(x + at, 16));
      sizes = f64x2.add(sizes, f64x2.add(f64x2.abs(left), f64x2.abs(right)));
      at += 32;
    } while (at !== end);
    let sum = sumLanes(f64x2.add(sumLeft, sumRight));
    let size = sumLanes(sizes);
    for (let j = n & ~3; j < n; j++) {
      sum += get(M, j) * get(x, j);
      size += abs(get(M, j));
    }
    set(out, i, sum);
    norm = max(norm, size);
  }
  return norm;
}
