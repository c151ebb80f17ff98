// Orthogonal reductions of factor·A, whose squares must not overflow. No size is 0.
import { maxAbs } from '../../vectors.js';
import type { Backend } from '../backend.js';
import type { Strided } from '../strided.js';
import type { Band, Tridiagonal } from './band.js';
import { tsBidiagonalize, tsTridiagonalize } from './ts/reduce.js';
import { tsApplyQ, tsFactorQr } from './ts/tall.js';
import { wasmBidiagonalize, wasmLargestSize, wasmTridiagonalize } from './wasm/reduce.js';
import { wasmApplyQ, wasmFactorQr } from './wasm/tall.js';

/** The largest magnitude. It is not finite if an entry is not. */
export function largestSize(backend: Backend, entries: Float64Array): number {
  return backend.run(maxAbs, wasmLargestSize, entries);
}

/** factor·A = Q·T·Qᵀ, for a symmetric A. */
export function tridiagonalize(backend: Backend, A: Strided, factor: number, withVectors: boolean): Tridiagonal {
  return backend.run(tsTridiagonalize, wasmTridiagonalize, A, factor, withVectors);
}

/** factor·A = Q·B·Pᵀ, for an A that is not wide. */
export function bidiagonalize(backend: Backend, A: Strided, factor: number, withVectors: boolean): Band {
  return backend.run(tsBidiagonalize, wasmBidiagonalize, A, factor, withVectors);
}

/** factor·A = Q·R, for an A that is not wide. `Q` has A's shape, and gets the reflections in the backend's own form. */
export function factorQr(backend: Backend, A: Strided, factor: number, R: Strided, Q: Strided | undefined): void {
  backend.run(tsFactorQr, wasmFactorQr, A, factor, R, Q);
}

/** Replaces the reflections that `factorQr` wrote by Q·X, for a square X. */
export function applyQ(backend: Backend, Q: Strided, X: Strided): void {
  backend.run(tsApplyQ, wasmApplyQ, Q, X);
}
