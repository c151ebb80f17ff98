import type { Arenas } from '../../runtime/arena.js';
import { GRAM_ROWS } from '../../runtime/blocking.js';
import { layOut } from '../../runtime/declaration.js';
import { entryIndex } from '../../runtime/layout.js';
import { SYMMETRIC } from './kernels.js';

/** See `Backend.gram`. */
export function wasmGram(arenas: Arenas, J: Float64Array, m: number, n: number, out: Float64Array): void {
  const { G, J: staged, packed, end } = layOut(SYMMETRIC.plans.subtractGram, { n, count: GRAM_ROWS });
  const arena = arenas.claim(end);
  const { f64 } = arena;
  f64.fill(0, G, staged);
  for (let first = 0; first < m; first += GRAM_ROWS) {
    const count = Math.min(GRAM_ROWS, m - first);
    if (count === m) f64.set(J, staged);
    else for (let i = 0; i < n; i++) f64.set(J.subarray(i * m + first, i * m + first + count), staged + i * count);
    arena.kernelsOf(SYMMETRIC).subtractGram({ G, n, J: staged, count, packed });
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) out[i * n + j] = out[j * n + i] = 0 - f64[G + entryIndex(i, j)];
  }
}
