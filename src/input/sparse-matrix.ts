import { describe } from './describe.js';
import type { VectorLike } from './vector.js';
import { isList } from './vector.js';

/**
 * A matrix in compressed columns, which {@link sparse} makes. It never changes, and its arrays must not be written to.
 */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  /** The entries of column j are those from `columnStarts[j]` up to `columnStarts[j + 1]`. */
  readonly columnStarts: Int32Array;
  /** The row of each entry. They ascend within a column. */
  readonly row: Int32Array;
  readonly value: Float64Array;
  /** The same pattern with other values, in the order of `value`. It shares any analysis of the pattern. */
  withValues(value: VectorLike): SparseMatrix;
}

/**
 * The key under which a sparse matrix carries its operations, so that a bundle that never imports `sparse` leaves them
 * out. Every copy of this package shares it.
 */
export const SPARSE_OPERATIONS: unique symbol = /* @__PURE__ */ Symbol.for('boxmin.sparse');

export function isSparse(value: unknown): value is SparseMatrix {
  return typeof value === 'object' && value !== null && !isList(value) && SPARSE_OPERATIONS in value;
}

/** The caller must check first that the dense matrix is not too large. */
export function toDenseRows({ rows, columns, columnStarts, row, value }: SparseMatrix): Float64Array[] {
  const dense = Array.from({ length: rows }, () => new Float64Array(columns));
  for (let j = 0; j < columns; j++)
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) dense[row[at]][j] = value[at];
  return dense;
}

/** Writes entries that are in the order of a pattern to their places in a row-major matrix. */
export function spreadEntries(
  { columns, columnStarts, row }: SparseMatrix,
  values: Float64Array,
  out: Float64Array,
): void {
  for (let j = 0; j < columns; j++)
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) out[row[at] * columns + j] = values[at];
}

/** The option `sparsity`, for a matrix of this shape. Its number of rows may not be known yet. */
export function readSparsity(value: unknown, rows: number | undefined, columns: number): SparseMatrix | undefined {
  if (value === undefined || value === null) return undefined;
  if (!isSparse(value)) throw new TypeError(`sparsity must be a matrix that sparse() has made, got ${describe(value)}`);
  if (value.rows === (rows ?? value.rows) && value.columns === columns) return value;
  const shape = rows === undefined ? `have a column for each of the ${columns} variables` : `be ${rows} × ${columns}`;
  throw new RangeError(`sparsity must ${shape}, but it is ${value.rows} × ${value.columns}`);
}
