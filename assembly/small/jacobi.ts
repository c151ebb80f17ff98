// Cyclic Jacobi, two-sided for eigenvectors and one-sided for the SVD. A pair of matrices is stored as a mask of its
// accepted lanes, a mask of those that the last sweep rotated, and then its rows. Each row holds a column of A, a
// vector, and its value.
import { Address, blockCount } from '../core/layout';
import { ownScratch, share } from '../core/scheduler';
import { minusProduct } from '../core/simd';
import {
  ENTRY,
  exchange,
  GROUP,
  gapOf,
  gather,
  isInSafeRange,
  isSymmetric,
  scatter,
  square,
  TASK_MATRICES,
} from './lanes';
import { SmallTasks, Task } from './tasks';

const ROTATED: usize = ENTRY;
const ROWS: usize = 2 * ENTRY;
const MOST_SWEEPS = 16;
const FLOOR: f64 = 1e-280;
const LEAST_SINGULAR_SHARE: f64 = 64 * f64.EPSILON;
const TIE: f64 = 1 - 1e-8;

function strideOf(n: usize): usize {
  return (2 * n + 1) * ENTRY;
}

function loadPair(P: usize, A: usize, gap: usize, n: usize, isSvd: bool): void {
  let isAccepted = isSvd ? i64x2.splat(-1) : isSymmetric(A, gap, n);
  for (let i: usize = 0, row = P + ROWS; i < n; i++, row += strideOf(n)) {
    for (let j: usize = 0; j < n; j++) {
      const value = gather(A + (isSvd || j > i ? j * n + i : i * n + j) * 8, gap);
      isAccepted = v128.and(isAccepted, isInSafeRange(value));
      v128.store(row + j * ENTRY, value);
      v128.store(row + (n + j) * ENTRY, f64x2.splat(i === j ? 1 : 0));
    }
  }
  v128.store(P, isAccepted);
}

function dot(a: usize, b: usize, n: usize): v128 {
  let sum = f64x2.splat(0);
  let at: usize = 0;
  do {
    sum = f64x2.add(sum, f64x2.mul(v128.load(a + at), v128.load(b + at)));
    at += ENTRY;
  } while (at !== n * ENTRY);
  return sum;
}

/** Makes [[α, γ], [γ, β]] of rows p and q diagonal. A lane where it is so already keeps its bits. */
function rotate(P: usize, n: usize, p: usize, q: usize, isSvd: bool): void {
  const stride = strideOf(n);
  const upper = P + ROWS + p * stride;
  const lower = P + ROWS + q * stride;
  const alpha = isSvd ? dot(upper, upper, n) : v128.load(upper + p * ENTRY);
  const beta = isSvd ? dot(lower, lower, n) : v128.load(lower + q * ENTRY);
  const gamma = isSvd ? dot(upper, lower, n) : v128.load(upper + q * ENTRY);
  const rounding = f64x2.mul(f64x2.splat(<f64>n * f64.EPSILON * f64.EPSILON), f64x2.abs(f64x2.mul(alpha, beta)));
  const isOff = v128.and(f64x2.gt(square(gamma), f64x2.add(rounding, f64x2.splat(FLOOR))), v128.load(P));
  if (!v128.any_true(isOff)) return;
  v128.store(P + ROTATED, v128.or(v128.load(P + ROTATED), isOff));

  const gap = f64x2.mul(f64x2.sub(beta, alpha), f64x2.splat(0.5));
  const root = f64x2.sqrt(f64x2.add(square(gap), square(gamma)));
  const adjacent = v128.bitselect(f64x2.add(f64x2.abs(gap), root), f64x2.splat(1), isOff);
  const opposite = v128.and(v128.bitselect(f64x2.neg(gamma), gamma, f64x2.lt(gap, f64x2.splat(0))), isOff);
  const scale = f64x2.div(f64x2.splat(1), f64x2.sqrt(f64x2.add(square(adjacent), square(opposite))));
  const c = f64x2.mul(adjacent, scale);
  const s = f64x2.mul(opposite, scale);
  let at: usize = 0;
  do {
    const a = v128.load(upper + at);
    const b = v128.load(lower + at);
    v128.store(upper + at, minusProduct(f64x2.mul(c, a), s, b));
    v128.store(lower + at, f64x2.add(f64x2.mul(c, b), f64x2.mul(s, a)));
    at += ENTRY;
  } while (at !== stride - ENTRY);
  if (isSvd) return;

  for (let j: usize = 0, row = P + ROWS; j < n; j++, row += stride) {
    v128.store(row + p * ENTRY, v128.load(upper + j * ENTRY));
    v128.store(row + q * ENTRY, v128.load(lower + j * ENTRY));
  }
  const change = f64x2.mul(f64x2.div(opposite, adjacent), gamma);
  v128.store(upper + p * ENTRY, f64x2.sub(alpha, change));
  v128.store(lower + q * ENTRY, f64x2.add(beta, change));
  v128.store(upper + q * ENTRY, v128.andnot(gamma, isOff));
  v128.store(lower + p * ENTRY, v128.andnot(gamma, isOff));
}

/** Returns whether it rotated any lane. */
function sweep(pairs: usize, end: usize, pairBytes: usize, n: usize, isSvd: bool): bool {
  for (let P = pairs; P !== end; P += pairBytes) v128.store(P + ROTATED, i64x2.splat(0));
  for (let mask: usize = 1; mask < 2 * n - 2; mask++) {
    for (let p: usize = 0; p < n; p++) {
      const q = p ^ mask;
      if (q > p && q < n) for (let P = pairs; P !== end; P += pairBytes) rotate(P, n, p, q, isSvd);
    }
  }
  let rotated = i64x2.splat(0);
  for (let P = pairs; P !== end; P += pairBytes) rotated = v128.or(rotated, v128.load(P + ROTATED));
  return v128.any_true(rotated);
}

