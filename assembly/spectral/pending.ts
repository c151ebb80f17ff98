// The reductions defer each step's rank-two update, and apply a block of them at once on the micro-kernel. Until then
// the matrix stands for M − P·Qᵀ, where P and Q gain two columns at each step.
import { blockCount, COLUMN, TASK_PANELS, TILE } from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { share } from '../core/scheduler';
import { addProduct, subtractFrom, sumPairs } from '../core/simd';
import { SpectralTasks, Task } from './tasks';
import { blend } from './vectors';

/** The most tasks in one pass over the matrix. Each has a vector of sums, which only the caller adds up. */
const MOST_PASS_TASKS: usize = 8;
/** Fewer tiles than this take about as long as handing out their task. */
const FEWEST_TASK_TILES: usize = 1024;

/** It depends on the size alone, so the order of the sums is the same on any number of threads. */
export function passTasks(tiles: usize): usize {
  const most = min(max(tiles / FEWEST_TASK_TILES, 1), MOST_PASS_TASKS);
  // An odd number would leave one of two threads waiting.
  return most > 1 ? most & ~1 : 1;
}

/** Adds the tasks' vectors, which are `bytes` apart, to the first. */
export function addSums(sums: usize, bytes: usize, tasks: usize, first: usize, last: usize): void {
  for (let task: usize = 1; task < tasks; task++) blend(sums, 1, sums + task * bytes, 1, first, last);
}

/** y −= P·t, for an even number of columns of the panels [first, last). The entries of t are `step` bytes apart. */
export function subtractPending(
  y: usize,
  P: usize,
  stride: usize,
  t: usize,
  step: usize,
  depth: usize,
  first: usize,
  last: usize,
): void {
  if (depth === 0) return;
  const end = t + depth * step;
  for (let p = first; p < last; p++) {
    let topEven = f64x2.splat(0);
    let bottomEven = topEven;
    let topOdd = topEven;
    let bottomOdd = topEven;
    let column = P + p * stride;
    let at = t;
    do {
      const even = v128.load64_splat(at);
      const odd = v128.load64_splat(at + step);
      topEven = addProduct(topEven, v128.load(column), even);
      bottomEven = addProduct(bottomEven, v128.load(column, 16), even);
      topOdd = addProduct(topOdd, v128.load(column, 32), odd);
      bottomOdd = addProduct(bottomOdd, v128.load(column, 48), odd);
      column += 2 * COLUMN;
      at += 2 * step;
    } while (at !== end);
    subtractFrom(y + p * COLUMN, f64x2.add(topEven, topOdd));
    subtractFrom(y + p * COLUMN + 16, f64x2.add(bottomEven, bottomOdd));
  }
}

/** t = −Pᵀ·x, for an even number of columns of the panels [first, last). */
export function projectOnPending(
  t: usize,
  P: usize,
  stride: usize,
  x: usize,
  depth: usize,
  first: usize,
  last: usize,
): void {
  const end = x + last * COLUMN;
  for (let j: usize = 0; j < depth; j += 2) {
    let topEven = f64x2.splat(0);
    let bottomEven = topEven;
    let topOdd = topEven;
    let bottomOdd = topEven;
    let column = P + first * stride + j * COLUMN;
    let at = x + first * COLUMN;
    do {
      const top = v128.load(at);
      const bottom = v128.load(at, 16);
      topEven = addProduct(topEven, v128.load(column), top);
      bottomEven = addProduct(bottomEven, v128.load(column, 16), bottom);
      topOdd = addProduct(topOdd, v128.load(column, 32), top);
      bottomOdd = addProduct(bottomOdd, v128.load(column, 48), bottom);
      column += stride;
      at += COLUMN;
    } while (at !== end);
    const even = f64x2.add(topEven, bottomEven);
    const odd = f64x2.add(topOdd, bottomOdd);
    v128.store(t + j * 8, f64x2.neg(sumPairs(even, odd)));
  }
}

/** From one panel of P or Q to the next. With one column to spare, they fall in different cache sets. */
export function pendingStride(depth: usize): usize {
  return (depth + 1) * COLUMN;
}

/** One task's panels of `updatePending`. The longest come first, so that threads finish together. */
export function updateTrailing(
  task: usize,
  M: usize,
  stride: usize,
  panels: usize,
  tiles: usize,
  P: usize,
  Q: usize,
  depth: usize,
  isLower: usize,
): void {
  const first = (blockCount(panels, TASK_PANELS) - 1 - task) * TASK_PANELS;
  const step = pendingStride(depth);
  for (let p = first; p < min(first + TASK_PANELS, panels); p++) {
    const width = isLower ? p + 1 : tiles;
    for (let q: usize = 0; q < width; q++) {
      subtractProduct(M + p * stride + q * TILE, P + p * step, Q + q * step, depth);
    }
  }
}

/** M −= P·Qᵀ, from panel and tile `first` on. */
export function updatePending(
  M: usize,
  stride: usize,
  panels: usize,
  tiles: usize,
  P: usize,
  Q: usize,
  depth: usize,
  first: usize,
  isLower: bool,
): void {
  const skipped = first * pendingStride(depth);
  share<SpectralTasks>(
    Task.UpdateTrailing,
    blockCount(panels - first, TASK_PANELS),
    M + first * (stride + TILE),
    stride,
    panels - first,
    tiles - first,
    P + skipped,
    Q + skipped,
    depth,
    <usize>isLower,
  );
}
