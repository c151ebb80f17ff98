import { Address, blockCount, COLUMN, get, panel, TILE } from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { awaitFinished, ownScratch, share } from '../core/scheduler';
import { scaleColumn, solveTile } from '../core/tile';
import { assemble } from './assemble';
import { ints } from './ints';
import { heightOf, Job, rowOf, widthOf } from './job';
import { SparseTasks, Task } from './tasks';

/** Rows that are finished together. They stay in L2 while the rows above stream past them. */
const BLOCK: usize = 16;
/** A front of fewer multiplications is done before workers have woken. */
const LEAST_SHARED_WORK: f64 = 1e6;

function replaced(pivot: f64, replacement: f64): f64 {
  return abs(pivot) < abs(replacement) ? replacement : pivot;
}

/** LDLᵀ of a tile on the diagonal. It is unrolled, as a small front mostly waits for this chain of divisions. */
function factorPivots(tile: usize, replacement: f64): void {
  const d0 = replaced(get(tile, 0), replacement);
  const l10 = get(tile, 1) / d0;
  const l20 = get(tile, 2) / d0;
  const l30 = get(tile, 3) / d0;
  const d1 = replaced(get(tile, 5) - l10 * get(tile, 1), replacement);
  const w21 = get(tile, 6) - l20 * get(tile, 1);
  const w31 = get(tile, 7) - l30 * get(tile, 1);
  const l21 = w21 / d1;
  const l31 = w31 / d1;
  const d2 = replaced(get(tile, 10) - l20 * get(tile, 2) - l21 * w21, replacement);
  const w32 = get(tile, 11) - l30 * get(tile, 2) - l31 * w21;
  const l32 = w32 / d2;
  const d3 = replaced(get(tile, 15) - l30 * get(tile, 3) - l31 * w31 - l32 * w32, replacement);
  v128.store(tile, f64x2(d0, l10));
  v128.store(tile, f64x2(l20, l30), 16);
  v128.store(tile, f64x2(0, d1), 32);
  v128.store(tile, f64x2(l21, l31), 48);
  v128.store(tile, f64x2(d2, l32), 80);
  v128.store(tile, f64x2(0, d3), 112);
}

/** Scratch for a block of rows of L·D. */
function blockOf(job: Job): usize {
  return ownScratch(job.W, BLOCK * job.widest * 8);
}

/** Finishes a block of rows of L. If `isShared`, it follows the blocks of pivots as other threads finish them. */
export function factorRows(task: usize, job: Job, f: i32, isShared: bool): void {
  const front = job.front(f);
  const L = job.factorOf(front);
  const width = widthOf(front);
  const W = blockOf(job);
  const first = task * BLOCK;
  const last = min(first + BLOCK, width + heightOf(front));
  for (let j: usize = 0; j < min(last, width); j += 4) {
    if (isShared && j < first && j % BLOCK === 0) awaitFinished(j / BLOCK + 1);
    const Lj = panel(L, j >> 2);
    const at = j * COLUMN;
    for (let i = max(first, j); i < last && j > 0; i += 4)
      subtractProduct(rowOf(L, i, width) + at, W + (i - first) * width * 8, Lj, j);
    if (j >= first) factorPivots(Lj + at, job.replacement);
    const diagonal = Lj + at;
    const upper = f64x2.div(f64x2.splat(1), f64x2(get(diagonal, 0), get(diagonal, 5)));
    const lower = f64x2.div(f64x2.splat(1), f64x2(get(diagonal, 10), get(diagonal, 15)));
    for (let i = max(first, j + 4); i < last; i += 4) {
      const tile = rowOf(L, i, width) + at;
      const scaled = W + (i - first) * width * 8 + at;
      solveTile(scaled, tile, diagonal);
      scaleColumn(tile, scaled, f64x2.extract_lane(upper, 0));
      scaleColumn(tile + COLUMN, scaled + COLUMN, f64x2.extract_lane(upper, 1));
      scaleColumn(tile + 2 * COLUMN, scaled + 2 * COLUMN, f64x2.extract_lane(lower, 0));
      scaleColumn(tile + 3 * COLUMN, scaled + 3 * COLUMN, f64x2.extract_lane(lower, 1));
    }
  }
}

/**
 * Subtracts L·D·Lᵀ from a block of rows of the update matrix. The longest come first, so that threads finish together.
 */
export function updateRows(task: usize, job: Job, f: i32): void {
  const front = job.front(f);
  const L = job.factorOf(front);
  const U = job.updateOf(front);
  const width = widthOf(front);
  const stride = width * COLUMN;
  const others = rowOf(L, width, width);
  const W = blockOf(job);
  const first = ((blockCount(heightOf(front), BLOCK) - 1 - task) * BLOCK) >> 2;
  const last = min(first + BLOCK / 4, heightOf(front) >> 2);
  for (let j: usize = 0; j < width; j++) {
    const pivot = get(panel(L, j >> 2) + j * COLUMN, j & 3);
    for (let p = first; p < last; p++)
      scaleColumn(W + (p - first) * stride + j * COLUMN, others + p * stride + j * COLUMN, pivot);
  }
  for (let q: usize = 0; q < last; q++) {
    for (let p = max(first, q); p < last; p++)
      subtractProduct(panel(U, p) + q * TILE, W + (p - first) * stride, others + q * stride, width);
  }
}

function factorFront(job: Job, f: i32, mayShare: bool): void {
  const front = job.front(f);
  const rows = widthOf(front) + heightOf(front);
  const blocks = blockCount(rows, BLOCK);
  const updates = blockCount(heightOf(front), BLOCK);
  assemble(job, front);
  if (mayShare && (<f64>widthOf(front) * <f64>rows * <f64>rows) / 2 > LEAST_SHARED_WORK) {
    share<SparseTasks>(Task.FactorRows, blocks, changetype<usize>(job), f);
    share<SparseTasks>(Task.UpdateRows, updates, changetype<usize>(job), f);
  } else {
    for (let task: usize = 0; task < blocks; task++) factorRows(task, job, f, false);
    for (let task: usize = 0; task < updates; task++) updateRows(task, job, f);
  }
}

/** Factors one range of fronts, which is whole subtrees. */
export function factorRange(task: usize, job: Job): void {
  const range = ints(job.ranges).subarray(2 * <i32>task);
  for (let f = range[0]; f < range[1]; f++) factorFront(job, f, false);
}

/**
 * Factors the `count` fronts: first the ascending `ranges`, as tasks, and then those above them. `scratch` holds a
 * tile, and for each thread a block of rows of the `widest` front.
 */
export function factorFronts(
  L: Address,
  values: Address,
  fronts: Address,
  count: i32,
  relative: Address,
  entries: Address,
  ranges: Address,
  rangeCount: i32,
  updates: Address,
  scratch: Address,
  widest: usize,
  replacement: f64,
): void {
  const job = changetype<Job>(scratch);
  job.replacement = replacement;
  job.fronts = fronts;
  job.relative = relative;
  job.entries = entries;
  job.ranges = ranges;
  job.values = values;
  job.L = L;
  job.updates = updates;
  job.W = scratch + TILE;
  job.widest = widest;
  share<SparseTasks>(Task.FactorRange, rangeCount, scratch, 0);
  for (let k = 0, f = 0; k <= rangeCount; k++) {
    for (const end = k < rangeCount ? ints(ranges)[2 * k] : count; f < end; f++) factorFront(job, f, true);
    if (k < rangeCount) f = ints(ranges)[2 * k + 1];
  }
}
