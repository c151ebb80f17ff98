import { Reused } from '../../../pool.js';
import { makeReflection, reflect } from '../../general/ts/reflection.js';
import { isInSafeRange, LARGEST_SQUARES, LEAST_VOLUME } from './limits.js';

const stacked = /* @__PURE__ */ new Reused();

/**
 * The X that minimises ‖A·X − B‖, by QR. Returns false, with X as it was, unless A clearly has full rank and all is in
 * range.
 */
export function solveSmallTall(X: Float64Array, A: Float64Array, B: Float64Array, n: number, columns: number): boolean {
  const m = A.length / n;
  // A and then B, column after column.
  const M = stacked.exactly(m * (n + columns));
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) M[j * m + i] = A[i * n + j];
    for (let j = 0; j < columns; j++) {
      if (!isInSafeRange(B[i * columns + j])) return false;
      M[(n + j) * m + i] = B[i * columns + j];
    }
  }
  let squaredVolume = 1;
  for (let j = 0, head = 0; j < n; j++, head += m + 1) {
    reflect(M, head + m, m, M, head, m - j, makeReflection(M, head, head + m - j));
    let squares = 0;
    for (let at = head - j; at <= head; at++) squares += M[at] * M[at];
    if (!(squares > 1 / LARGEST_SQUARES && squares < LARGEST_SQUARES)) return false;
    squaredVolume *= (M[head] * M[head]) / squares;
  }
  if (!(squaredVolume > LEAST_VOLUME * LEAST_VOLUME)) return false;
  for (let column = 0; column < columns; column++) {
    for (let i = n - 1; i >= 0; i--) {
      let sum = M[(n + column) * m + i];
      for (let j = i + 1; j < n; j++) sum -= M[j * m + i] * X[j * columns + column];
      X[i * columns + column] = sum / M[i * m + i] + 0;
    }
  }
  return true;
}
