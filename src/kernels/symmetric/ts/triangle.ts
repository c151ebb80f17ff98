// A symmetric matrix is its lower triangle, row after row.

/** Where row i starts, which is also the length of a triangle of order i. */
export function rowStart(i: number): number {
  return (i * (i + 1)) >> 1;
}

export function swap(values: Float64Array | number[], a: number, b: number): void {
  const held = values[a];
  values[a] = values[b];
  values[b] = held;
}

/**
 * Copies the lower triangle of a row-major matrix. Returns the largest |aᵢⱼ − aⱼᵢ|, which is not finite if an entry is
 * not.
 */
export function copyLower(A: Float64Array, n: number, L: Float64Array): number {
  let asymmetry = 0;
  for (let i = 0, next = 0; i < n; i++) {
    for (let j = 0, inRow = i * n, inColumn = i; j <= i; j++, inColumn += n) {
      const entry = A[inRow + j];
      L[next++] = entry;
      const difference = entry - A[inColumn];
      if (difference !== 0) asymmetry = Math.max(asymmetry, Math.abs(difference));
    }
  }
  return asymmetry;
}
