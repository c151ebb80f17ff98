/**
 * L·D·Lᵀ in place, without pivoting, of a small row-major matrix whose first `half` pivots should be positive
 * and whose other `half` negative. It reads the lower triangle. Returns whether the signs came out so.
 */
export function factorQuasiDefinite(K: Float64Array, half: number): boolean {
  const n = 2 * half;
  for (let i = 0; i < n; i++) {
    const row = i * n;
    let pivot = K[row + i];
    for (let j = 0; j < i; j++) {
      let sum = K[row + j];
      for (let k = 0; k < j; k++) sum -= K[row + k] * K[j * n + k];
      K[row + j] = sum;
    }
    for (let j = 0; j < i; j++) {
      const multiplier = K[row + j] / K[j * n + j];
      pivot -= multiplier * K[row + j];
      K[row + j] = multiplier;
    }
    K[row + i] = pivot;
    if (!((i < half ? pivot : -pivot) > 0 && Number.isFinite(pivot))) return false;
  }
  return true;
}

/** Replaces b by K⁻¹·b. */
export function solveQuasiDefinite(K: Float64Array, half: number, b: Float64Array): void {
  const n = 2 * half;
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) b[i] -= K[i * n + j] * b[j];
  for (let i = 0; i < n; i++) b[i] /= K[i * n + i];
  for (let i = n - 1; i > 0; i--) for (let j = 0; j < i; j++) b[j] -= K[i * n + j] * b[i];
}
