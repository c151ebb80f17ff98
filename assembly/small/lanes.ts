// Two matrices make a pair: each entry is a vector, with one matrix in each lane. The steps of several pairs are
// interleaved, which hides the latency of square roots and divisions.

/** Bytes in an entry of a pair. */
export const ENTRY: usize = 16;
/** The number of matrices whose steps are interleaved. */
export const GROUP: usize = 8;
/** Matrices in one task. */
export const TASK_MATRICES: usize = 32 * GROUP;

const RANGE: f64 = 1e50;
const SYMMETRY: f64 = 1e-12;

/** The number at `address`, and the one `gap` bytes on, which belongs to the next matrix. */
export function gather(address: usize, gap: usize): v128 {
  return v128.load64_lane(address + gap, v128.load64_zero(address), 1);
}

export function scatter(address: usize, gap: usize, value: v128): void {
  v128.store64_lane(address + gap, value, 1);
  v128.store64_lane(address, value, 0);
}

/** The distance to the other matrix of a pair. An odd last matrix is paired with itself. */
export function gapOf(matrix: usize, last: usize, bytes: usize): usize {
  return matrix + 1 < last ? bytes : 0;
}

export function square(value: v128): v128 {
  return f64x2.mul(value, value);
}

export function isInSafeRange(value: v128): v128 {
  const size = f64x2.abs(value);
  const isLarge = v128.or(f64x2.gt(size, f64x2.splat(1 / RANGE)), f64x2.eq(size, f64x2.splat(0)));
  return v128.and(isLarge, f64x2.lt(size, f64x2.splat(RANGE)));
}

/** Whether the row-major matrices at A and `gap` bytes on are symmetric to rounding. */
export function isSymmetric(A: usize, gap: usize, n: usize): v128 {
  let all = i64x2.splat(-1);
  for (let i: usize = 1; i < n; i++) {
    const diagonal = gather(A + i * (n + 1) * 8, gap);
    for (let j: usize = 0; j < i; j++) {
      const below = gather(A + (i * n + j) * 8, gap);
      const difference = f64x2.sub(below, gather(A + (j * n + i) * 8, gap));
      const size = f64x2.pmax(square(below), f64x2.abs(f64x2.mul(diagonal, gather(A + j * (n + 1) * 8, gap))));
      all = v128.and(all, f64x2.le(square(difference), f64x2.mul(f64x2.splat(SYMMETRY * SYMMETRY), size)));
    }
  }
  return all;
}

/** Exchanges two runs of entries, in the lanes of the mask. */
export function exchange(a: usize, b: usize, bytes: usize, mask: v128): void {
  const end = a + bytes;
  do {
    const first = v128.load(a);
    const second = v128.load(b);
    const change = v128.and(v128.xor(first, second), mask);
    v128.store(a, v128.xor(first, change));
    v128.store(b, v128.xor(second, change));
    a += ENTRY;
    b += ENTRY;
  } while (a !== end);
}
