// The work on square matrices that are not symmetric. All are row-major.
import type { Backend } from '../backend.js';
import type { LuFactors } from './lu-factors.js';
import { invertGeneral } from './ts/gauss-jordan.js';
import { tsFactorLu, tsSolveByLu } from './ts/lu.js';
import { tsMultiplyAndMeasure } from './ts/measure.js';
import { wasmInvert, wasmMultiplyAndMeasure } from './wasm/elimination.js';
import { wasmFactorLu, wasmSolveByLu } from './wasm/lu.js';

/**
 * The inverse by Gauss-Jordan, or null at a zero pivot. The diagonal entry is the pivot unless
 * another is more than `diagonalWeight` times as large.
 */
export function invertByGaussJordan(
  backend: Backend,
  A: Float64Array,
  n: number,
  diagonalWeight: number,
): Float64Array | null {
  return backend.run(invertGeneral, wasmInvert, A, n, diagonalWeight);
}

/** LU with the same rule for pivots, which it looks for along rows. */
export function factorLu(backend: Backend, A: Float64Array, n: number, diagonalWeight: number): LuFactors {
  return backend.run(tsFactorLu, wasmFactorLu, A, n, diagonalWeight);
}

/** Replaces X by A⁻¹·X, by LU with partial pivoting, and keeps nothing. After a zero pivot, X is not finite. */
export function solveByLu(backend: Backend, A: Float64Array, n: number, X: Float64Array, columns: number): void {
  backend.run(tsSolveByLu, wasmSolveByLu, A, n, X, columns);
}

/** Below this order, copying a matrix in for one pass costs more than SIMD saves. */
const SMALLEST_COPIED = 12;

/** out = M·x. Returns ‖M‖∞, from the same pass. */
export function multiplyAndMeasure(backend: Backend, out: Float64Array, M: Float64Array, x: Float64Array): number {
  if (x.length < SMALLEST_COPIED) return tsMultiplyAndMeasure(out, M, x);
  return backend.run(tsMultiplyAndMeasure, wasmMultiplyAndMeasure, out, M, x);
}
