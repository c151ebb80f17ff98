// A = Q·B·Pᵀ by Householder reflections from both sides, a block at a time. A panel is four columns of A.
// Step k takes A to A − u·yᵀ − x·vᵀ, where y = Aᵀ·u and x = (A − u·yᵀ)·v. L gathers u and x, and R gathers y and v.
//
// Four entries of y give the same four of the updated row k, and v is a multiple of that row except in its first entry.
// So one pass multiplies each panel by both u and that row, while it is in cache (Howell and others, 2008).
import { Address, COLUMN, cell, get, panelCount, Span, set } from '../core/layout';
import { share } from '../core/scheduler';
import { addProduct, copyColumn, subtractFrom, sumPairs } from '../core/simd';
import { scaleColumn } from '../core/tile';
import { addSums, passTasks, pendingStride, projectOnPending, subtractPending, updatePending } from './pending';
import { SpectralTasks, Task } from './tasks';
import { blend, clearHead, clearVector, copyLane, copyStrided, makeReflection } from './vectors';

/** Where the parts of the scratch are. Tasks take too few arguments for them all, so it starts with this. */
@unmanaged
class Parts {
  L!: usize;
  R!: usize;
  /** From one panel of L or R to the next. */
  step!: usize;
  u!: usize;
  v!: usize;
  y!: usize;
  /** A product of Lᵀ or Rᵀ with a vector. */
  t!: usize;
  /** The column of A after the one that the step clears. */
  next!: usize;
  /** One vector for each task. */
  sums!: usize;
}

function layOut(scratch: usize, tiles: usize, panels: usize, block: usize): Parts {
  const parts = changetype<Parts>(scratch);
  parts.step = pendingStride(2 * block);
  parts.L = scratch + 2 * COLUMN;
  parts.R = parts.L + tiles * parts.step;
  parts.t = parts.R + panels * parts.step;
  parts.v = parts.t + 2 * block * 8;
  parts.y = parts.v + panels * COLUMN;
  parts.u = parts.y + panels * COLUMN;
  parts.next = parts.u + tiles * COLUMN;
  parts.sums = parts.next + tiles * COLUMN;
  return parts;
}

/** z −= Ap·r, for the four columns of a panel, in the rows from tile `first` to tile `last`. */
function subtractColumns(z: usize, Ap: usize, r: usize, first: usize, last: usize): void {
  const left = v128.load(r);
  const right = v128.load(r, 16);
  const end = z + last * COLUMN;
  z += first * COLUMN;
  Ap += first * 4 * COLUMN;
  do {
    const a = addProduct(f64x2.mul(v128.load(Ap), left), v128.load(Ap, 16), right);
    const b = addProduct(f64x2.mul(v128.load(Ap, 32), left), v128.load(Ap, 48), right);
    const c = addProduct(f64x2.mul(v128.load(Ap, 64), left), v128.load(Ap, 80), right);
    const d = addProduct(f64x2.mul(v128.load(Ap, 96), left), v128.load(Ap, 112), right);
    subtractFrom(z, sumPairs(a, b));
    subtractFrom(z + 16, sumPairs(c, d));
    Ap += 4 * COLUMN;
    z += COLUMN;
  } while (z !== end);
}

/**
 * One task's panels in step k: it puts y in R and row k in v, and sums −A·v. Every other pass runs backwards, to
 * start with what is still in cache.
 */
