import { zeros } from '../../../pool.js';
import type { Strided } from '../../strided.js';
import { makeReflection, reflect } from './reflection.js';

/**
 * Replaces the first `rows` rows of a column-major M by Qᵀ·M, which is upper triangular in n columns. Counts the
 * reflections.
 */
function reduce(M: Float64Array, height: number, rows: number, n: number): number {
  let reflections = 0;
  for (let j = 0; j < Math.min(n, rows); j++) {
    const head = j * height + j;
    const length = rows - j;
    const tau = makeReflection(M, head, head + length);
    reflect(M, head + height, height, M, head, length, tau);
    for (let i = 1; i < length; i++) M[head + i] = 0;
    if (tau !== 0) reflections++;
  }
  return reflections;
}

function copyRows(M: Float64Array, at: number, height: number, source: Strided, first: number, count: number): void {
  const { entries, columns, rowStep, columnStep } = source;
  for (let j = 0; j < columns; j++, at += height) {
    for (let i = 0, from = first * rowStep + j * columnStep; i < count; i++, from += rowStep) M[at + i] = entries[from];
  }
}

/** See `triangularize`. `height` rows are held at a time. */
export function tsTriangularize(A: Strided, B: Strided, height: number, R: Float64Array, C: Float64Array): number {
  const n = A.columns;
  const k = B.columns;
  const M = zeros(height * (n + k));
  let reflections = 0;
  for (let first = 0, kept = 0; first < A.rows; kept = n) {
    const count = Math.min(height - kept, A.rows - first);
    copyRows(M, kept, height, A, first, count);
    copyRows(M, n * height + kept, height, B, first, count);
    reflections += reduce(M, height, kept + count, n);
    first += count;
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) R[i * n + j] = M[j * height + i];
    for (let j = 0; j < k; j++) C[i * k + j] = M[(n + j) * height + i];
  }
  return reflections;
}
