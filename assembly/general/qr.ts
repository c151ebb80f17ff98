// Blocked Householder QR. It works on M = Aᵀ, so a panel is four columns of A and its depth runs down A's rows.
import { Address, blockCount, COLUMN, get, panelCount, Span, set, TILE } from '../core/layout';
import { share } from '../core/scheduler';
import { addProduct } from '../core/simd';
import { clearTile } from '../core/whole-tile';
import { applyReflections, recordPanel } from './reflections';
import { GeneralTasks, Task } from './tasks';

/** The power of two that brings `size` near 1, so that no square overflows or vanishes. */
function normaliser(size: f64): f64 {
  return reinterpret<f64>(max<i64>(2046 - (reinterpret<i64>(size) >> 52), 1) << 52);
}

/** Clears column j of the panel C below row j by a reflection, whose v goes to column j of the panel V. */
function reflectColumn(C: usize, V: usize, bytes: usize, j: usize, largest: f64): f64 {
  const head = C + j * COLUMN;
  const end = C + bytes;
  const lane = j * 8;
  const scale = normaliser(max(largest, abs(get(head, j))));
  let squares: f64 = 0;
  let left = f64x2.splat(0);
  let right = left;
  for (let row = head + COLUMN; row < end; row += COLUMN) {
    const u = load<f64>(row + lane) * scale;
    squares += u * u;
    left = addProduct(left, f64x2.splat(u), v128.load(row));
    right = addProduct(right, f64x2.splat(u), v128.load(row, 16));
  }

  const alpha = get(head, j) * scale;
  const norm = copysign(sqrt(alpha * alpha + squares), alpha);
  // A column that is clear already is left as it is.
  const beta = squares === 0 ? 0 : 1 / (norm * (alpha + norm));
  const diagonal = squares === 0 ? get(head, j) : -norm / scale;
  const first = f64x2.splat(alpha + norm);
  left = f64x2.mul(addProduct(left, first, v128.load(head)), f64x2.splat(beta));
  right = f64x2.mul(addProduct(right, first, v128.load(head, 16)), f64x2.splat(beta));
  v128.store(head, f64x2.sub(v128.load(head), f64x2.mul(first, left)));
  v128.store(head, f64x2.sub(v128.load(head, 16), f64x2.mul(first, right)), 16);
  set(head, j, diagonal);

  const length = sqrt(beta);
  const toV = V - C + lane;
  store<f64>(head + toV, (alpha + norm) * length);
  let largestLeft = f64x2.splat(0);
  let largestRight = largestLeft;
  for (let row = head + COLUMN; row < end; row += COLUMN) {
    const u = load<f64>(row + lane) * scale;
    const newLeft = f64x2.sub(v128.load(row), f64x2.mul(f64x2.splat(u), left));
    const newRight = f64x2.sub(v128.load(row, 16), f64x2.mul(f64x2.splat(u), right));
    largestLeft = f64x2.pmax(largestLeft, f64x2.abs(newLeft));
    largestRight = f64x2.pmax(largestRight, f64x2.abs(newRight));
    v128.store(row, newLeft);
    v128.store(row, newRight, 16);
    store<f64>(row + lane, 0);
    store<f64>(row + toV, u * length);
  }
  if (j === 0) return f64x2.extract_lane(largestLeft, 1);
  return j === 1 ? f64x2.extract_lane(largestRight, 0) : f64x2.extract_lane(largestRight, 1);
}

/** Triangularises the first `count` columns of a panel. Each pass finds the largest entry of the next column. */
function reflectPanel(C: usize, V: usize, bytes: usize, count: usize): void {
  let largest = f64x2.splat(0);
  for (let row = C; row < C + bytes; row += COLUMN) largest = f64x2.pmax(largest, f64x2.abs(v128.load(row)));
  let next = f64x2.extract_lane(largest, 0);
  for (let j: usize = 0; j < count; j++) next = reflectColumn(C, V, bytes, j, next);
}

/** Applies the reflections of panels [first, last) to one task's `group` of the panels after them. */
export function reflectGroup(
  task: usize,
  M: usize,
  stride: usize,
  panels: usize,
  V: usize,
  block: usize,
  first: usize,
  last: usize,
  group: usize,
): void {
  const p = last + task * group;
  applyReflections(M, stride, first * TILE, V, block, last - first, p, min(p + group, panels), stride, false);
}

/**
 * Replaces A by Qᵀ·A, which is upper triangular in its first n columns. M has `panels` panels of `stride`
 * bytes, at least n rows deep. V is scratch for a block of b = `blockColumns` / 4 panels: 2b panels, a
 * triangle of b, and b tiles for each panel of M. `groupColumns` columns are updated together. If `isKept`,
 * `kept` has the shape of M, and gets each reflection's v from its diagonal tile down. Returns how many there were.
 */
export function triangularize(
  M: Address,
  stride: Span,
  panels: usize,
  n: usize,
  V: Address,
  blockColumns: usize,
  groupColumns: usize,
  kept: Address,
  isKept: bool,
): usize {
  const block = blockColumns / 4;
  let reflections: usize = 0;
  for (let first: usize = 0; first < panelCount(n); first += block) {
    const last = min(first + block, panelCount(n));
    const top = first * TILE;
    for (let q = first; q < last; q++) {
      const t = q - first;
      if (t > 0) applyReflections(M, stride, top, V, block, t, q, q + 1, stride, false);
      for (let at = top; at < stride; at += TILE) clearTile(V + t * stride + at);
      reflectPanel(M + q * stride + q * TILE, V + t * stride + q * TILE, stride - q * TILE, min(4, n - q * 4));
      const diagonal = V + t * stride + q * TILE;
      for (let j: usize = 0; j < 4; j++) reflections += <usize>(get(diagonal + j * COLUMN, j) !== 0);
      if (isKept) memory.copy(kept + q * stride + q * TILE, diagonal, stride - q * TILE);
      if (q + 1 < panels) recordPanel(V, stride, top, block, t, q * TILE);
    }
    const group = groupColumns / 4;
    share<GeneralTasks>(
      Task.ReflectGroup,
      blockCount(panels - last, group),
      M,
      stride,
      panels,
      V,
      block,
      first,
      last,
      group,
    );
  }
  return reflections;
}
