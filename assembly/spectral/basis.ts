// Changes to the columns of an orthogonal matrix Z, which is held as panels of rows.
import { Address, blockCount, COLUMN, getIndex, panelCount, Span, TASK_PANELS, TILE } from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { ownScratch, share } from '../core/scheduler';
import { addProduct, copyColumn, minusProduct } from '../core/simd';
import { clearTile, transposeTile } from '../core/whole-tile';
import { tableStep } from './secular';
import { SpectralTasks, Task } from './tasks';

/** A rotation in a list: the indices of two columns, then its cosine and its sine. */
const ROTATION: usize = 24;

/** Applies `count` rotations to `panels` > 0 panels. Each takes columns a and b to c·a + s·b and c·b − s·a. */
export function rotateColumns(Z: Address, stride: Span, panels: usize, rotations: Address, count: usize): void {
  for (let rotation = rotations; rotation < rotations + count * ROTATION; rotation += ROTATION) {
    const c = v128.load64_splat(rotation, 8);
    const s = v128.load64_splat(rotation, 16);
    let a = Z + getIndex(rotation, 0) * COLUMN;
    let b = Z + getIndex(rotation, 1) * COLUMN;
    const end = a + panels * stride;
    do {
      const topA = v128.load(a);
      const bottomA = v128.load(a, 16);
      const topB = v128.load(b);
      const bottomB = v128.load(b, 16);
      v128.store(a, addProduct(f64x2.mul(c, topA), s, topB));
      v128.store(a, addProduct(f64x2.mul(c, bottomA), s, bottomB), 16);
      v128.store(b, minusProduct(f64x2.mul(c, topB), s, topA));
      v128.store(b, minusProduct(f64x2.mul(c, bottomB), s, bottomA), 16);
      a += stride;
      b += stride;
    } while (a !== end);
  }
}

/** One task's panels of `combineColumns`, from the `depth` listed columns that start with number `from`. */
export function combineRows(
  task: usize,
  Z: usize,
  stride: usize,
  panels: usize,
  S: usize,
  count: usize,
  from: usize,
  depth: usize,
  scratch: usize,
): void {
  const columns = S + panelCount(count) * count * COLUMN;
  const tile = ownScratch(scratch, TILE + TASK_PANELS * count * COLUMN);
  const old = tile + TILE;
  const own = min(TASK_PANELS, panels - task * TASK_PANELS);
  Z += task * TASK_PANELS * stride;
  for (let p: usize = 0; p < own; p++) {
    for (let j: usize = 0; j < depth; j++) {
      copyColumn(old + (p * depth + j) * COLUMN, Z + p * stride + getIndex(columns, from + j) * COLUMN);
    }
  }
  for (let i: usize = 0; i < count; i += 4, S += count * COLUMN) {
    for (let p: usize = 0; p < own; p++) {
      clearTile(tile);
      subtractProduct(tile, old + p * depth * COLUMN, S + from * COLUMN, depth);
      for (let j = i; j < min(i + 4, count); j++) {
        copyColumn(Z + p * stride + getIndex(columns, j) * COLUMN, tile + (j - i) * COLUMN);
      }
    }
  }
}

/**
 * Multiplies `count` columns by the S that `weighColumns` makes from `table`, which is followed by the list of those
 * columns. In the first `upperPanels` only the first `upperCount` of them are not zero, and in the others only the last
 * `lowerCount`. S has room for the list too. `scratch` holds a tile and `TASK_PANELS` panels for each thread.
 */
export function combineColumns(
  Z: Address,
  stride: Span,
  upperPanels: usize,
  lowerPanels: usize,
  table: Address,
  count: usize,
  upperCount: usize,
  lowerCount: usize,
  fixedRow: usize,
  S: Address,
  scratch: Address,
): void {
  share<SpectralTasks>(Task.WeighColumns, panelCount(count), S, table, count, fixedRow);
  memory.copy(S + panelCount(count) * count * COLUMN, table + 6 * tableStep(count), count * 4);
  const upperTasks = blockCount(upperPanels, TASK_PANELS);
  share<SpectralTasks>(Task.CombineRows, upperTasks, Z, stride, upperPanels, S, count, 0, upperCount, scratch);
  Z += upperPanels * stride;
  const lowerTasks = blockCount(lowerPanels, TASK_PANELS);
  const from = count - lowerCount;
  share<SpectralTasks>(Task.CombineRows, lowerTasks, Z, stride, lowerPanels, S, count, from, lowerCount, scratch);
}

/** X = Z[:, order], as panels of columns with zeros below Z's rows. The list is padded with Z's zero columns. */
export function pickColumns(X: Address, strideOfX: Span, Z: Address, stride: Span, n: usize, order: Address): void {
  const panels = panelCount(n);
  for (let first: usize = 0; first < panels; first += TASK_PANELS) {
    for (let q: usize = 0; q < panels; q++) {
      for (let p = first; p < min(first + TASK_PANELS, panels); p++) {
        const tile = X + q * strideOfX + p * TILE;
        for (let j: usize = 0; j < 4; j++) {
          copyColumn(tile + j * COLUMN, Z + p * stride + getIndex(order, q * 4 + j) * COLUMN);
        }
        transposeTile(tile, tile, 1);
      }
    }
  }
  for (let q: usize = 0; q < panels; q++) {
    for (let at = panels * TILE; at < strideOfX; at += TILE) clearTile(X + q * strideOfX + at);
  }
}
