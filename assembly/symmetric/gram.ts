import { Address, blockCount, COLUMN, cell, get, panel, panelCount, TASK_PANELS, TILE } from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { share } from '../core/scheduler';
import { SymmetricTasks, Task } from './tasks';

/** Packs one task's columns of J as rows of panels. */
export function packColumns(task: usize, packed: usize, n: usize, J: usize, count: usize): void {
  const first = task * TASK_PANELS;
  for (let i = first * 4; i < min(first + TASK_PANELS, panelCount(n)) * 4; i++) {
    const row = cell(packed, count * COLUMN, i, 0);
    for (let k: usize = 0; k < count; k++) store<f64>(row + k * COLUMN, i < n ? get(J, i * count + k) : 0);
  }
}

/** Updates one panel of G. The longest come first, so that threads finish together. */
export function subtractGramRows(task: usize, G: usize, panels: usize, packed: usize, count: usize): void {
  const stride = count * COLUMN;
  const p = panels - 1 - task;
  for (let q: usize = 0; q <= p; q++) {
    subtractProduct(panel(G, p) + q * TILE, packed + p * stride, packed + q * stride, count);
  }
}

/** G −= JᵀJ, for a symmetric G and `count` rows of J, column after column. `packed` is scratch for them, padded. */
export function subtractGram(G: Address, n: usize, J: Address, count: usize, packed: Address): void {
  const panels = panelCount(n);
  share<SymmetricTasks>(Task.PackColumns, blockCount(panels, TASK_PANELS), packed, n, J, count);
  share<SymmetricTasks>(Task.SubtractGramRows, panels, G, panels, packed, count);
}
