// Cyclic Jacobi, two-sided for eigenvectors and one-sided for the SVD (Hestenes, 1958). Each row of M is a column of A,
// a vector, and its value.
import { Reused } from '../../../pool.js';
import { TIE } from '../../spectral/signs.js';
import { isInSafeRange, isNearlySymmetric } from './limits.js';

/** It converges quadratically, in about five sweeps. */
const MOST_SWEEPS = 16;
/** A square below this is near underflow, and far below the rounding of ordinary numbers. */
const FLOOR = 1e-280;
/** A singular value below this fraction of the largest may be rounding, and does not fix its left vector. */
const LEAST_SINGULAR_SHARE = 64 * Number.EPSILON;

/** A = V·diag(values)·Vᵀ, or with a U, A = U·diag(values)·V. All are row-major. */
export interface Spectra {
  readonly values: Float64Array;
  readonly V: Float64Array;
  readonly U: Float64Array | undefined;
}

const rows = /* @__PURE__ */ new Reused();

function load(M: Float64Array, A: Float64Array, at: number, n: number, isSvd: boolean): boolean {
  for (let i = 0, row = 0; i < n; i++, row += 2 * n + 1) {
    for (let j = 0; j < n; j++) {
      const value = A[at + (isSvd || j > i ? j * n + i : i * n + j)];
      if (!isInSafeRange(value)) return false;
      M[row + j] = value;
      M[row + n + j] = i === j ? 1 : 0;
    }
  }
  return isSvd || isNearlySymmetric(A, at, n);
}

function dot(M: Float64Array, a: number, b: number, n: number): number {
  let sum = 0;
  for (let j = 0; j < n; j++) sum += M[a + j] * M[b + j];
  return sum;
}

/** Makes [[α, γ], [γ, β]] of each two rows diagonal in turn. Returns whether any was not. */
function sweep(M: Float64Array, n: number, isSvd: boolean): boolean {
  const stride = 2 * n + 1;
  const rounding = n * Number.EPSILON * Number.EPSILON;
  let hasRotated = false;
  // In this order one rotation seldom waits for the last: for each `mask`, no two share a row.
  for (let mask = 1; mask < 2 * n - 2; mask++) {
    for (let p = 0; p < n; p++) {
      const q = p ^ mask;
      if (q < p || q >= n) continue;
      const upper = p * stride;
      const lower = q * stride;
      const alpha = isSvd ? dot(M, upper, upper, n) : M[upper + p];
      const beta = isSvd ? dot(M, lower, lower, n) : M[lower + q];
      const gamma = isSvd ? dot(M, upper, lower, n) : M[upper + q];
      if (!(gamma * gamma > rounding * Math.abs(alpha * beta) + FLOOR)) continue;
      hasRotated = true;
      // Two sides of a right triangle that has the rotation's angle.
      const gap = (beta - alpha) * 0.5;
      const adjacent = Math.abs(gap) + Math.sqrt(gap * gap + gamma * gamma);
      const opposite = gap < 0 ? -gamma : gamma;
      const scale = 1 / Math.sqrt(adjacent * adjacent + opposite * opposite);
      const c = adjacent * scale;
      const s = opposite * scale;
      for (let j = 0; j < 2 * n; j++) {
        const a = M[upper + j];
        const b = M[lower + j];
        M[upper + j] = c * a - s * b;
        M[lower + j] = c * b + s * a;
      }
      if (isSvd) continue;
      for (let j = 0, row = 0; j < n; j++, row += stride) {
        M[row + p] = M[upper + j];
        M[row + q] = M[lower + j];
      }
      const change = (opposite / adjacent) * gamma;
      M[upper + p] = alpha - change;
      M[lower + q] = beta + change;
      M[upper + q] = M[lower + p] = 0;
    }
  }
  return hasRotated;
}

/** The place of row i once the values are sorted. Equal ones keep their order. */
function placeOf(M: Float64Array, n: number, i: number, isDescending: boolean): number {
  const stride = 2 * n + 1;
  const own = M[i * stride + 2 * n];
  let place = 0;
  for (let j = 0; j < n; j++) {
    const other = M[j * stride + 2 * n];
    if (other === own ? j < i : other > own === isDescending) place++;
  }
  return place;
}

/** As `leadingSigns`, for the vector from `at` on. */
function leadingSign(M: Float64Array, at: number, n: number): number {
  let largest = 0;
  let leader = 0;
  for (let j = n - 1; j >= 0; j--) {
    const size = Math.abs(M[at + j]);
    if (size > largest) largest = size;
    if (size >= TIE * largest) leader = M[at + j];
  }
  return leader < 0 ? -1 : 1;
}

/**
 * Decomposes the matrix with this index in A, and writes it at that index. Returns false if it is out of range or the
 * sweeps do not converge. An SVD also needs clearly full rank, and an eigenproblem needs symmetry.
 */
export function diagonalizeSmall({ values, V, U }: Spectra, A: Float64Array, n: number, index: number): boolean {
  const isSvd = U !== undefined;
  const stride = 2 * n + 1;
  const start = index * n * n;
  const M = rows.exactly(n * stride);
  if (!load(M, A, start, n, isSvd)) return false;
  for (let sweeps = 1; sweep(M, n, isSvd); sweeps++) if (sweeps === MOST_SWEEPS) return false;
  for (let i = 0, row = 0; i < n; i++, row += stride)
    M[row + 2 * n] = isSvd ? Math.sqrt(dot(M, row, row, n)) : M[row + i];
  for (let i = 0, row = 0; i < n; i++, row += stride) {
    const place = placeOf(M, n, i, isSvd);
    const value = M[row + 2 * n];
    const sign = leadingSign(M, row + n, n);
    // Adding 0 leaves no −0.
    values[index * n + place] = value + 0;
    for (let j = 0; j < n; j++) V[start + (isSvd ? place * n + j : j * n + place)] = M[row + n + j] * sign + 0;
    for (let j = 0; U && j < n; j++) U[start + j * n + place] = M[row + j] * (sign / value) + 0;
  }
  return !isSvd || values[index * n + n - 1] > LEAST_SINGULAR_SHARE * values[index * n];
}
