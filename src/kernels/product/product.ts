import type { Backend } from '../backend.js';
import { type Strided, transposed } from '../strided.js';
import { tsMultiply, tsMultiplyVector } from './ts/product.js';
import { wasmMultiply } from './wasm/product.js';

function isTransposeOf(A: Strided, B: Strided): boolean {
  return A.entries === B.entries && A.rows === B.columns && A.rowStep === B.columnStep && A.columnStep === B.rowStep;
}

/**
 * Writes A·B to the row-major C, and returns whether it is finite. If it is not, it is still
 * written in full. If B is a view of A's transpose, half is computed and mirrored.
 */
export function multiplyInto(backend: Backend, C: Float64Array, A: Strided, B: Strided): boolean {
  if (C.length === 0 || B.rows === 0) {
    C.fill(0);
    return true;
  }
  // Each entry of the matrix is used once, so copying it in would take as long as the product.
  if (B.columns === 1) return tsMultiplyVector(C, A, B.entries, B.rowStep);
  if (A.rows === 1) return tsMultiplyVector(C, transposed(B), A.entries, A.columnStep);
  return backend.run(tsMultiply, wasmMultiply, C, A, B, isTransposeOf(A, B));
}
