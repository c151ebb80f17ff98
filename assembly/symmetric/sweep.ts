// Substitution with many right-hand sides. Four of them make a panel, whose depth runs down their rows,
// so a row-major X is packed by plain copies and both directions are the micro-kernel's long products.
import { Address, blockCount, COLUMN, get, panel, panelCount, set, TILE } from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { ownScratch, share } from '../core/scheduler';
import { copyColumn } from '../core/simd';
import { scaleColumn, solveTile, subtractColumn } from '../core/tile';
import { clearTile, transposeTile } from '../core/whole-tile';
import { SymmetricTasks, Task } from './tasks';

// The steps of a sweep, as in src/kernels/backend.ts: multiply by L⁻¹, D⁻¹, L⁻ᵀ and L.
export const FORWARD: usize = 1;
export const DIAGONAL: usize = 2;
export const BACKWARD: usize = 4;
const MULTIPLY: usize = 8;

// Each step works on the panels from W to `end`, which are `stride` bytes long.

function forward(W: usize, end: usize, stride: usize, L: usize): void {
  for (let at: usize = 0; at < stride; at += TILE) {
    const Lq = panel(L, at / TILE);
    for (let Wp = W; Wp < end; Wp += stride) subtractProduct(Wp + at, Wp, Lq, at / COLUMN);
    for (let Wp = W; Wp < end; Wp += stride) solveTile(Wp + at, Wp + at, Lq + at);
  }
}

/** `spare` is scratch for a column. */
function divide(W: usize, end: usize, stride: usize, n: usize, inverseDiagonal: usize, spare: usize): void {
  for (let Wp = W; Wp < end; Wp += stride) {
    for (let i: usize = 0; i < n; i++) {
      const row = Wp + i * COLUMN;
      const coupling = get(inverseDiagonal + stride / 4, i);
      if (coupling !== 0) copyColumn(spare, row);
      scaleColumn(row, row, get(inverseDiagonal, i));
      if (coupling === 0) continue;
      subtractColumn(row, row + COLUMN, -coupling);
      scaleColumn(row + COLUMN, row + COLUMN, get(inverseDiagonal, ++i));
      subtractColumn(row + COLUMN, spare, -coupling);
    }
  }
}

/** `Lt` is scratch for a panel of Lᵀ. */
function backward(W: usize, end: usize, stride: usize, L: usize, Lt: usize): void {
  for (let at = stride; at > 0; at -= TILE) {
    const own = at - TILE;
    for (let p = at; p < stride; p += TILE) transposeTile(Lt + p, panel(L, p / TILE) + own, 1);
    for (let Wp = W; Wp < end; Wp += stride) subtractProduct(Wp + own, Wp + at, Lt + at, (stride - at) / COLUMN);
    const diagonal = panel(L, own / TILE) + own;
    for (let i: usize = 3; i > 0; i--) {
      for (let j: usize = 0; j < i; j++) {
        const factor = get(diagonal, j * 4 + i);
        for (let T = W + own; T < end; T += stride) subtractColumn(T + j * COLUMN, T + i * COLUMN, factor);
      }
    }
  }
}

/** `sum` is scratch for a tile. */
function multiply(W: usize, end: usize, stride: usize, L: usize, sum: usize): void {
  for (let at = stride - TILE; <isize>at >= 0; at -= TILE) {
    const Lq = panel(L, at / TILE);
    for (let Wp = W; Wp < end; Wp += stride) {
      clearTile(sum);
      subtractProduct(sum, Wp, Lq, at / COLUMN);
      for (let i: usize = 4; i-- > 0; ) {
        const row = Wp + at + i * COLUMN;
        for (let j: usize = 0; j < i; j++) subtractColumn(row, Wp + at + j * COLUMN, -get(Lq + at, j * 4 + i));
        subtractColumn(row, sum + i * COLUMN, 1);
      }
    }
  }
}

/** Sweeps one block of `block` columns of X. */
export function sweepColumns(
  task: usize,
  X: usize,
  columns: usize,
  L: usize,
  n: usize,
  inverseDiagonal: usize,
  steps: usize,
  scratch: usize,
  block: usize,
): void {
  const stride = panelCount(n) * TILE;
  const spare = ownScratch(scratch, (block / 4 + 1) * stride);
  const W = spare + stride;
  const count = min(block, columns - task * block);
  const end = W + panelCount(count) * stride;
  X += task * block * 8;

  for (let Wp = W; Wp < end; Wp += stride) clearTile(Wp + stride - TILE);
  for (let i: usize = 0; i < n; i++) {
    // In the last panel this reads past the row's end, into lanes that never meet the others.
    for (let Wp = W, from = X + i * columns * 8; Wp < end; Wp += stride, from += COLUMN) {
      copyColumn(Wp + i * COLUMN, from);
    }
  }
  if (steps & FORWARD) forward(W, end, stride, L);
  if (steps & DIAGONAL) divide(W, end, stride, n, inverseDiagonal, spare);
  if (steps & BACKWARD) backward(W, end, stride, L, spare);
  if (steps & MULTIPLY) multiply(W, end, stride, L, spare);
  for (let i: usize = 0; i < n; i++) {
    const row = X + i * columns * 8;
    let from = W + i * COLUMN;
    let j: usize = 0;
    for (; j + 4 <= count; j += 4, from += stride) copyColumn(row + j * 8, from);
    for (; j < count; j++) set(row, j, get(from, j & 3));
  }
}

/**
 * Applies `steps` in place to the n rows of a row-major X. D⁻¹ is its padded diagonal, followed by its
 * couplings. `scratch` holds `blockColumns` + 4 padded columns for each thread.
 */
export function sweep(
  X: Address,
  columns: usize,
  L: Address,
  n: usize,
  inverseDiagonal: Address,
  steps: usize,
  scratch: Address,
  blockColumns: usize,
): void {
  const tasks = blockCount(columns, blockColumns);
  share<SymmetricTasks>(Task.SweepColumns, tasks, X, columns, L, n, inverseDiagonal, steps, scratch, blockColumns);
}
