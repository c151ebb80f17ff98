// Blocked Gauss-Jordan inversion with partial pivoting. It works on M = Aᵀ, because the rows of a
// row-major A are columns of panels as they stand.
import {
  Address,
  blockCount,
  COLUMN,
  cell,
  fillIdentityPermutation,
  get,
  getIndex,
  panelCount,
  Span,
  set,
  swap,
  swapRows,
  TASK_PANELS,
  TILE,
} from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { share } from '../core/scheduler';
import { copyColumn, subtractFrom } from '../core/simd';
import { clearTile, transposeTile } from '../core/whole-tile';
import { findPivot } from './lu';
import { GeneralTasks, Task } from './tasks';

/** The width of a strip, which is eliminated column by column. The micro-kernel then updates the rest of its block. */
const STRIP_TILES: usize = 2;

/**
 * One task's panels of M = Aᵀ, padded with zeros: padding is only carried along, but stale values could be slow
 * subnormals.
 */
export function packTransposed(task: usize, M: usize, stride: usize, A: usize, n: usize): void {
  for (let p = task * TASK_PANELS; p < min((task + 1) * TASK_PANELS, panelCount(n)); p++) {
    const Mp = M + p * stride;
    for (let j: usize = 0; j < n; j++) {
      copyColumn(Mp + j * COLUMN, A + j * n * 8 + p * COLUMN);
      for (let i = n - p * 4; i < 4; i++) set(Mp + j * COLUMN, i, 0);
    }
    for (let at = n * COLUMN; at < panelCount(n) * TILE; at += 8) store<f64>(Mp + at, 0);
  }
}

/** One Gauss-Jordan step on pivot (k, k), confined to columns [first, last). */
function eliminate(M: usize, stride: usize, n: usize, k: usize, first: usize, last: usize, row: usize): void {
  const reciprocal = 1 / load<f64>(cell(M, stride, k, k));
  for (let j = first; j < last; j++) set(row, j, load<f64>(cell(M, stride, k, j)) * reciprocal);
  set(row, k, reciprocal);
  const end = M + panelCount(n) * stride;
  const rowEnd = row + last * 8;
  let Mp = M;
  do {
    const top = v128.load(Mp + k * COLUMN);
    const bottom = v128.load(Mp + k * COLUMN, 16);
    v128.store(Mp + k * COLUMN, f64x2.splat(0));
    v128.store(Mp + k * COLUMN, f64x2.splat(0), 16);
    let column = Mp + first * COLUMN;
    let at = row + first * 8;
    do {
      const factor = v128.load64_splat(at);
      subtractFrom(column, f64x2.mul(top, factor));
      subtractFrom(column + 16, f64x2.mul(bottom, factor));
      column += COLUMN;
      at += 8;
    } while (at !== rowEnd);
    Mp += stride;
  } while (Mp !== end);
  for (let j = first; j < last; j++) store<f64>(cell(M, stride, k, j), get(row, j));
}

/** Adds to one task's panels, in their first `width` tiles, the product of their tiles [first, last) and B. */
export function updateRows(
  task: usize,
  M: usize,
  stride: usize,
  panels: usize,
  width: usize,
  first: usize,
  last: usize,
  B: usize,
): void {
  const depth = last - first;
  for (let p = task * TASK_PANELS; p < min((task + 1) * TASK_PANELS, panels); p++) {
    const Mp = M + p * stride;
    for (let q: usize = 0; q < width; q++) {
      if (q - first >= depth) subtractProduct(Mp + q * TILE, Mp + first * TILE, B + q * depth * TILE, depth * 4);
    }
  }
}

/** Writes one task's columns of M as the rows of A that they stand for. */
export function unpackRows(task: usize, A: usize, n: usize, M: usize, stride: usize, permutation: usize): void {
  for (let j = task * TASK_PANELS * 4; j < min((task + 1) * TASK_PANELS * 4, n); j++) {
    const row = A + getIndex(permutation, j) * n * 8;
    for (let p: usize = 0; p < n >> 2; p++) copyColumn(row + p * COLUMN, M + p * stride + j * COLUMN);
    for (let i = n & ~3; i < n; i++) set(row, i, load<f64>(cell(M, stride, i, j)));
  }
}

/** Applies the steps recorded in the columns of tiles [first, last) to the other columns of tiles [left, right). */
function updateOthers(
  M: usize,
  stride: usize,
  panels: usize,
  first: usize,
  last: usize,
  left: usize,
  right: usize,
  B: usize,
): void {
  const depth = last - first;
  M += left * TILE;
  for (let p = first; p < last; p++) {
    for (let q: usize = 0; q < right - left; q++) {
      if (q + left - first < depth) continue;
      transposeTile(B + (q * depth + p - first) * TILE, M + p * stride + q * TILE, -1);
      clearTile(M + p * stride + q * TILE);
    }
  }
  const tasks = blockCount(panels, TASK_PANELS);
  share<GeneralTasks>(Task.UpdateRows, tasks, M, stride, panels, right - left, first - left, last - left, B);
}

/**
 * Replaces the row-major A by its inverse, or returns false at a zero pivot. M is scratch for
 * panels `stride` bytes apart, and B for `blockColumns` (a multiple of 4) padded columns.
 */
export function invertGeneral(
  A: Address,
  n: usize,
  diagonalWeight: f64,
  M: Address,
  stride: Span,
  permutation: Address,
  B: Address,
  blockColumns: usize,
): bool {
  const panels = panelCount(n);
  const tasks = blockCount(panels, TASK_PANELS);
  share<GeneralTasks>(Task.PackTransposed, tasks, M, stride, A, n);
  fillIdentityPermutation(permutation, n);

  // A `diagonalWeight` above 1 lets the multipliers grow, and updating by strips would then treble the worst errors.
  const strip = diagonalWeight > 1 ? blockColumns / 4 : STRIP_TILES;
  for (let left: usize = 0; left < panels; left += blockColumns / 4) {
    const right = min(left + blockColumns / 4, panels);
    for (let first = left; first < right; first += strip) {
      const last = min(first + strip, right);
      for (let k = first * 4; k < min(last * 4, n); k++) {
        const pivot = findPivot(M, stride, n, k, diagonalWeight);
        if (load<f64>(cell(M, stride, pivot, k)) === 0) return false;
        swapRows(cell(M, stride, k, 0), cell(M, stride, pivot, 0), pivot === k ? 0 : n);
        swap<u32>(permutation + k * 4, permutation + pivot * 4);
        eliminate(M, stride, n, k, first * 4, last * 4, B);
      }
      updateOthers(M, stride, panels, first, last, left, right, B);
    }
    updateOthers(M, stride, panels, left, right, 0, panels, B);
  }

  share<GeneralTasks>(Task.UnpackRows, tasks, A, n, M, stride, permutation);
  return true;
}
