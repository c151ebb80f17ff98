// Products of a vector with a matrix that is stored column after column. Four columns at a time share their loads of
// the vector, and their sums need not wait for each other.

/** out += factor·A·x */
export function addColumns(A: Float64Array, factor: number, x: Float64Array, out: Float64Array): void {
  const m = out.length;
  let i = 0;
  for (; i + 3 < x.length; i += 4) {
    const [a, b, c, d] = [factor * x[i], factor * x[i + 1], factor * x[i + 2], factor * x[i + 3]];
    for (let k = 0, at = i * m; k < m; k++, at++)
      out[k] = out[k] + A[at] * a + A[at + m] * b + A[at + 2 * m] * c + A[at + 3 * m] * d;
  }
  for (; i < x.length; i++) for (let k = 0, a = factor * x[i]; k < m; k++) out[k] += A[i * m + k] * a;
}

/** out = |A|·x */
export function multiplyColumnMagnitudes(A: Float64Array, x: Float64Array, out: Float64Array): void {
  const m = out.length;
  out.fill(0);
  let i = 0;
  for (; i + 3 < x.length; i += 4) {
    const [a, b, c, d] = [x[i], x[i + 1], x[i + 2], x[i + 3]];
    for (let k = 0, at = i * m; k < m; k++, at++)
      out[k] +=
        Math.abs(A[at]) * a + Math.abs(A[at + m]) * b + Math.abs(A[at + 2 * m]) * c + Math.abs(A[at + 3 * m]) * d;
  }
  for (; i < x.length; i++) for (let k = 0; k < m; k++) out[k] += Math.abs(A[i * m + k]) * x[i];
}

/** out = Aᵀ·y */
export function multiplyColumnsTransposed(A: Float64Array, y: Float64Array, out: Float64Array): void {
  const [m, last] = [y.length, out.length - 1];
  for (let i = 0; i <= last; i += 4) {
    // Past the last column, they repeat it.
    const [b, c, d] = [Math.min(i + 1, last), Math.min(i + 2, last), Math.min(i + 3, last)];
    let [sumA, sumB, sumC, sumD] = [0, 0, 0, 0];
    for (let k = 0; k < m; k++) {
      const value = y[k];
      sumA += A[i * m + k] * value;
      sumB += A[b * m + k] * value;
      sumC += A[c * m + k] * value;
      sumD += A[d * m + k] * value;
    }
    out[i] = sumA;
    out[b] = sumB;
    out[c] = sumC;
    out[d] = sumD;
  }
}