function sortRows(P: usize, n: usize, isSvd: bool): void {
  const stride = strideOf(n);
  const toValue = stride - ENTRY;
  for (let i: usize = 0, row = P + ROWS; i < n; i++, row += stride) {
    v128.store(row + toValue, isSvd ? f64x2.sqrt(dot(row, row, n)) : v128.load(row + i * ENTRY));
  }
  for (let i: usize = 1; i < n; i++) {
    for (let row = P + ROWS + i * stride; row !== P + ROWS; row -= stride) {
      const own = v128.load(row + toValue);
      const before = v128.load(row - ENTRY);
      exchange(row - stride, row, stride, isSvd ? f64x2.gt(own, before) : f64x2.lt(own, before));
    }
  }
}

/** The sign of a vector's entry of largest size, or of the first of those that tie. */
function leadingSign(vector: usize, n: usize): v128 {
  let largest = f64x2.splat(0);
  let leader = largest;
  for (let j = n; j-- > 0; ) {
    const value = v128.load(vector + j * ENTRY);
    largest = f64x2.pmax(largest, f64x2.abs(value));
    leader = v128.bitselect(value, leader, f64x2.ge(f64x2.abs(value), f64x2.mul(f64x2.splat(TIE), largest)));
  }
  return v128.bitselect(f64x2.splat(-1), f64x2.splat(1), f64x2.lt(leader, f64x2.splat(0)));
}

/** Writes factor·vector, with its entries `step` bytes apart. Adding 0 leaves no −0. */
function storeVector(to: usize, step: usize, gap: usize, vector: usize, n: usize, factor: v128): void {
  for (let j: usize = 0; j < n; j++, to += step) {
    scatter(to, gap, f64x2.add(f64x2.mul(v128.load(vector + j * ENTRY), factor), f64x2.splat(0)));
  }
}

function storePair(P: usize, values: usize, V: usize, U: usize, n: usize, hasPartner: usize, isSvd: bool): void {
  const gap = hasPartner * n * n * 8;
  for (let i: usize = 0, row = P + ROWS; i < n; i++, row += strideOf(n)) {
    const vector = row + n * ENTRY;
    const value = v128.load(vector + n * ENTRY);
    const sign = leadingSign(vector, n);
    scatter(values + i * 8, hasPartner * n * 8, f64x2.add(value, f64x2.splat(0)));
    if (isSvd) {
      storeVector(V + i * n * 8, 8, gap, vector, n, sign);
      storeVector(U + i * 8, n * 8, gap, row, n, f64x2.div(sign, value));
    } else {
      storeVector(V + i * 8, n * 8, gap, vector, n, sign);
    }
  }
}

function hasPassed(P: usize, n: usize, isSvd: bool): v128 {
  const isSettled = v128.andnot(v128.load(P), v128.load(P + ROTATED));
  if (!isSvd) return isSettled;
  const first = v128.load(P + ROWS + strideOf(n) - ENTRY);
  const last = v128.load(P + ROWS + n * strideOf(n) - ENTRY);
  return v128.and(isSettled, f64x2.gt(last, f64x2.mul(f64x2.splat(LEAST_SINGULAR_SHARE), first)));
}

export function diagonalizeTask(
  task: usize,
  values: usize,
  V: usize,
  U: usize,
  passed: usize,
  A: usize,
  n: usize,
  count: usize,
  scratch: usize,
  isSvd: bool,
): void {
  const pairBytes = ROWS + n * strideOf(n);
  const pairs = ownScratch(scratch, GROUP * pairBytes);
  const bytes = n * n * 8;
  for (let first = task * TASK_MATRICES; first < min(count, (task + 1) * TASK_MATRICES); first += GROUP) {
    const last = min(first + GROUP, count);
    const end = pairs + blockCount(last - first, 2) * pairBytes;
    for (let P = pairs, m = first; P !== end; P += pairBytes, m += 2)
      loadPair(P, A + m * bytes, gapOf(m, last, bytes), n, isSvd);
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) if (!sweep(pairs, end, pairBytes, n, isSvd)) break;
    for (let P = pairs, m = first; P !== end; P += pairBytes, m += 2) {
      sortRows(P, n, isSvd);
      storePair(P, values + m * n * 8, V + m * bytes, U + m * bytes, n, gapOf(m, last, 1), isSvd);
      scatter(passed + m * 8, gapOf(m, last, 8), v128.and(hasPassed(P, n, isSvd), f64x2.splat(1)));
    }
  }
}

/**
 * A = V·diag(values)·Vᵀ for `count` row-major matrices, or A = U·diag(values)·V if `isSvd`. `passed` and `scratch` are
 * as for `solveMany`.
 */
export function diagonalizeMany(
  values: Address,
  V: Address,
  U: Address,
  passed: Address,
  A: Address,
  n: usize,
  count: usize,
  scratch: Address,
  isSvd: bool,
): void {
  share<SmallTasks>(
    isSvd ? Task.Svd : Task.Eigen,
    blockCount(count, TASK_MATRICES),
    values,
    V,
    U,
    passed,
    A,
    n,
    count,
    scratch,
  );
}
