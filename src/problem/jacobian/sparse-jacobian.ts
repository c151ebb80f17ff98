import type { SparseMatrix } from '../../input/sparse-matrix.js';
import { addSparseProduct, multiplySparseTransposed } from '../../matrix/sparse-products.js';
import { mapOf, zeros } from '../../pool.js';
import { addScaled, TINY } from '../../vectors.js';
import type { Box } from '../box.js';
import { Jacobian } from './jacobian.js';

/** Each column has the rows of the user's pattern. */
export class SparseJacobian extends Jacobian {
  /** For each column, the size of the terms of its rows, as of `centre`. */
  private readonly terms: Float64Array;
  private x = this.start;
  private given: Float64Array | undefined;

  constructor(
    readonly sparsity: SparseMatrix,
    start: Float64Array,
    firstResidualNorm: number,
  ) {
    super(sparsity.rows, start, 0, firstResidualNorm, (i) => sparsity.columnStarts[i]);
    this.terms = zeros(this.n);
  }

  /** A column's rows may have terms that J does not reveal, so their size is taken to be at least the average. */
  centre(x: Float64Array, r: Float64Array, residualNorm: number): void {
    const { entries, terms, m, n } = this;
    const { columnStarts, row } = this.sparsity;
    this.x = x;
    // In this unit no square overflows.
    const unit = this.rounding(x, residualNorm) / Number.EPSILON;
    const squares = mapOf(r, (value) => (value / unit) ** 2);
    for (let i = 0; i < n; i++) {
      if (!(this.norms[i] < Infinity)) continue;
      for (let at = columnStarts[i]; at < columnStarts[i + 1]; at++)
        squares[row[at]] += ((entries[at] * x[i]) / unit) ** 2;
    }
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let at = columnStarts[i]; at < columnStarts[i + 1]; at++) sum += squares[row[at]];
      terms[i] = unit * Math.sqrt(Math.max(sum, (columnStarts[i + 1] - columnStarts[i]) / m));
    }
  }

  roundingOf(i: number): number {
    const own = this.norms[i] * Math.abs(this.x[i]);
    return Number.EPSILON * Math.max(this.terms[i], own < Infinity ? own : 0, TINY);
  }

  read(fill: (out: Float64Array) => void, box: Box, weights?: Float64Array): void {
    this.given = this.given?.fill(0) ?? new Float64Array(this.entries.length);
    fill(this.given);
    this.entries.set(this.given);
    if (weights) this.weigh(weights, this.entries);
    for (let i = 0; i < this.n; i++) {
      // A fixed parameter's column is not used, and may be undefined.
      if (box.isFixed(i)) this.clear(i);
      else this.noteColumn(i);
    }
  }

  rowOf(entry: number): number {
    return this.sparsity.row[entry];
  }

  weigh(weights: Float64Array, out: Float64Array): void {
    const { entries } = this;
    const { row } = this.sparsity;
    for (let at = 0; at < entries.length; at++) out[at] = weights[row[at]] * entries[at];
  }

  multiplyMagnitudes(sizes: Float64Array, out: Float64Array): void {
    addSparseProduct(this.sparsity, mapOf(this.entries, Math.abs), 1, sizes, out.fill(0));
  }

  multiplyTransposed(r: Float64Array, out: Float64Array): void {
    multiplySparseTransposed(this.sparsity, this.entries, r, out);
  }

  mismatch(before: Float64Array, d: Float64Array, after: Float64Array, out: Float64Array): void {
    addScaled(out, after, -1, before);
    addSparseProduct(this.sparsity, this.entries, -1, d, out);
  }
}
