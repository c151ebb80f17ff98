// P·A·Pᵀ = L·D·Lᵀ with rook pivoting (Ashcraft, Grimes and Lewis, 1998), which bounds L.
import { zeros } from '../../../pool.js';
import { TINY_PIVOT } from '../../backend.js';
import { rowStart, swap } from './triangle.js';

/** (1 + √17) / 8 minimises the bound on element growth. */
const ALPHA = 0.6403882032022076;

function at(i: number, j: number): number {
  return i >= j ? rowStart(i) + j : rowStart(j) + i;
}

/** The row, from k on, of the largest off-diagonal entry of column c; c itself if all are zero. */
function largestInColumn(A: Float64Array, n: number, c: number, k: number): number {
  let where = c;
  let largest = 0;
  for (let i = k; i < n; i++) {
    const size = Math.abs(A[at(i, c)]);
    if (size > largest && i !== c) {
      largest = size;
      where = i;
    }
  }
  return where;
}

function interchange(A: Float64Array, n: number, permutation: number[], a: number, b: number): void {
  if (a === b) return;
  for (let i = 0; i < n; i++) if (i !== a && i !== b) swap(A, at(i, a), at(i, b));
  swap(A, at(a, a), at(b, b));
  swap(permutation, a, b);
}

/** Moves the next pivot to k, and returns its order. */
function choosePivot(A: Float64Array, n: number, permutation: number[], k: number): 1 | 2 {
  const size = (i: number, j: number): number => Math.abs(A[at(i, j)]);
  let first = k;
  let second = largestInColumn(A, n, k, k);
  while (size(first, first) < ALPHA * size(second, first)) {
    const third = largestInColumn(A, n, second, k);
    if (size(second, second) < ALPHA * size(third, second) && size(third, second) <= size(second, first)) {
      interchange(A, n, permutation, k, first);
      interchange(A, n, permutation, k + 1, second);
      return 2;
    }
    first = second;
    second = third;
  }
  interchange(A, n, permutation, k, first);
  return 1;
}

/**
 * Solves with the pivot [[a, b], [b, c]] in place at x[i] and x[j], without forming a determinant that could overflow.
 */
export function solvePair(a: number, b: number, c: number, x: Float64Array, i: number, j = i + 1): void {
  const scale = Math.abs(b) > TINY_PIVOT ? 1 / ((a / b) * (c / b) - 1) / b : 0;
  const first = x[i];
  x[i] = scale * ((c / b) * first - x[j]);
  x[j] = scale * ((a / b) * x[j] - first);
}

export function factorPivoted(A: Float64Array, n: number): { permutation: number[]; coupling: Float64Array } {
  const permutation: number[] = [];
  for (let i = 0; i < n; i++) permutation.push(i);
  const coupling = zeros(n);
  // The pivot's columns, as they were before becoming columns of L.
  const u = zeros(n);
  const v = zeros(n);
  for (let k = 0; k < n; k++) {
    const order = choosePivot(A, n, permutation, k);
    const pivot = A[at(k, k)];
    if (order === 1) {
      for (let i = k + 1; i < n; i++) {
        const row = rowStart(i);
        u[i] = A[row + k];
        const multiplier = Math.abs(pivot) > TINY_PIVOT ? u[i] / pivot : 0;
        A[row + k] = multiplier;
        for (let j = k + 1; j <= i; j++) A[row + j] -= multiplier * u[j];
      }
      continue;
    }
    coupling[k] = A[at(k + 1, k)];
    A[at(k + 1, k)] = 0;
    for (let i = k + 2; i < n; i++) {
      const row = rowStart(i);
      u[i] = A[row + k];
      v[i] = A[row + k + 1];
      solvePair(pivot, coupling[k], A[at(k + 1, k + 1)], A, row + k);
      const left = A[row + k];
      const right = A[row + k + 1];
      for (let j = k + 2; j <= i; j++) A[row + j] -= left * u[j] + right * v[j];
    }
    k++;
  }
  return { permutation, coupling };
}
