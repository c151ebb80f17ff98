// The panel layout of assembly/core/layout.ts, counted in numbers rather than bytes.
import type { Arena } from './arena.js';
import { PANEL_PADDING, stagedRows } from './blocking.js';

export const TILE_LENGTH = 16;

export function padded(n: number): number {
  return (n + 3) & ~3;
}

export function triangleLength(n: number): number {
  return (padded(n) * (padded(n) + 4)) / 2;
}

/** From one panel of whole tiles to the next, with the padding that keeps them in different cache sets. */
export function panelStride(depth: number): number {
  return 4 * (padded(depth) + PANEL_PADDING);
}

/** A square matrix, as panels that are `panelStride` apart. */
export function squareLength(n: number): number {
  return (padded(n) / 4) * panelStride(n);
}

/** A panel of float32 has eight rows. */
export function paddedSingle(n: number): number {
  return (n + 7) & ~7;
}

/** The room that a triangle of float32 takes, counted in float64 numbers. */
export function singleTriangleLength(n: number): number {
  return (paddedSingle(n) * (paddedSingle(n) + 8)) / 4;
}

/** Where entry (i, j), i ≥ j, of a symmetric matrix is. */
export function entryIndex(i: number, j: number): number {
  const p = i >> 2;
  return 8 * p * (p + 1) + 4 * j + (i & 3);
}

/** Packs A at `at`, a few rows at a time so that the arena never holds it twice. Returns its asymmetry. */
export function loadSymmetric(arena: Arena, at: number, A: Float64Array, n: number, scratch: number): number {
  const rows = stagedRows(n);
  let asymmetry = 0;
  for (let first = 0; first < n; first += rows) {
    const count = Math.min(rows, n - first);
    arena.f64.set(count === n ? A : A.subarray(first * n, (first + count) * n), scratch);
    asymmetry = Math.max(asymmetry, arena.kernels.packSymmetric(at * 8, n, scratch * 8, first, count));
  }
  return asymmetry;
}
