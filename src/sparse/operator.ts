import { DenseOperator } from '../matrix/dense-operator.js';
import type { Operator } from '../matrix/operator.js';
import { zeros } from '../pool.js';
import { productError, sumError } from '../rounding-errors.js';
import type { Compressed } from './pattern.js';

/** An `Operator` that keeps its matrix by rows. */
export class SparseOperator implements Operator {
  readonly rows: number;
  readonly columns: number;

  /** The columns of `byRows` are its rows. */
  constructor(readonly byRows: Compressed) {
    this.rows = byRows.pattern.columns;
    this.columns = byRows.pattern.rows;
  }

  apply(x: Float64Array, out: Float64Array, sizes: Float64Array): void {
    const { value } = this.byRows;
    const { columnStarts: starts, row: column } = this.byRows.pattern;
    for (let i = 0; i < this.rows; i++) {
      let sum = 0;
      let lost = 0;
      let size = 0;
      for (let at = starts[i]; at < starts[i + 1]; at++) {
        const term = value[at] * x[column[at]];
        const next = sum + term;
        // This keeps the rounding of a long row near ε of its terms.
        lost += sumError(sum, term, next);
        sum = next;
        size += Math.abs(term);
      }
      out[i] = sum + (lost || 0);
      sizes[i] = size;
    }
  }

  applyPrecisely(x: Float64Array, out: Float64Array, sizes: Float64Array): void {
    const { value } = this.byRows;
    const { columnStarts: starts, row: column } = this.byRows.pattern;
    this.apply(x, out, sizes);
    for (let i = 0; i < this.rows; i++) {
      let lost = 0;
      for (let at = starts[i]; at < starts[i + 1]; at++)
        lost += productError(value[at], x[column[at]], value[at] * x[column[at]]);
      out[i] += lost || 0;
    }
  }

  applyTransposed(y: Float64Array, out: Float64Array, sizes: Float64Array): void {
    const { value } = this.byRows;
    const { columnStarts: starts, row: column } = this.byRows.pattern;
    out.fill(0);
    sizes.fill(0);
    for (let i = 0; i < this.rows; i++) {
      for (let at = starts[i]; y[i] !== 0 && at < starts[i + 1]; at++) {
        out[column[at]] += value[at] * y[i];
        sizes[column[at]] += Math.abs(value[at] * y[i]);
      }
    }
  }

  diagonal(): Float64Array {
    const diagonal = zeros(Math.min(this.rows, this.columns));
    this.visit((i, j, entry) => {
      if (i === j) diagonal[i] = entry;
    });
    return diagonal;
  }

  maxNorms(R?: Float64Array, C?: Float64Array): { rows: Float64Array; columns: Float64Array } {
    const [rows, columns] = [zeros(this.rows), zeros(this.columns)];
    this.visit((i, j, entry) => {
      const size = Math.abs(entry) * (R ? R[i] : 1) * (C ? C[j] : 1);
      if (size > rows[i]) rows[i] = size;
      if (size > columns[j]) columns[j] = size;
    });
    return { rows, columns };
  }

  dropBelow(rowThresholds: Float64Array, columnThresholds: Float64Array): this {
    const { pattern, value } = this.byRows;
    let kept: Float64Array | undefined;
    this.visit((i, j, entry, at) => {
      if (entry === 0 || Math.abs(entry) >= rowThresholds[i] || Math.abs(entry) >= columnThresholds[j]) return;
      kept ??= value.slice();
      kept[at] = 0;
    });
    return kept ? (new SparseOperator({ pattern, value: kept }) as this) : this;
  }

  toDense(): DenseOperator {
    const entries = new Float64Array(this.rows * this.columns);
    this.visit((i, j, entry) => {
      entries[i * this.columns + j] = entry;
    });
    return new DenseOperator(entries, this.rows, this.columns);
  }

  visit(take: (i: number, j: number, entry: number, at: number) => void): void {
    const { pattern, value } = this.byRows;
    for (let i = 0; i < this.rows; i++)
      for (let at = pattern.columnStarts[i]; at < pattern.columnStarts[i + 1]; at++)
        take(i, pattern.row[at], value[at], at);
  }
}
