// See ../elimination.ts.
import { type Arenas, copyOut } from '../../runtime/arena.js';
import { BLOCK_COLUMNS, stagedRows } from '../../runtime/blocking.js';
import { padded, panelStride, squareLength } from '../../runtime/layout.js';
import { GENERAL } from './kernels.js';
import { gaussJordanScratch } from './scratch.js';

export function wasmInvert(arenas: Arenas, A: Float64Array, n: number, diagonalWeight: number): Float64Array | null {
  const stride = panelStride(n);
  const panels = padded(n * n);
  const permutation = panels + squareLength(n);
  const scratch = permutation + padded(n);
  const arena = arenas.claim(scratch + gaussJordanScratch(n));
  arena.f64.set(A);
  arena.expected = n * n;
  const regular = arena
    .kernelsOf(GENERAL)
    .invertGeneral(0, n, diagonalWeight, panels * 8, stride * 8, permutation * 8, scratch * 8, BLOCK_COLUMNS);
  return regular ? copyOut(arena, 0, n * n) : null;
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
    norm = Math.max(norm, kernels.multiplyAndMeasure((n + first) * 8, 2 * n * 8, count, n, 0));
  }
  for (let i = 0; i < n; i++) out[i] = f64[n + i];
  return norm;
}
