// P·M = L·U with partial pivoting, in Crout's order, so that each tile of L and U is one long product.
// It works on M = Aᵀ, as Gauss-Jordan does. L stays in M, and Uᵀ goes to a triangle T.
import {
  Address,
  blockCount,
  COLUMN,
  cell,
  fillIdentityPermutation,
  get,
  panel,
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
import { subtractFrom } from '../core/simd';
import { scaleColumn, solveTile } from '../core/tile';
import { transposeTile } from '../core/whole-tile';
import { BACKWARD, DIAGONAL, FORWARD, sweep } from '../symmetric/sweep';
import { GeneralTasks, Task } from './tasks';

/** Subtracts from the tiles [first, last) of panel `first` + task the contribution of the columns before them. */
export function updateLowerTiles(task: usize, M: usize, stride: usize, T: usize, first: usize, last: usize): void {
  const Mp = M + (first + task) * stride;
  for (let q = first; q < last; q++) subtractProduct(Mp + q * TILE, Mp, panel(T, q), first * 4);
}

/** Makes the tiles [first, last) of panel `last` + task of T. The tiles before `from` have been subtracted already. */
export function solveUpperTiles(
  task: usize,
  M: usize,
  stride: usize,
  T: usize,
  first: usize,
  last: usize,
  from: usize,
): void {
  const q = last + task;
  const Tq = panel(T, q);
  for (let p = first; p < last; p++) {
    const Mp = M + p * stride;
    transposeTile(Tq + p * TILE, Mp + q * TILE, 1);
    subtractProduct(Tq + p * TILE, Tq + from * TILE, Mp + from * TILE, (p - from) * 4);
    solveTile(Tq + p * TILE, Tq + p * TILE, Mp + p * TILE);
  }
}

/** The row, from k on, of the largest entry of column k, where that of row k counts `diagonalWeight` times. */
export function findPivot(M: usize, stride: usize, n: usize, k: usize, diagonalWeight: f64): usize {
  let where = k;
  let largest = diagonalWeight * abs(load<f64>(cell(M, stride, k, k)));
  let column = cell(M, stride, k & ~3, k);
  let first = k & ~3;
  do {
    // Few panels hold a new maximum, so one SIMD test skips most.
    const sizes = f64x2.pmax(f64x2.abs(v128.load(column)), f64x2.abs(v128.load(column, 16)));
    if (v128.any_true(f64x2.gt(sizes, f64x2.splat(largest)))) {
      for (let i = max(first, k + 1); i < min(first + 4, n); i++) {
        const size = abs(get(column, i - first));
        if (size > largest) {
          largest = size;
          where = i;
        }
      }
    }
    column += stride;
    first += 4;
  } while (first < n);
  return where;
}

/** Turns column k into multipliers, and updates the rest of its tiles. A zero pivot leaves NaN. */
function eliminateColumn(M: usize, stride: usize, n: usize, k: usize, pivot: usize, inverseDiagonal: usize): void {
  const head = cell(M, stride, k, k);
  swapRows(head - k * COLUMN, cell(M, stride, pivot, 0), pivot === k ? 0 : n);
  const reciprocal = 1 / load<f64>(head);
  set(inverseDiagonal, k, reciprocal);

  const later = (~k & 3) * COLUMN;
  for (let row = head + 8; row & (COLUMN - 1); row += 8) {
    const multiplier = load<f64>(row) * reciprocal;
    store<f64>(row, multiplier);
    for (let at = later; at > 0; at -= COLUMN) set(row + at, 0, get(row + at, 0) - multiplier * get(head + at, 0));
  }
  const end = M + panelCount(n) * stride;
  const factor = f64x2.splat(reciprocal);
  let column = M + ((k >> 2) + 1) * stride + k * COLUMN;
  if (column >= end) return;
  do {
    const top = f64x2.mul(v128.load(column), factor);
    const bottom = f64x2.mul(v128.load(column, 16), factor);
    v128.store(column, top);
    v128.store(column, bottom, 16);
    for (let at = later; at > 0; at -= COLUMN) {
      const above = v128.load64_splat(head + at);
      subtractFrom(column + at, f64x2.mul(top, above));
      subtractFrom(column + at + 16, f64x2.mul(bottom, above));
    }
    column += stride;
  } while (column < end);
}

/**
 * A = T·D·Lᵀ·P for a row-major A, which must have room for a triangle. T replaces it. L, with D on its diagonal, is a
 * triangle at M, and D⁻¹ is in `pivots`, which holds two padded columns. M has room for panels `stride` bytes apart
 * that start at a multiple of 32.
 */
export function factorGeneral(
  permutation: Address,
  A: Address,
  n: usize,
  diagonalWeight: f64,
  M: Address,
  stride: Span,
  pivots: Address,
  blockRows: usize,
): void {
  const panels = panelCount(n);
  share<GeneralTasks>(Task.PackTransposed, blockCount(panels, TASK_PANELS), M, stride, A, n);
  const T = A;
  fillIdentityPermutation(permutation, n);
  memory.fill(pivots, 0, 2 * panels * COLUMN);

  for (let first: usize = 0; first < panels; first += blockRows / 4) {
    const last = min(first + blockRows / 4, panels);
    const at = first * TILE;
    share<GeneralTasks>(Task.UpdateLowerTiles, panels - first, M, stride, T, first, last);
    for (let q = first; q < last; q++) {
      solveUpperTiles(0, M, stride, T, first, q, first);
      for (let Mp = M + q * stride; Mp < M + panels * stride; Mp += stride) {
        subtractProduct(Mp + q * TILE, Mp + at, panel(T, q) + at, (q - first) * 4);
      }
      for (let k = q * 4; k < min(q * 4 + 4, n); k++) {
        const pivot = findPivot(M, stride, n, k, diagonalWeight);
        swap<u32>(permutation + k * 4, permutation + pivot * 4);
        eliminateColumn(M, stride, n, k, pivot, pivots);
      }
      transposeTile(panel(T, q) + q * TILE, M + q * stride + q * TILE, 1);
    }
    share<GeneralTasks>(Task.SolveUpperTiles, panels - last, M, stride, T, first, last, 0);
  }

  // T gets a unit diagonal, and L is packed as a triangle.
  for (let p: usize = 0; p < panels; p++) {
    for (let k: usize = 0, column = panel(T, p); k < p * 4 + 4; k++, column += COLUMN) {
      scaleColumn(column, column, get(pivots, k));
    }
    memory.copy(panel(M, p), M + p * stride, (p + 1) * TILE);
  }
}

/**
 * Solves A·Y = X by `factorGeneral`, and leaves row permutation[i] of Y in row i of X, which is row-major. `scratch` is
 * that of `sweep`.
 */
export function solveGeneral(
  X: Address,
  columns: usize,
  permutation: Address,
  A: Address,
  n: usize,
  M: Address,
  stride: Span,
  pivots: Address,
  scratch: Address,
  blockRows: usize,
  sweepColumns: usize,
): void {
  factorGeneral(permutation, A, n, 1, M, stride, pivots, blockRows);
  sweep(X, columns, A, n, pivots, FORWARD | DIAGONAL, scratch, sweepColumns);
  sweep(X, columns, M, n, pivots, BACKWARD, scratch, sweepColumns);
}
