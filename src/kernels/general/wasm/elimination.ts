// See ../elimination.ts.

import { type Arenas, copyOut } from '../../runtime/arena.js';
import { BLOCK_COLUMNS, stagedRows } from '../../runtime/blocking.js';
import { layOut } from '../../runtime/declaration.js';
import { panelStride } from '../../runtime/layout.js';
import { GENERAL } from './kernels.js';

export function wasmInvert(arenas: Arenas, A: Float64Array, n: number, diagonalWeight: number): Float64Array | null {
  const call = layOut(GENERAL.plans.invertGeneral, {
    n,
    diagonalWeight,
    stride: panelStride(n),
    blockColumns: BLOCK_COLUMNS,
  });
  const arena = arenas.claim(call.end);
  arena.f64.set(A, call.A);
  arena.expected = n * n;
  return arena.kernelsOf(GENERAL).invertGeneral(call) ? copyOut(arena, call.A, n * n) : null;
}

export function wasmMultiplyAndMeasure(arenas: Arenas, out: Float64Array, M: Float64Array, x: Float64Array): number {
  const n = x.length;
  const batch = stagedRows(n);
  const arena = arenas.claim((2 + batch) * n);
  const { f64 } = arena;
  const kernels = arena.kernelsOf(GENERAL);
  f64.set(x);
  let norm = 0;
  for (let first = 0; first < n; first += batch) {
    const count = Math.min(batch, n - first);
    f64.set(count === n ? M : M.subarray(first * n, (first + count) * n), 2 * n);
    norm = Math.max(norm, kernels.multiplyAndMeasure({ out: n + first, M: 2 * n, count, n, x: 0 }));
  }
  for (let i = 0; i < n; i++) out[i] = f64[n + i];
  return norm;
}
