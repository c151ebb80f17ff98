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

/** The largest |aᵢⱼ − aⱼᵢ| of a row-major matrix; not finite if an entry is not. */
export function measureAsymmetry(A: Float64Array, n: number): number {
  let asymmetry = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const difference = A[i * n + j] - A[j * n + i];
      if (difference !== 0) asymmetry = Math.max(asymmetry, Math.abs(difference));
    }
  }
  return asymmetry;
}
