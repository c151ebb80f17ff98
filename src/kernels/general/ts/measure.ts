/** See `multiplyAndMeasure`. */
export function tsMultiplyAndMeasure(out: Float64Array, M: Float64Array, x: Float64Array): number {
  const n = out.length;
  let norm = 0;
  // Two rows at a time give the adder four independent sums.
  for (let i = 0; i < n; i += 2) {
    const next = Math.min(i + 1, n - 1);
    let upper = 0;
    let lower = 0;
    let upperSize = 0;
    let lowerSize = 0;
    for (let j = 0, a = i * n, b = next * n; j < n; j++) {
      const above = M[a + j];
      const below = M[b + j];
      upper += above * x[j];
      lower += below * x[j];
      upperSize += Math.abs(above);
      lowerSize += Math.abs(below);
    }
    out[i] = upper;
    out[next] = lower;
    norm = Math.max(norm, upperSize, lowerSize);
  }
  return norm;
}
