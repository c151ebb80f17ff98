// Many row-major matrices of order n, one after another. Each call returns the indices of those that it rejects, as
// nearly singular or out of range. Their results mean nothing.

import type { Backend } from '../backend.js';
import { hasThreads } from '../runtime/arena.js';
import type { Spectra } from './ts/jacobi.js';
import { tsDiagonalizeMany, tsSolveMany } from './ts/many.js';
import { wasmDiagonalizeMany, wasmSolveMany } from './wasm/many.js';

/** How many input numbers suit one call: few enough for L2, or with threads enough to be worth sharing. */
export function numbersAtOnce(): number {
  return hasThreads() ? 2 ** 19 : 2 ** 13;
}

/** X = A⁻¹·B, or with no `columns` X = A⁻¹. */
export function solveMany(
  backend: Backend,
  X: Float64Array,
  A: Float64Array,
  B: Float64Array,
  n: number,
  columns: number,
): number[] {
  return backend.run(tsSolveMany, wasmSolveMany, X, A, B, n, columns);
}

export function diagonalizeMany(backend: Backend, spectra: Spectra, A: Float64Array, n: number): number[] {
  return backend.run(tsDiagonalizeMany, wasmDiagonalizeMany, spectra, A, n);
}
