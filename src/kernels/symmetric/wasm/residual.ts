import type { Arenas } from '../../runtime/arena.js';
import { columnStart, packRows } from '../../runtime/column-panels.js';
import { padded, TILE_LENGTH } from '../../runtime/layout.js';
import { columnMajor, rowMajor } from '../../strided.js';
import { SYMMETRIC } from './kernels.js';

/** See `subtractProduct`. */
export function wasmSubtractProduct(
  arenas: Arenas,
  B: Float64Array,
  A: Float64Array,
  n: number,
  X: Float64Array,
  columns: number,
): void {
  const right = padded(n);
  const tile = n * (right + padded(columns));
  const arena = arenas.claim(tile + TILE_LENGTH);
  const { f64 } = arena;
  const kernels = arena.kernelsOf(SYMMETRIC);
  f64.fill(0, 0, tile);
  packRows(f64, n, 0, 0, columnMajor(A, n, n), 0, n);
  packRows(f64, n, right, 0, rowMajor(X, n, columns), 0, n);
  for (let top = 0; top < n; top += 4) {
    for (let left = 0; left < columns; left += 4) {
      f64.fill(0, tile, tile + TILE_LENGTH);
      kernels.subtractProduct({ C: tile, A: columnStart(top, n), B: columnStart(right + left, n), depth: n });
      for (let i = top; i < Math.min(top + 4, n); i++) {
        for (let j = left; j < Math.min(left + 4, columns); j++)
          B[i * columns + j] += f64[tile + 4 * (j & 3) + (i & 3)];
      }
    }
  }
}
