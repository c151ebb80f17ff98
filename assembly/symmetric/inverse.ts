// A⁻¹ = Pᵀ·U·D⁻¹·Uᵀ·P, where U = L⁻ᵀ is upper triangular and stored as panels too.
import { Address, blockCount, COLUMN, get, getIndex, panel, panelCount, set, TILE } from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { ownScratch, share } from '../core/scheduler';
import { scaleColumn, solveTile, subtractColumn } from '../core/tile';
import { clearTile } from '../core/whole-tile';
import { SymmetricTasks, Task } from './tasks';

/** Where column 0 of panel p of U would be. The panel really starts at its diagonal tile. */
function upperPanel(U: usize, panels: usize, p: usize): usize {
  return U + (p * panels - (p * (p + 1)) / 2) * TILE;
}

/** Solves U·Lᵀ = I for one block of `block` panels of U. */
export function invertRows(task: usize, U: usize, L: usize, panels: usize, block: usize): void {
  const first = task * block;
  const last = first + block;
  for (let q = first; q < panels; q++) {
    const Lq = panel(L, q);
    for (let p = first; p < min(last, q + 1); p++) {
      const Up = upperPanel(U, panels, p);
      const Upq = Up + q * TILE;
      clearTile(Upq);
      if (p === q) for (let i: usize = 0; i < 4; i++) set(Upq, i * 5, 1);
      subtractProduct(Upq, Up + p * TILE, Lq + p * TILE, (q - p) * 4);
      solveTile(Upq, Upq, Lq + q * TILE);
    }
  }
}

/** Wp = −Up·D⁻¹, from column `from` on. */
function scaleRows(Wp: usize, Up: usize, from: usize, n: usize, inverseDiagonal: usize, inverseCoupling: usize): void {
  for (let k = from; k < n; k++) {
    const target = Wp + k * COLUMN;
    scaleColumn(target, Up + k * COLUMN, -get(inverseDiagonal, k));
    const before = k > from ? get(inverseCoupling, k - 1) : 0;
    const after = get(inverseCoupling, k);
    if (before !== 0) subtractColumn(target, Up + (k - 1) * COLUMN, before);
    if (after !== 0) subtractColumn(target, Up + (k + 1) * COLUMN, after);
  }
}

/** Writes tile (p, q), p ≤ q, and its mirror image, so that the result is exactly symmetric. */
function scatterTile(out: usize, n: usize, permutation: usize, T: usize, p: usize, q: usize): void {
  for (let j = q * 4; j < min(q * 4 + 4, n); j++) {
    const column = getIndex(permutation, j);
    for (let i = p * 4; i < min(p * 4 + 4, j + 1); i++) {
      const row = getIndex(permutation, i);
      const value = get(T, (j & 3) * 4 + (i & 3));
      set(out, row * n + column, value);
      set(out, column * n + row, value);
    }
  }
}

/** Writes one block of `block` panels of the inverse, and their mirror image. */
export function multiplyRows(
  task: usize,
  out: usize,
  n: usize,
  inverseDiagonal: usize,
  inverseCoupling: usize,
  permutation: usize,
  U: usize,
  scratch: usize,
  block: usize,
): void {
  const panels = panelCount(n);
  const stride = panels * TILE;
  const W = ownScratch(scratch, (block + 1) * stride);
  const T = W + block * stride;
  const first = task * block;
  const last = min(first + block, panels);
  for (let p = first; p < last; p++) {
    scaleRows(W + (p - first) * stride, upperPanel(U, panels, p), p * 4, n, inverseDiagonal, inverseCoupling);
  }
  for (let q = first; q < panels; q++) {
    const Uqq = upperPanel(U, panels, q) + q * TILE;
    for (let p = first; p < min(last, q + 1); p++) {
      clearTile(T);
      subtractProduct(T, W + (p - first) * stride + q * TILE, Uqq, n - q * 4);
      scatterTile(out, n, permutation, T, p, q);
    }
  }
}

/** Writes the row-major inverse to `out`. U is scratch of L's size, and W of `blockRows` + 4 rows for each thread. */
export function invertFactors(
  out: Address,
  L: Address,
  n: usize,
  inverseDiagonal: Address,
  inverseCoupling: Address,
  permutation: Address,
  U: Address,
  W: Address,
  blockRows: usize,
): void {
  const blocks = blockCount(n, blockRows);
  share<SymmetricTasks>(Task.InvertRows, blocks, U, L, panelCount(n), blockRows / 4);
  share<SymmetricTasks>(
    Task.MultiplyRows,
    blocks,
    out,
    n,
    inverseDiagonal,
    inverseCoupling,
    permutation,
    U,
    W,
    blockRows / 4,
  );
}
