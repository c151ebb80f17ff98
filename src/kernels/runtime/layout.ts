import { PANEL_PADDING } from './blocking.js';

export const TILE_LENGTH = 16;

export function padded(n: number): number {
  return (n + 3) & ~3;
}

/** The index, in an arena's `i32`, of the integers that start at an address. */
export function integersAt(address: number): number {
  return 2 * address;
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
