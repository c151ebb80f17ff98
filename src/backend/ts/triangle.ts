// A symmetric matrix is its lower triangle, row after row.

/** Below this a pivot's reciprocal could overflow, so it counts as zero. */
export const TINY_PIVOT = 1e-300;

/** Where row i starts, which is also the length of a triangle of order i. */
export function rowStart(i: number): number {
  return (i * (i + 1)) >> 1;
}

export function swap(values: Float64Array | number[], a: number, b: number): void {
  const held = values[a];
  values[a] = values[b];
  values[b] = held;
}

/** max(so far, |a − b|), which stays NaN once it has been. */
export function widenAsymmetry(asymmetry: number, a: number, b: number): number {
  const difference = a - b;
  return difference === 0 ? asymmetry : Math.max(asymmetry, Math.abs(difference));
}
