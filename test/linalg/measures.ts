// Products and errors of flat row-major matrices of any shape.
import { largest, randomVector } from '../../examples/problems/matrices.js';

export const matrix = (rows, columns, entry) =>
  Float64Array.from({ length: rows * columns }, (_, k) => entry(Math.floor(k / columns), k % columns));

export const transposed = (A, columns) => matrix(columns, A.length / columns || 0, (i, j) => A[j * columns + i]);

/** A·B, where B has this many columns. */
export function times(A, B, columns) {
  const depth = B.length / columns;
  const C = new Float64Array((A.length / depth) * columns || 0);
  for (let at = 0; at < A.length; at++) {
    const [to, from] = [Math.floor(at / depth) * columns, (at % depth) * columns];
    for (let j = 0; j < columns; j++) C[to + j] += A[at] * B[from + j];
  }
  return C;
}

/** A·Aᵀ, where A has this many columns. */
export const gram = (A, columns) => times(A, transposed(A, columns), A.length / columns);

export function maxRowSum(A, columns) {
  const sums = new Float64Array(A.length / columns || 0);
  for (let k = 0; k < A.length; k++) sums[Math.floor(k / columns)] += Math.abs(A[k]);
  return largest(sums);
}

/** max |A·X − B| / (‖A‖∞·max |X|) */
export function residualOf(A, X, B, columns) {
  const worst = largest(times(A, X, columns).map((entry, k) => entry - B[k]));
  return worst === 0 ? 0 : worst / maxRowSum(A, X.length / columns) / largest(X);
}

export const multiple = (list, factor) => list.map((entry) => entry * factor);

/** Random whole numbers up to this size, without −0. */
export const wholeNumbers = (length, seed, size) => randomVector(length, seed).map((r) => Math.round(size * r) + 0);

export const powersOfTen = (n, seed, decades) => randomVector(n, seed).map((r) => 10 ** (decades * r));

/** An m × n matrix with these n singular values: a diagonal one between random reflections. */
export function withSingularValues(m, values, seed) {
  const n = values.length;
  const reflect = (A, columns, k) => {
    const v = randomVector(A.length / columns, 10 * seed + k);
    const along = times(v, A, columns);
    const squares = v.reduce((sum, entry) => sum + entry * entry, 0);
    return A.map((entry, at) => entry - (2 * v[Math.floor(at / columns)] * along[at % columns]) / squares);
  };
  let A = matrix(n, m, (i, j) => (i === j ? values[i] : 0));
  for (let k = 0; k < 4; k++) A = reflect(A, m, k);
  A = transposed(A, m);
  for (let k = 4; k < 8; k++) A = reflect(A, n, k);
  return A;
}
