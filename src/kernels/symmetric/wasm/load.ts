import type { Arena } from '../../runtime/arena.js';
import { stagedRows } from '../../runtime/blocking.js';
import { SYMMETRIC } from './kernels.js';

/** Packs A at `at`, a few rows at a time so that the arena never holds it twice. Returns its asymmetry. */
export function loadSymmetric(arena: Arena, at: number, A: Float64Array, n: number, scratch: number): number {
  const rows = stagedRows(n);
  let asymmetry = 0;
  for (let first = 0; first < n; first += rows) {
    const count = Math.min(rows, n - first);
    arena.f64.set(count === n ? A : A.subarray(first * n, (first + count) * n), scratch);
    asymmetry = Math.max(
      asymmetry,
      arena.kernelsOf(SYMMETRIC).packSymmetric({ A: at, n, rows: scratch, first, count }),
    );
  }
  return asymmetry;
}
