// L·D·Lᵀ without pivoting, in float64 or float32. It goes by strips of four columns, the width of a tile.
import {
  Address,
  blockCount,
  COLUMN,
  fillIdentityPermutation,
  panelCount,
  panelRows,
  rowStart,
  TILE,
} from '../core/layout';
import { subtractProductIn } from '../core/micro-kernel';
import { awaitFinished, ownScratch, share } from '../core/scheduler';
import { flushed, minusProduct } from '../core/simd';
import { factorTile, TINY_PIVOT } from '../core/tile';
import { roundToSingle, SMALLEST_SINGLE_PIVOT } from './single';
import { SymmetricTasks, Task } from './tasks';

/**
 * Finishes rows [from, last) of the strip at column j, below its diagonal block: `solveTile` and a scaling, with one
 * load of each factor. W = L·D is kept for the strips to the right. It starts at the panel of row `from`, and its
 * panels are `stride` bytes apart.
 */
function finishStrip<T>(L: usize, from: usize, last: usize, j: usize, W: usize, stride: usize, inverses: usize): void {
  const size = sizeof<T>();
  const rows = panelRows<T>();
  const diagonal = rowStart<T>(L, j) + j * COLUMN;
  const l10 = v128.load_splat<T>(diagonal + size);
  const l20 = v128.load_splat<T>(diagonal + 2 * size);
  const l30 = v128.load_splat<T>(diagonal + 3 * size);
  const l21 = v128.load_splat<T>(diagonal + 2 * size, 32);
  const l31 = v128.load_splat<T>(diagonal + 3 * size, 32);
  const l32 = v128.load_splat<T>(diagonal + 3 * size, 64);
  const d0 = v128.load_splat<T>(inverses);
  const d1 = v128.load_splat<T>(inverses + size);
  const d2 = v128.load_splat<T>(inverses + 2 * size);
  const d3 = v128.load_splat<T>(inverses + 3 * size);
  let half = (from % rows) * size;
  for (let i = from - (from % rows), tile = rowStart<T>(L, i) + j * COLUMN; i < last; W += stride, half = 0) {
    do {
      const C = tile + half;
      const w0 = flushed<T>(v128.load(C));
      const w1 = flushed<T>(minusProduct<T>(v128.load(C, 32), w0, l10));
      const w2 = flushed<T>(minusProduct<T>(minusProduct<T>(v128.load(C, 64), w0, l20), w1, l21));
      const partial = minusProduct<T>(minusProduct<T>(v128.load(C, 96), w0, l30), w1, l31);
      const w3 = flushed<T>(minusProduct<T>(partial, w2, l32));
      v128.store(W + half, w0);
      v128.store(W + half, w1, 32);
      v128.store(W + half, w2, 64);
      v128.store(W + half, w3, 96);
      v128.store(C, v128.mul<T>(w0, d0));
      v128.store(C, v128.mul<T>(w1, d1), 32);
      v128.store(C, v128.mul<T>(w2, d2), 64);
      v128.store(C, v128.mul<T>(w3, d3), 96);
      half += 16;
    } while (half < COLUMN);
    i += rows;
    tile += i * COLUMN;
  }
}

/**
 * Factors one block of `block` rows. It follows the blocks above as they finish, so several can be under way at
 * once. At a bad pivot it lowers the count of rows at `scratch`, which stops those below.
 *
 * In float32 it first rounds its rows from S·A·S, so that they are in cache, and no row is rounded in vain.
 */
export function factorBlock<T extends number>(
  task: usize,
  L: usize,
  n: usize,
  inverseDiagonal: usize,
  scratch: usize,
  block: usize,
  A: usize,
  S: usize,
): void {
  const rows = panelRows<T>();
  const padded = blockCount(n, rows) * rows;
  const W = ownScratch(scratch + TILE, block * padded * sizeof<T>());
  const first = task * block;
  const last = min(first + block, padded);
  const stride = last * COLUMN;
  if (load<usize>(scratch) < first) return;
  if (sizeof<T>() === 4) roundToSingle(L, A, n, S, first, last);
  for (let j: usize = 0, ready: usize = 0; j < last; j += 4) {
    if (j === ready && j < first) {
      ready = awaitFinished(j / block + 1) * block;
      if (load<usize>(scratch) < first) return;
    }
    const Lj = rowStart<T>(L, j);
    const at = j * COLUMN;
    const inverses = inverseDiagonal + j * sizeof<T>();
    // All products come before any finishing, whose long chains of latency can then overlap.
    for (let i = max(first, j - (j % rows)); i < last; i += rows) {
      subtractProductIn<T>(rowStart<T>(L, i) + at, W + ((i - first) / rows) * stride, Lj, j);
    }
    if (j >= first) {
      const positive = factorTile<T>(Lj + at, inverses, sizeof<T>() === 4 ? <T>SMALLEST_SINGLE_PIVOT : <T>TINY_PIVOT);
      if (positive < 4) {
        store<usize>(scratch, j + positive);
        return;
      }
    }
    const below = max(first, j + 4);
    finishStrip<T>(L, below, last, j, W + ((below - first) / rows) * stride + at, stride, inverses);
  }
}

/**
 * LDLᵀ in place without pivoting, `blockRows` rows at a time from the top. Each tile is written
 * once, after a single long product. Returns the number of positive pivots before the first bad
 * one; that leading block is fully factored. W is scratch for a tile, and `blockRows` rows for each thread.
 */
export function factorDefinite(
  L: Address,
  n: usize,
  inverseDiagonal: Address,
  inverseCoupling: Address,
  permutation: Address,
  W: Address,
  blockRows: usize,
): usize {
  for (let i: usize = 0; i < panelCount(n) * COLUMN; i += 16) v128.store(inverseCoupling + i, f64x2.splat(0));
  fillIdentityPermutation(permutation, n);
  store<usize>(W, n);
  share<SymmetricTasks>(Task.FactorBlock, blockCount(n, blockRows), L, n, inverseDiagonal, W, blockRows);
  return min(load<usize>(W), n);
}

/** The same in float32, for S·A·S with a unit diagonal, where S is a padded vector. It leaves A as it is. */
export function factorSingle(
  L: Address,
  n: usize,
  inverseDiagonal: Address,
  A: Address,
  S: Address,
  W: Address,
  blockRows: usize,
): usize {
  store<usize>(W, n);
  share<SymmetricTasks>(Task.FactorSingleBlock, blockCount(n, blockRows), L, n, inverseDiagonal, W, blockRows, A, S);
  return min(load<usize>(W), n);
}
