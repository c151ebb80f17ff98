import type { Backend } from '../backend.js';
import { tsSubtractProduct } from './ts/rows.js';
import { wasmSubtractProduct } from './wasm/residual.js';

/** B −= A·X, where B and X have `columns` columns. */
export function subtractProduct(
  backend: Backend,
  B: Float64Array,
  A: Float64Array,
  n: number,
  X: Float64Array,
  columns: number,
): void {
  // With less than a tile's columns, packing A would be most of the work.
  if (columns < 4) tsSubtractProduct(B, A, n, X, columns);
  else backend.run(tsSubtractProduct, wasmSubtractProduct, B, A, n, X, columns);
}
