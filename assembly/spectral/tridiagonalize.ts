// A = Q·T·Qᵀ by Householder reflections, a block at a time (Dongarra, Hammarling and Sorensen, 1989).
// Step k takes A to A − v·wᵀ − w·vᵀ, where w = A·v − ½·(vᵀ·A·v)·v.
import { Address, COLUMN, cell, get, panelCount, Span, set, TILE } from '../core/layout';
import { share } from '../core/scheduler';
import { addProduct, subtractFrom, sumPairs } from '../core/simd';
import { addSums, passTasks, pendingStride, projectOnPending, subtractPending, updatePending } from './pending';
import { SpectralTasks, Task } from './tasks';
import { blend, clearHead, clearVector, copyLane, copyStrided, dot, makeReflection } from './vectors';

/** y −= A·v, for what the tiles from `first` on of panel p of a symmetric A add, on both sides of the diagonal. */
function subtractBothWays(y: usize, Ap: usize, v: usize, first: usize, p: usize): void {
  subtractPending(y + p * COLUMN, Ap + p * TILE, 0, v + p * COLUMN, 8, 4, 0, 1);
  if (p === first) return;
  const ownTop = v128.load(v + p * COLUMN);
  const ownBottom = v128.load(v + p * COLUMN, 16);
  const end = Ap + p * TILE;
  let top = f64x2.splat(0);
  let bottom = top;
  let column = Ap + first * TILE;
  let from = v + first * COLUMN;
  let to = y + first * COLUMN;
  do {
    const topEven = v128.load(column);
    const bottomEven = v128.load(column, 16);
    const topOdd = v128.load(column, 32);
    const bottomOdd = v128.load(column, 48);
    const even = v128.load64_splat(from);
    const odd = v128.load64_splat(from, 8);
    top = f64x2.add(top, addProduct(f64x2.mul(topEven, even), topOdd, odd));
    bottom = f64x2.add(bottom, addProduct(f64x2.mul(bottomEven, even), bottomOdd, odd));
    const ofEven = addProduct(f64x2.mul(topEven, ownTop), bottomEven, ownBottom);
    const ofOdd = addProduct(f64x2.mul(topOdd, ownTop), bottomOdd, ownBottom);
    subtractFrom(to, sumPairs(ofEven, ofOdd));
    column += 2 * COLUMN;
    from += 16;
    to += 16;
  } while (column !== end);
  subtractFrom(y + p * COLUMN, top);
  subtractFrom(y + p * COLUMN + 16, bottom);
}

/** Where a task's panels start, so that all have about the same part of the triangle. */
function firstPanelOf(task: usize, tasks: usize, first: usize, panels: usize): usize {
  return first + <usize>(<f64>(panels - first) * sqrt(<f64>task / <f64>tasks));
}

/** One task's part of −A·v in step k. Every other pass runs backwards, to start with what is still in cache. */
export function passOverRows(
  task: usize,
  A: usize,
  stride: usize,
  panels: usize,
  k: usize,
  v: usize,
  sums: usize,
  tasks: usize,
): void {
  const first = (k + 1) >> 2;
  const part = k & 1 ? tasks - 1 - task : task;
  const from = firstPanelOf(part, tasks, first, panels);
  const to = firstPanelOf(part + 1, tasks, first, panels);
  const y = sums + part * panels * COLUMN;
  clearVector(y, k >> 2, panels);
  for (let i = from; i < to; i++) {
    const p = k & 1 ? from + to - 1 - i : i;
    subtractBothWays(y, A + p * stride, v, first, p);
  }
}

/**
 * Writes the diagonal of T to d, and the entries beside it to e. A has panels of rows, of which the tiles on and below
 * the diagonal are read. The v of step k replaces row k. `scratch` holds P and Q for `block` steps, and the vectors.
 */
export function tridiagonalize(
  A: Address,
  stride: Span,
  n: usize,
  d: Address,
  e: Address,
  scratch: Address,
  block: usize,
): void {
  const panels = panelCount(n);
  const step = pendingStride(2 * block);
  const P = scratch;
  const Q = P + panels * step;
  const t = Q + panels * step;
  const v = t + 2 * block * 8;
  // The last step looks one entry past v.
  const w = v + (panels + 1) * COLUMN;
  set(v, panels * 4, 0);
  for (let k: usize = 0; k < n; k++) {
    const first = k >> 2;
    const depth = (k % block) * 2;
    copyStrided(v, COLUMN, A + k * COLUMN, stride, first, panels);
    subtractPending(v, P, step, cell(Q, step, k, 0), COLUMN, depth, first, panels);
    set(d, k, get(v, k));
    makeReflection(v, k + 1, first, panels, e + k * 8);

    const tasks = passTasks(((panels - first) * (panels - first)) / 2);
    share<SpectralTasks>(Task.PassOverRows, tasks, A, stride, panels, k, v, w, tasks);
    addSums(w, panels * COLUMN, tasks, first, panels);
    projectOnPending(t, Q, step, v, depth, first, panels);
    subtractPending(w, P, step, t, 8, depth, first, panels);
    clearHead(w, first, k + 1);
    blend(w, -1, v, dot(v, w, first, panels) / 2, first, panels);

    copyLane(cell(A, stride, k, 0), COLUMN, v, 8, k + 1, panels * 4);
    copyStrided(P + depth * COLUMN, step, v, COLUMN, first, panels);
    copyStrided(Q + depth * COLUMN, step, w, COLUMN, first, panels);
    copyStrided(P + (depth + 1) * COLUMN, step, w, COLUMN, first, panels);
    copyStrided(Q + (depth + 1) * COLUMN, step, v, COLUMN, first, panels);
    if (depth + 2 === 2 * block) updatePending(A, stride, panels, panels, P, Q, 2 * block, first + 1, true);
  }
}
