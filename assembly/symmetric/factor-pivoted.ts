// P·A·Pᵀ = L·D·Lᵀ with rook pivoting (Ashcraft, Grimes and Lewis, 1998), which bounds L.
// Within a block of columns the rest of A is stale, and W = L·D holds the pending update: only
// the candidate pivot columns are brought up to date, and the micro-kernel does the rest afterwards.

import {
  Address,
  blockCount,
  COLUMN,
  cell,
  entry,
  fillIdentityPermutation,
  get,
  panel,
  panelCount,
  set,
  swap,
  swapRows,
  TASK_PANELS,
  TILE,
} from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { share } from '../core/scheduler';
import { copyColumn, minusProduct } from '../core/simd';
import { TINY_PIVOT } from '../core/tile';
import { copyBelow, findLargest, gatherColumn, subtractTimesRow } from './column';
import { SymmetricTasks, Task } from './tasks';

/** (1 + √17) / 8 minimises the bound on element growth. */
const ALPHA: f64 = 0.6403882032022076;

// The factorization in progress. No kernel can start another, so there is only ever one.
let A: usize = 0;
let n: usize = 0;
let inverseDiagonal: usize = 0;
let inverseCoupling: usize = 0;
let coupling: usize = 0;
let permutation: usize = 0;
let W: usize = 0;
let strideW: usize = 0;
let blockStart: usize = 0;
// The two candidate columns, and one for an interchange.
let u: usize = 0;
let v: usize = 0;
let spare: usize = 0;

/** Writes rows k.. of the up-to-date column c to `out`. */
function updateColumn(out: usize, c: usize, k: usize): void {
  const first = k >> 2;
  gatherColumn(out, A, n, c, k);
  if (k > blockStart) {
    const weights = entry(A, c, blockStart);
    subtractTimesRow(out + first * COLUMN, out + n * 8, W + first * strideW, strideW, weights, k - blockStart);
  }
  for (let i = k & ~3; i < k; i++) set(out, i, 0);
}

/** The row, from k on, of the largest off-diagonal entry of column c. */
function largestInColumn(column: usize, c: usize, k: usize): usize {
  const diagonal = get(column, c);
  set(column, c, 0);
  const where = findLargest(column, n, k >> 2);
  set(column, c, diagonal);
  // Overflow can leave nothing but NaN.
  return where < n ? where : c;
}

/** Exchanges rows and columns a ≤ b. Column a of A is not written, as a candidate column is about to replace it. */
function interchange(a: usize, b: usize, k: usize): void {
  if (a === b) return;
  const row = entry(A, b, 0);
  swapRows(entry(A, a, 0), row, a);
  copyBelow(spare, A, n, a);
  set(spare, b, get(spare, a));
  for (let i = a + 1; i < b; i++) store<f64>(row + i * COLUMN, get(spare, i));
  for (let i = b; i <= (b | 3); i++) store<f64>(entry(A, i, b), get(spare, i));
  for (let p = (b >> 2) + 1, panels = panelCount(n), to = panel(A, p) + b * COLUMN; p < panels; to += ++p * TILE) {
    copyColumn(to, spare + p * COLUMN);
  }
  swapRows(cell(W, strideW, a, 0), cell(W, strideW, b, 0), k - blockStart);
  swap<f64>(u + a * 8, u + b * 8);
  swap<f64>(v + a * 8, v + b * 8);
  swap<u32>(permutation + a * 4, permutation + b * 4);
}

/** Moves the next pivot to k, with its columns in u (and v). Returns its order, 1 or 2. */
function choosePivot(k: usize): usize {
  let first = k;
  updateColumn(u, k, k);
  let second = largestInColumn(u, k, k);
  while (abs(get(u, first)) < ALPHA * abs(get(u, second))) {
    updateColumn(v, second, k);
    // The two copies of this entry round differently, and after cancellation may share no digit. A block that is
    // nonsingular with one could be singular with the other.
    set(v, first, get(u, second));
    const third = largestInColumn(v, second, k);
    const largest = abs(get(v, third));
    const secondIsWeak = abs(get(v, second)) < ALPHA * largest;
    if (secondIsWeak && (third === first || largest <= abs(get(u, second)))) {
      interchange(k, first, k);
      interchange(k + 1, second === k ? first : second, k);
      return 2;
    }
    const old = u;
    u = v;
    v = old;
    first = second;
    second = third;
  }
  interchange(k, first, k);
  return 1;
}

