// See ../reduce.ts.
import { zeros } from '../../../pool.js';
import { makeReflection, reflect } from '../../general/ts/reflection.js';
import { type Strided, transposed } from '../../strided.js';
import type { Band, Tridiagonal } from '../band.js';
import { TsBasis } from './basis.js';
import { toColumns } from './columns.js';
import { sweep } from './sweep.js';

/** Reflects both sides of the lower triangle of M from row and column `first` on, by the v whose head is there. */
function reflectBothSides(
  M: Float64Array,
  n: number,
  first: number,
  tau: number,
  v: Float64Array,
  w: Float64Array,
): void {
  w.fill(0);
  let along = 0;
  for (let j = first; j < n; j++) {
    const weight = v[j];
    let sum = M[j * n + j] * weight;
    for (let i = j + 1, at = j * n + i; i < n; i++, at++) {
      sum += M[at] * v[i];
      w[i] += M[at] * weight;
    }
    w[j] = tau * (w[j] + sum);
    along += w[j] * weight;
  }
  for (let j = first; j < n; j++) w[j] -= (tau / 2) * along * v[j];
  for (let j = first; j < n; j++) {
    const [vj, wj] = [v[j], w[j]];
    for (let i = j, at = j * n + j; i < n; i++, at++) M[at] -= v[i] * wj + w[i] * vj;
  }
}

export function tsTridiagonalize(A: Strided, factor: number, withVectors: boolean): Tridiagonal {
  const n = A.columns;
  const M = toColumns(transposed(A), factor);
  const [diagonal, offDiagonal, v, w] = [zeros(n), zeros(n), zeros(n), zeros(n)];
  for (let k = 0; k < n; k++) {
    const head = k * n + k + 1;
    diagonal[k] = M[head - 1];
    if (k + 1 === n) break;
    const tau = makeReflection(M, head, (k + 1) * n);
    offDiagonal[k] = M[head];
    M[head] = 1;
    for (let i = k + 1; i < n; i++) v[i] = M[k * n + i];
    M[head] = tau;
    if (tau !== 0) reflectBothSides(M, n, k + 1, tau, v, w);
  }
  const rotations = zeros(2 * n);
  return {
    diagonal,
    offDiagonal,
    right: withVectors ? new TsBasis(n, M, 1) : undefined,
    left: undefined,
    rotations,
    sweep: (start, end, shift) => sweep(diagonal, offDiagonal, rotations, start, end, shift),
  };
}

/** Reflects the rows of M from `first` down, in the columns from `first` on, by the v at H[head]. x is scratch. */
function reflectRows(
  M: Float64Array,
  first: number,
  H: Float64Array,
  head: number,
  tau: number,
  x: Float64Array,
): void {
  const m = x.length;
  x.fill(0);
  for (let column = first * m, j = head; column < M.length; column += m, j++) {
    const weight = j === head ? tau : tau * H[j];
    for (let i = first; i < m; i++) x[i] += M[column + i] * weight;
  }
  for (let column = first * m, j = head; column < M.length; column += m, j++) {
    const weight = j === head ? 1 : H[j];
    for (let i = first; i < m; i++) M[column + i] -= x[i] * weight;
  }
}

export function tsBidiagonalize(A: Strided, factor: number, withVectors: boolean): Band {
  const { rows: m, columns: n } = A;
  const M = toColumns(A, factor);
  const [diagonal, offDiagonal, H, x] = [zeros(n), zeros(n), zeros(n * n), zeros(m)];
  for (let k = 0; k < n; k++) {
    const corner = k * m + k;
    const ofColumn = makeReflection(M, corner, (k + 1) * m);
    diagonal[k] = M[corner];
    M[corner] = ofColumn;
    if (k + 1 === n) break;
    reflect(M, corner + m, m, M, corner, m - k, ofColumn);

    const head = k * n + k + 1;
    for (let j = k + 1; j < n; j++) H[k * n + j] = M[j * m + k];
    const ofRow = makeReflection(H, head, (k + 1) * n);
    offDiagonal[k] = H[head];
    H[head] = ofRow;
    if (ofRow !== 0) reflectRows(M, k + 1, H, head, ofRow, x);
  }
  const right = withVectors ? new TsBasis(n, H, 1) : undefined;
  return { diagonal, offDiagonal, right, left: withVectors ? new TsBasis(n, M, 0) : undefined };
}
