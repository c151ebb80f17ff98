// Seeded random matrices, and the measures that results are checked by. All are flat and row-major.

/** A seeded source of uniform numbers in (−1, 1). */
export function randomSource(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) + 0.5) / 2 ** 31;
  };
}

export function randomVector(length: number, seed: number): Float64Array {
  const random = randomSource(seed);
  return new Float64Array(length).map(random);
}

export function indefiniteMatrix(n: number, seed = 1): Float64Array {
  const A = randomVector(n * n, seed);
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) A[j * n + i] = A[i * n + j];
  return A;
}

/** The spectrum of the random part is within about ±1.2·√n, so the condition number is near 4. */
export function definiteMatrix(n: number, seed = 1): Float64Array {
  const A = indefiniteMatrix(n, seed);
  for (let i = 0; i < n; i++) A[i * n + i] += 2 * Math.sqrt(n);
  return A;
}

const REFLECTIONS = 8;

/** A dense symmetric matrix with these eigenvalues: a diagonal one under a few random reflections. */
export function matrixWithEigenvalues(eigenvalues: ArrayLike<number>, seed = 1): Float64Array {
  const n = eigenvalues.length;
  const A = new Float64Array(n * n);
  for (let i = 0; i < n; i++) A[i * n + i] = eigenvalues[i];
  for (let k = 0; k < REFLECTIONS; k++) {
    const direction = randomVector(n, seed * 1000 + k);
    const length = Math.sqrt(dot(direction, direction));
    const v = direction.map((entry) => entry / length);
    const Av = multiply(A, v);
    const along = dot(v, Av);
    const w = Av.map((entry, i) => 2 * (entry - along * v[i]));
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) A[i * n + j] -= v[i] * w[j] + w[i] * v[j];
  }
  return A;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function multiply(
  A: Float64Array,
  x: ArrayLike<number>,
  out = new Float64Array(A.length / x.length || 0),
): Float64Array {
  const n = x.length;
  for (let i = 0; i < out.length; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += A[i * n + j] * x[j];
    out[i] = sum;
  }
  return out;
}

export function toRows(A: Float64Array, columns = Math.sqrt(A.length)): number[][] {
  return Array.from({ length: A.length / columns }, (_, i) => Array.from(A.subarray(i * columns, (i + 1) * columns)));
}

export function largest(values: ArrayLike<number>): number {
  return Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** ‖A·x − b‖ / (‖A‖·‖x‖ + ‖b‖), in the maximum norm. */
export function backwardError(A: Float64Array, x: ArrayLike<number>, b: ArrayLike<number>): number {
  const n = x.length;
  const rowSums = Array.from(x, (_, i) =>
    A.subarray(i * n, i * n + n).reduce((sum, entry) => sum + Math.abs(entry), 0),
  );
  const residual = largest(multiply(A, x).map((entry, i) => entry - b[i]));
  return residual === 0 ? 0 : residual / (largest(rowSums) * largest(x) + largest(b));
}
