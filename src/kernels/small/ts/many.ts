// See ../many.ts.
import { solveSmall } from './elimination.js';
import type { Spectra } from './jacobi.js';
import { diagonalizeSmall } from './jacobi.js';

function listDoubtful(count: number, passes: (index: number) => boolean): number[] {
  const doubtful: number[] = [];
  for (let k = 0; k < count; k++) if (!passes(k)) doubtful.push(k);
  return doubtful;
}

export function tsSolveMany(X: Float64Array, A: Float64Array, B: Float64Array, n: number, columns: number): number[] {
  return listDoubtful(A.length / (n * n), (k) => solveSmall(X, A, B, n, columns, k));
}

export function tsDiagonalizeMany(spectra: Spectra, A: Float64Array, n: number): number[] {
  return listDoubtful(A.length / (n * n), (k) => diagonalizeSmall(spectra, A, n, k));
}