export function passOverColumns(
  task: usize,
  A: usize,
  stride: usize,
  tiles: usize,
  panels: usize,
  k: usize,
  depth: usize,
  scratch: usize,
  tasks: usize,
): void {
  const parts = changetype<Parts>(scratch);
  const first = k >> 2;
  const part = k & 1 ? tasks - 1 - task : task;
  const from = first + ((panels - first) * part) / tasks;
  const to = first + ((panels - first) * (part + 1)) / tasks;
  const z = parts.sums + part * tiles * COLUMN;
  const R = parts.R;
  const step = parts.step;
  const v = parts.v;
  const y = parts.y;
  clearVector(z, first, tiles);
  for (let i = from; i < to; i++) {
    const p = k & 1 ? from + to - 1 - i : i;
    const yInR = R + p * step + depth * COLUMN;
    clearVector(y, p, p + 1);
    subtractPending(y, A + first * 4 * COLUMN, stride, parts.u + first * COLUMN, 8, (tiles - first) * 4, p, p + 1);
    subtractPending(y, R, step, parts.t, 8, depth, p, p + 1);
    clearHead(y, p, k + 1);
    scaleColumn(yInR, y + p * COLUMN, -1);
    clearVector(yInR, 1, 2);
    copyColumn(v + p * COLUMN, A + p * stride + k * COLUMN);
    subtractPending(v, R, step, cell(parts.L, step, k, 0), COLUMN, depth + 2, p, p + 1);
    clearHead(v, p, k + 1);
    subtractColumns(z, A + p * stride, v + p * COLUMN, first, tiles);
  }
}

/**
 * Writes the diagonal of B to d, and the entries right of it to e, for m ≥ n. The u of step k replaces column k of A,
 * and its v the rest of row k. `scratch` holds L and R for `block` steps, and the vectors.
 */
export function bidiagonalize(
  A: Address,
  stride: Span,
  m: usize,
  n: usize,
  d: Address,
  e: Address,
  scratch: Address,
  block: usize,
): void {
  const tiles = panelCount(m);
  const panels = panelCount(n);
  const parts = layOut(scratch, tiles, panels, block);
  const L = parts.L;
  const R = parts.R;
  const step = parts.step;
  const u = parts.u;
  const v = parts.v;
  const x = parts.sums;
  for (let k: usize = 0; k < n; k++) {
    const first = k >> 2;
    const depth = (k % block) * 2;
    copyLane(u, 8, cell(A, stride, k, 0), COLUMN, k, tiles * 4);
    subtractPending(u, L, step, cell(R, step, k, 0), COLUMN, depth, first, tiles);
    makeReflection(u, k, first, tiles, d + k * 8);
    copyLane(cell(A, stride, k, 0), COLUMN, u, 8, k, tiles * 4);
    copyStrided(L + depth * COLUMN, step, u, COLUMN, first, tiles);
    // Columns go in pairs, so u stands in for x, whose partner in R is zero until both are known.
    copyStrided(L + (depth + 1) * COLUMN, step, u, COLUMN, first, tiles);
    projectOnPending(parts.t, L, step, u, depth, first, tiles);

    const tasks = passTasks((panels - first) * (tiles - first));
    share<SpectralTasks>(Task.PassOverColumns, tasks, A, stride, tiles, panels, k, depth, scratch, tasks);
    if (k + 1 === n) break;
    addSums(x, tiles * COLUMN, tasks, first, tiles);
    const c = makeReflection(v, k + 1, first, panels, e + k * 8);
    copyLane(parts.next, 8, cell(A, stride, k + 1, 0), COLUMN, first * 4, tiles * 4);
    blend(x, c, parts.next, c * get(e, k), first, tiles);
    projectOnPending(parts.t, R, step, v, depth + 2, first, panels);
    subtractPending(x, L, step, parts.t, 8, depth + 2, first, tiles);
    clearHead(x, first, k + 1);
    blend(x, -1, x, 0, first, tiles);

    copyStrided(L + (depth + 1) * COLUMN, step, x, COLUMN, first, tiles);
    copyStrided(R + (depth + 1) * COLUMN, step, v, COLUMN, first, panels);
    for (let j = k + 1; j < first * 4 + 4; j++) store<f64>(cell(A, stride, j, k), get(v, j));
    if (first + 1 < panels) copyStrided(A + k * COLUMN, stride, v, COLUMN, first + 1, panels);
    if (depth + 2 === 2 * block) updatePending(A, stride, panels, tiles, R, L, 2 * block, first + 1, false);
  }
  set(e, n - 1, 0);
}
