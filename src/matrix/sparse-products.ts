import type { SparseMatrix } from '../input/sparse-matrix.js';

// Products of a vector with a matrix in compressed columns, whose entries are `value`.

type Columns = Pick<SparseMatrix, 'columns' | 'columnStarts' | 'row'>;

/** out += factor·A·x */
export function addSparseProduct(
  { columns, columnStarts, row }: Columns,
  value: Float64Array,
  factor: number,
  x: Float64Array,
  out: Float64Array,
): void {
  for (let j = 0; j < columns; j++) {
    const weight = factor * x[j];
    for (let at = columnStarts[j], end = columnStarts[j + 1]; at < end; at++) out[row[at]] += value[at] * weight;
  }
}

/** out = Aᵀ·y */
export function multiplySparseTransposed(
  { columns, columnStarts, row }: Columns,
  value: Float64Array,
  y: Float64Array,
  out: Float64Array,
): void {
  for (let j = 0; j < columns; j++) {
    let sum = 0;
    for (let at = columnStarts[j], end = columnStarts[j + 1]; at < end; at++) sum += value[at] * y[row[at]];
    out[j] = sum;
  }
}
