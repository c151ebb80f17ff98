// X = Q·X, where Q is the product of the reflections that a reduction has kept. The last is applied first, so they are
// copied to a block of V in reverse order.
import { Address, blockCount, COLUMN, Span, set, TASK_PANELS, TILE } from '../core/layout';
import { share } from '../core/scheduler';
import { clearTile, transposeTile } from '../core/whole-tile';
import { applyReflections, recordPanel } from '../general/reflections';
import { SpectralTasks, Task } from './tasks';

/** target = source, with its lanes in reverse order. They may be the same tile. */
function reverseLanes(target: usize, source: usize): void {
  for (let at: usize = 0; at < TILE; at += COLUMN) {
    const top = v128.load(source + at);
    const bottom = v128.load(source + at, 16);
    v128.store(target + at, v128.shuffle<f64>(bottom, bottom, 1, 0));
    v128.store(target + at, v128.shuffle<f64>(top, top, 1, 0), 16);
  }
}

/** Copies the four reflections of panel q to Vt, from `top` bytes down. See `reflectBack`. */
function loadPanel(
  Vt: usize,
  stride: usize,
  top: usize,
  H: usize,
  strideOfH: usize,
  q: usize,
  offset: usize,
  isAcross: bool,
): void {
  for (let at = top; at < q * TILE; at += TILE) clearTile(Vt + at);
  for (let at = q * TILE; at < stride; at += TILE) {
    if (isAcross) transposeTile(Vt + at, H + (at / TILE) * strideOfH + q * TILE, 1);
    reverseLanes(Vt + at, isAcross ? Vt + at : H + q * strideOfH + at);
  }
  for (let j: usize = 0; j < 4; j++) {
    for (let i: usize = 0; i < j + offset; i++) set(Vt + q * TILE + i * COLUMN, 3 - j, 0);
  }
}

export function reflectGroupBack(
  task: usize,
  X: usize,
  stride: usize,
  panels: usize,
  V: usize,
  block: usize,
  top: usize,
  count: usize,
  filled: usize,
): void {
  const first = task * TASK_PANELS;
  applyReflections(X, stride, top, V, block, count, first, min(first + TASK_PANELS, panels), filled, true);
}

/**
 * X has `panels` panels of columns, and is zero below as many tiles. H holds as many panels of reflections: reflection
 * k is in lane k, or if `isAcross` at depth k, and starts at entry k + `offset`. V is scratch, as for `triangularize`.
 */
export function reflectBack(
  X: Address,
  stride: Span,
  panels: usize,
  H: Address,
  strideOfH: Span,
  offset: usize,
  isAcross: bool,
  V: Address,
  blockColumns: usize,
): void {
  const block = blockColumns / 4;
  const tasks = blockCount(panels, TASK_PANELS);
  for (let last = panels, filled = panels * TILE; last > 0; last -= min(block, last), filled = stride) {
    const count = min(block, last);
    const top = (last - count) * TILE;
    for (let t: usize = 0; t < count; t++) {
      const q = last - 1 - t;
      loadPanel(V + t * stride, stride, top, H, strideOfH, q, offset, isAcross);
      recordPanel(V, stride, top, block, t, q * TILE);
    }
    share<SpectralTasks>(Task.ReflectGroupBack, tasks, X, stride, panels, V, block, top, count, filled);
  }
}