/** Column k of L = x·own + y·other below the pivot, and column k of W = own. */
function storeColumn(k: usize, own: usize, x: f64, other: usize, y: f64): void {
  const end = panelCount(n) * COLUMN;
  const stride = strideW;
  let at = (k >> 2) * COLUMN;
  let inW = W + (k >> 2) * stride + (k - blockStart) * COLUMN;
  let inL = panel(A, k >> 2) + k * COLUMN;
  const xs = f64x2.splat(x);
  const ys = f64x2.splat(-y);
  do {
    const top = v128.load(own + at);
    const bottom = v128.load(own + at, 16);
    v128.store(inW, top);
    v128.store(inW, bottom, 16);
    v128.store(inL, minusProduct(f64x2.mul(top, xs), v128.load(other + at), ys));
    v128.store(inL, minusProduct(f64x2.mul(bottom, xs), v128.load(other + at, 16), ys), 16);
    at += COLUMN;
    inW += stride;
    inL += 4 * at;
  } while (at !== end);
  store<f64>(entry(A, k, k), get(own, k));
  set(inverseDiagonal, k, x);
  set(inverseCoupling, k, 0);
  set(coupling, k, 0);
}

function eliminate(k: usize, order: usize): void {
  const pivot = get(u, k);
  if (order === 1) {
    storeColumn(k, u, abs(pivot) > TINY_PIVOT ? 1 / pivot : 0, u, 0);
    return;
  }
  // Dividing by the off-diagonal entry first keeps the determinant from overflowing.
  const offDiagonal = get(u, k + 1);
  const top = pivot / offDiagonal;
  const bottom = get(v, k + 1) / offDiagonal;
  const scale = abs(offDiagonal) > TINY_PIVOT ? 1 / (top * bottom - 1) / offDiagonal : 0;
  storeColumn(k, u, bottom * scale, v, -scale);
  storeColumn(k + 1, v, top * scale, u, -scale);
  store<f64>(entry(A, k + 1, k), 0);
  set(inverseCoupling, k, -scale);
  set(coupling, k, offDiagonal);
}

/** Updates one task's panels from column k on. The longest come first, so that threads finish together. */
export function updateTrailingRows(
  task: usize,
  matrix: usize,
  panels: usize,
  pending: usize,
  stride: usize,
  from: usize,
  k: usize,
): void {
  const last = panels - task * TASK_PANELS;
  for (let p = last - min(TASK_PANELS, last - (k >> 2)); p < last; p++) {
    const Ap = panel(matrix, p);
    for (let q = k >> 2; q <= p; q++)
      subtractProduct(Ap + q * TILE, Ap + from * COLUMN, pending + q * stride, k - from);
  }
}

/** Applies the pending update to everything from row and column k on. */
function updateTrailing(k: usize): void {
  const depth = k - blockStart;
  // The first tiles also hold finished columns, which zero rows of W leave alone.
  for (let i = k & ~3; i < k; i++) {
    for (let t: usize = 0; t < depth; t++) store<f64>(cell(W, strideW, i, t), 0);
  }
  const panels = panelCount(n);
  share<SymmetricTasks>(
    Task.UpdateTrailingRows,
    blockCount(panels - (k >> 2), TASK_PANELS),
    A,
    panels,
    W,
    strideW,
    blockStart,
    k,
  );
}

/** Factors in place, `blockColumns` at a time. `scratch` holds `blockColumns` + 3 columns, with two panels to spare. */
export function factorPivoted(
  matrix: Address,
  order: usize,
  inverseDiagonalOut: Address,
  inverseCouplingOut: Address,
  couplingOut: Address,
  permutationOut: Address,
  scratch: Address,
  blockColumns: usize,
): void {
  const columnBytes = (panelCount(order) + 2) * COLUMN;
  A = matrix;
  n = order;
  inverseDiagonal = inverseDiagonalOut;
  inverseCoupling = inverseCouplingOut;
  coupling = couplingOut;
  permutation = permutationOut;
  u = scratch;
  v = u + columnBytes;
  spare = v + columnBytes;
  W = spare + columnBytes;
  strideW = blockColumns * COLUMN;
  // Stale values past the last row would change nothing, but could be slow subnormals.
  memory.fill(u, 0, 2 * columnBytes);
  memory.fill(W + panelCount(n) * strideW, 0, 2 * strideW);

  fillIdentityPermutation(permutation, n);
  blockStart = 0;
  for (let k: usize = 0; k < n; ) {
    // One column is reserved for a 2 × 2 pivot.
    if (k - blockStart + 2 > blockColumns) {
      updateTrailing(k);
      blockStart = k;
    }
    const pivotOrder = choosePivot(k);
    eliminate(k, pivotOrder);
    k += pivotOrder;
  }
}
