import type { Backend } from '../backend.js';
import type { Strided } from '../strided.js';
import { tsTriangularize } from './ts/qr.js';
import { wasmTriangularize } from './wasm/qr.js';

/** Rows of a thin matrix that are reduced at a time: four columns of them fit in L1. */
const FEWEST_ROWS = 512;
/** Each pass reduces the triangle again, which costs as much as ⅔·n new rows. This keeps that near a tenth. */
const ROWS_PER_COLUMN = 6;

/**
 * Householder QR of the m × n matrix A, without keeping Q. Writes the n × n upper triangle to R and the first n rows of
 * Qᵀ·B to C, both row-major. Rows are taken a batch at a time, stacked below the R of the earlier rows, so the memory
 * does not grow with m. R's diagonal may have either sign. A zero column of A is a zero column of R, and rows from m on
 * are zero. Returns how many reflections make up Q.
 */
export function triangularize(backend: Backend, A: Strided, B: Strided, R: Float64Array, C: Float64Array): number {
  const n = A.columns;
  const height = Math.max(n, Math.min(A.rows, n + Math.max(FEWEST_ROWS, ROWS_PER_COLUMN * n)));
  return backend.run(tsTriangularize, wasmTriangularize, A, B, height, R, C);
}
