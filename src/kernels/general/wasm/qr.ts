import type { Arenas } from '../../runtime/arena.js';
import { BLOCK_COLUMNS, BLOCK_ROWS } from '../../runtime/blocking.js';
import type { GeneralSignatures } from '../../runtime/calls.generated.js';
import { columnStart, packRows } from '../../runtime/column-panels.js';
import type { Layout } from '../../runtime/declaration.js';
import { layOut } from '../../runtime/declaration.js';
import { padded } from '../../runtime/layout.js';
import type { Strided } from '../../strided.js';
import { GENERAL } from './kernels.js';

/** The layout of a call that triangularizes n of `width` columns. */
export function layOutQr(
  stride: number,
  n: number,
  width: number,
  isKept: boolean,
): Layout<GeneralSignatures['triangularize']> {
  const blockColumns = Math.min(BLOCK_COLUMNS, padded(n));
  return layOut(GENERAL.plans.triangularize, {
    stride,
    panels: width / 4,
    n,
    blockColumns,
    groupColumns: BLOCK_ROWS,
    isKept: Number(isKept),
  });
}

/** See `triangularize`. `height` rows are held at a time. */
export function wasmTriangularize(
  arenas: Arenas,
  A: Strided,
  B: Strided,
  height: number,
  R: Float64Array,
  C: Float64Array,
): number {
  const n = A.columns;
  const k = B.columns;
  const depth = padded(height);
  const call = layOutQr(4 * depth, n, padded(n + k), false);
  const arena = arenas.claim(call.end);
  const { f64 } = arena;
  f64.fill(0, 0, call.V);
  let reflections = 0;
  for (let first = 0, kept = 0; first < A.rows; kept = n) {
    const count = Math.min(height - kept, A.rows - first);
    // Below the triangle, the last batch has left zeros in A's columns, so B's stale values there have no effect.
    packRows(f64, depth, 0, kept, A, first, count);
    packRows(f64, depth, n, kept, B, first, count);
    reflections += arena.kernelsOf(GENERAL).triangularize(call);
    first += count;
  }
  for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) R[i * n + j] = i > j ? 0 : f64[columnStart(j, depth) + 4 * i];
  for (let j = 0; j < k; j++) for (let i = 0; i < n; i++) C[i * k + j] = f64[columnStart(n + j, depth) + 4 * i];
  return reflections;
}
