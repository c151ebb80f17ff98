// The panels of A hold four of its rows. Those of B and C hold four columns.
import { Address, blockCount, COLUMN, panelCount, TASK_PANELS, TILE } from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { share } from '../core/scheduler';
import { clearTile, transposeTile } from '../core/whole-tile';
import { ProductTasks, Task } from './tasks';

// The flags of a product, as in src/kernels/product/wasm/kernels.ts.
/** C counts as zero, and is not read. */
const FRESH: usize = 1;
/** B is A's transpose, up to its sign. */
const IS_SYMMETRIC: usize = 2;

/** The bytes of B that the tasks of one pass share. More would drop out of an L3 that other work uses too. */
const PASS_BYTES: usize = 2 << 20;

function strideOfSums(rows: usize, padding: usize): usize {
  return panelCount(rows) * TILE + padding * COLUMN;
}

/** A task's rows of A stay in L2 while B streams past. The longest come first, so that threads finish together. */
export function multiplyRows(
  task: usize,
  C: usize,
  A: usize,
  B: usize,
  rows: usize,
  columns: usize,
  depth: usize,
  padding: usize,
  flags: usize,
): void {
  const stride = (depth + padding) * COLUMN;
  const strideOfC = strideOfSums(rows, padding);
  const first = (blockCount(panelCount(rows), TASK_PANELS) - 1 - task) * TASK_PANELS;
  const last = min(first + TASK_PANELS, panelCount(rows));
  const isSymmetric = (flags & IS_SYMMETRIC) !== 0;
  const width = isSymmetric ? last : panelCount(columns);
  for (let q: usize = 0; q < width; q++) {
    for (let p = isSymmetric ? max(first, q) : first; p < last; p++) {
      const tile = C + q * strideOfC + p * TILE;
      if (flags & FRESH) clearTile(tile);
      subtractProduct(tile, B + q * stride, A + p * stride, depth);
      if (isSymmetric && p !== q) transposeTile(C + p * strideOfC + q * TILE, tile, 1);
    }
  }
}

/** C −= A·B. Every panel is followed by `padding` unused columns, and those of C are whole tiles. */
export function multiplyPanels(
  C: Address,
  A: Address,
  B: Address,
  rows: usize,
  columns: usize,
  depth: usize,
  padding: usize,
  flags: usize,
): void {
  const tasks = blockCount(panelCount(rows), TASK_PANELS);
  const stride = (depth + padding) * COLUMN;
  // A symmetric product writes on both sides of the diagonal, so it takes all its columns at once.
  const step = flags & IS_SYMMETRIC ? panelCount(columns) : blockCount(PASS_BYTES, stride);
  for (let q: usize = 0; q < panelCount(columns); q += step) {
    const part = C + q * strideOfSums(rows, padding);
    const count = min(step * 4, columns - q * 4);
    share<ProductTasks>(Task.MultiplyRows, tasks, part, A, B + q * stride, rows, count, depth, padding, flags);
  }
}
