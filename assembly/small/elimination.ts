// Gaussian elimination with scaled partial pivoting. A pair of matrices is stored as the squared determinant so far of
// A with unit rows (0 once it is rejected), and then its rows. Row i holds row i of A, row i of B, and 1 / ‖row i of
// A‖².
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

const LARGEST_SQUARES: f64 = 1e100;
const MOST_GROWTH: f64 = 8;
const LEAST_VOLUME: f64 = 1e-7;

/** With no `columns`, B is the identity. */
function loadPair(P: usize, A: usize, B: usize, n: usize, columns: usize, hasPartner: usize): void {
  let isAccepted = i64x2.splat(-1);
  let to = P + ENTRY;
  for (let i: usize = 0; i < n; i++, to += ENTRY) {
    let squares = f64x2.splat(0);
    for (let j: usize = 0; j < n; j++, A += 8, to += ENTRY) {
      const value = gather(A, hasPartner * n * n * 8);
      v128.store(to, value);
      squares = f64x2.add(squares, square(value));
    }
    for (let j: usize = 0; j < columns; j++, B += 8, to += ENTRY) {
      const value = gather(B, hasPartner * n * columns * 8);
      v128.store(to, value);
      isAccepted = v128.and(isAccepted, isInSafeRange(value));
    }
    for (let j: usize = 0; columns === 0 && j < n; j++, to += ENTRY) v128.store(to, f64x2.splat(i === j ? 1 : 0));
    v128.store(to, f64x2.div(f64x2.splat(1), squares));
    isAccepted = v128.and(isAccepted, f64x2.gt(squares, f64x2.splat(1 / LARGEST_SQUARES)));
    isAccepted = v128.and(isAccepted, f64x2.lt(squares, f64x2.splat(LARGEST_SQUARES)));
  }
  v128.store(P, v128.and(f64x2.splat(1), isAccepted));
}

/** Clears column k below the diagonal. Rows are `stride` bytes long. */
function eliminate(P: usize, n: usize, stride: usize, k: usize): void {
  const head = P + ENTRY + k * (stride + ENTRY);
  const end = head + (n - k) * stride;
  const toWeight = stride - (k + 1) * ENTRY;
  let best = f64x2.mul(square(v128.load(head)), v128.load(head + toWeight));
  let where = i32x4.splat(<i32>head);
  for (let row = head + stride; row !== end; row += stride) {
    const size = f64x2.mul(square(v128.load(row)), v128.load(row + toWeight));
    where = v128.bitselect(i32x4.splat(<i32>row), where, f64x2.gt(size, best));
    best = f64x2.pmax(best, size);
  }
  if (!i32x4.all_true(i32x4.eq(where, i32x4.splat(<i32>head)))) {
    exchange(head, i32x4.extract_lane(where, 0), toWeight + ENTRY, i64x2(-1, 0));
    exchange(head, i32x4.extract_lane(where, 2), toWeight + ENTRY, i64x2(0, -1));
  }
  let squares = f64x2.splat(0);
  for (let at = head; at !== head + (n - k) * ENTRY; at += ENTRY) squares = f64x2.add(squares, square(v128.load(at)));
  const hasSmallGrowth = f64x2.le(
    f64x2.mul(squares, v128.load(head + toWeight)),
    f64x2.splat(MOST_GROWTH * MOST_GROWTH),
  );
  v128.store(P, v128.and(f64x2.mul(v128.load(P), best), hasSmallGrowth));
  const pivot = v128.load(head);
  for (let row = head + stride; row !== end; row += stride) {
    const multiplier = f64x2.div(v128.load(row), pivot);
    let at = ENTRY;
    do {
      v128.store(row + at, minusProduct(v128.load(row + at), multiplier, v128.load(head + at)));
      at += ENTRY;
    } while (at !== toWeight);
  }
}

/** Replaces row i of B by that of the solution. */
function substitute(P: usize, n: usize, stride: usize, i: usize): void {
  const row = P + ENTRY + i * stride;
  const pivot = v128.load(row + i * ENTRY);
  for (let at = row + n * ENTRY; at !== row + stride - ENTRY; at += ENTRY) {
    let sum = v128.load(at);
    for (let j = i + 1, known = at + stride; j < n; j++, known += stride) {
      sum = minusProduct(sum, v128.load(row + j * ENTRY), v128.load(known));
    }
    v128.store(at, f64x2.div(sum, pivot));
  }
}

function mirrorInverse(P: usize, n: usize, stride: usize, mask: v128): void {
  const X = P + (n + 1) * ENTRY;
  for (let i: usize = 1; i < n; i++) {
    for (let j: usize = 0; j < i; j++) {
      const above = X + j * stride + i * ENTRY;
      v128.store(above, v128.bitselect(v128.load(X + i * stride + j * ENTRY), v128.load(above), mask));
    }
  }
}

function storePair(P: usize, X: usize, n: usize, width: usize, gap: usize): void {
  for (let i: usize = 0, from = P + (n + 1) * ENTRY; i < n; i++, from += (n + 1) * ENTRY) {
    for (let j: usize = 0; j < width; j++, from += ENTRY, X += 8)
      scatter(X, gap, f64x2.add(v128.load(from), f64x2.splat(0)));
  }
}

export function solveTask(
  task: usize,
  X: usize,
  passed: usize,
  A: usize,
  B: usize,
  n: usize,
  columns: usize,
  count: usize,
  scratch: usize,
): void {
  const width = columns === 0 ? n : columns;
  const stride = (n + width + 1) * ENTRY;
  const pairBytes = ENTRY + n * stride;
  const pairs = ownScratch(scratch, GROUP * pairBytes);
  for (let first = task * TASK_MATRICES; first < min(count, (task + 1) * TASK_MATRICES); first += GROUP) {
    const last = min(first + GROUP, count);
    const end = pairs + blockCount(last - first, 2) * pairBytes;
    for (let P = pairs, m = first; P !== end; P += pairBytes, m += 2) {
      loadPair(P, A + m * n * n * 8, B + m * n * columns * 8, n, columns, gapOf(m, last, 1));
    }
    for (let k: usize = 0; k < n; k++) for (let P = pairs; P !== end; P += pairBytes) eliminate(P, n, stride, k);
    for (let i = n; i-- > 0; ) for (let P = pairs; P !== end; P += pairBytes) substitute(P, n, stride, i);
    for (let P = pairs, m = first; P !== end; P += pairBytes, m += 2) {
      if (columns === 0) mirrorInverse(P, n, stride, isSymmetric(A + m * n * n * 8, gapOf(m, last, n * n * 8), n));
      storePair(P, X + m * n * width * 8, n, width, gapOf(m, last, n * width * 8));
      const isNonsingular = f64x2.gt(v128.load(P), f64x2.splat(LEAST_VOLUME * LEAST_VOLUME));
      scatter(passed + m * 8, gapOf(m, last, 8), v128.and(isNonsingular, f64x2.splat(1)));
    }
  }
}

/**
 * X = A⁻¹·B for `count` row-major systems, or with no `columns` X = A⁻¹. `passed` gets 1 for each that is clearly
 * nonsingular and in range, and else 0. `scratch` holds `GROUP` pairs for each thread: half are spare, so that threads
 * share no cache line.
 */
export function solveMany(
  X: Address,
  passed: Address,
  A: Address,
  B: Address,
  n: usize,
  columns: usize,
  count: usize,
  scratch: Address,
): void {
  share<SmallTasks>(Task.Solve, blockCount(count, TASK_MATRICES), X, passed, A, B, n, columns, count, scratch);
}
