// Gaussian elimination with scaled partial pivoting, which the units of the rows do not affect.
import { Reused } from '../../../pool.js';
import { isInSafeRange, isNearlySymmetric, LARGEST_SQUARES, LEAST_VOLUME } from './limits.js';

/** A row of U this many times longer than its row of A has cost a digit. */
const MOST_GROWTH = 8;

const rows = /* @__PURE__ */ new Reused();

/** Row i of M holds row i of A, row i of B, and 1 / ‖row i of A‖². Returns whether all is in range. */
function load(M: Float64Array, A: Float64Array, B: Float64Array, n: number, columns: number, index: number): boolean {
  for (let i = 0, to = 0, a = index * n * n, b = index * n * columns; i < n; i++) {
    let squares = 0;
    for (let j = 0; j < n; j++) {
      const value = A[a++];
      M[to++] = value;
      squares += value * value;
    }
    if (!(squares > 1 / LARGEST_SQUARES && squares < LARGEST_SQUARES)) return false;
    for (let j = 0; j < columns; j++) {
      if (!isInSafeRange(B[b])) return false;
      M[to++] = B[b++];
    }
    for (let j = 0; columns === 0 && j < n; j++) M[to++] = i === j ? 1 : 0;
    M[to++] = 1 / squares;
  }
  return true;
}

/** Makes A upper triangular. Returns whether growth was small and A is clearly nonsingular. */
function eliminate(M: Float64Array, n: number, stride: number): boolean {
  let squaredVolume = 1;
  for (let k = 0, head = 0; k < n; k++, head += stride + 1) {
    const toWeight = stride - k - 1;
    let best = M[head] * M[head] * M[head + toWeight];
    let where = head;
    for (let row = head + stride; row < M.length; row += stride) {
      const size = M[row] * M[row] * M[row + toWeight];
      if (size > best) {
        best = size;
        where = row;
      }
    }
    for (let j = 0; where !== head && j <= toWeight; j++) {
      const held = M[head + j];
      M[head + j] = M[where + j];
      M[where + j] = held;
    }
    let squares = 0;
    for (let at = head; at < head + n - k; at++) squares += M[at] * M[at];
    if (!(squares * M[head + toWeight] <= MOST_GROWTH * MOST_GROWTH)) return false;
    squaredVolume *= best;
    const pivot = M[head];
    for (let row = head + stride; row < M.length; row += stride) {
      const multiplier = M[row] / pivot;
      for (let j = 1; j < toWeight; j++) M[row + j] -= multiplier * M[head + j];
    }
  }
  return squaredVolume > LEAST_VOLUME * LEAST_VOLUME;
}

/**
 * X = A⁻¹·B, or with no `columns` X = A⁻¹, for the matrices with this index in their arrays. Returns false, with X as
 * it was, unless A is clearly nonsingular and all is in range. X may be A or B.
 */
export function solveSmall(
  X: Float64Array,
  A: Float64Array,
  B: Float64Array,
  n: number,
  columns: number,
  index: number,
): boolean {
  const width = columns || n;
  const stride = n + width + 1;
  const M = rows.exactly(n * stride);
  if (!load(M, A, B, n, columns, index) || !eliminate(M, n, stride)) return false;
  const isSymmetric = columns === 0 && isNearlySymmetric(A, index * n * n, n);
  const start = index * n * width;
  for (let i = n - 1; i >= 0; i--) {
    const row = i * stride;
    for (let column = 0; column < width; column++) {
      const at = start + i * width + column;
      let sum = M[row + n + column];
      for (let j = i + 1, known = at + width; j < n; j++, known += width) sum -= M[row + j] * X[known];
      X[at] = sum / M[row + i] + 0;
    }
  }
  for (let i = 1; isSymmetric && i < n; i++) for (let j = 0; j < i; j++) X[start + j * n + i] = X[start + i * n + j];
  return true;
}
