import { addColumns, multiplyColumnMagnitudes, multiplyColumnsTransposed } from '../../matrix/column-products.js';
import { zeros } from '../../pool.js';
import { addScaled } from '../../vectors.js';
import type { Box } from '../box.js';
import { Jacobian } from './jacobian.js';

/** Every column has all m rows. */
export class DenseJacobian extends Jacobian {
  /** The user's row-major entries. */
  private byRows: Float64Array | undefined;
  private x = this.start;
  private residualNorm = 0;
  private lastRounding = 0;

  constructor(m: number, start: Float64Array, dataNorm: number, firstResidualNorm: number) {
    super(m, start, dataNorm, firstResidualNorm, (i) => i * m);
  }

  centre(x: Float64Array, _r: Float64Array, residualNorm: number): void {
    this.x = x;
    this.residualNorm = residualNorm;
    this.hasChanged = true;
  }

  roundingOf(): number {
    if (this.hasChanged) this.lastRounding = this.rounding(this.x, this.residualNorm);
    this.hasChanged = false;
    return this.lastRounding;
  }

  read(fill: (out: Float64Array) => void, box: Box, weights = zeros(this.m).fill(1)): void {
    const { m, n } = this;
    const byRows = this.byRows?.fill(0) ?? new Float64Array(m * n);
    this.byRows = byRows;
    fill(byRows);
    for (let i = 0; i < n; i++) {
      // A fixed parameter's column is not used, and may be undefined.
      if (box.isFixed(i)) continue;
      const column = this.columns[i];
      let squares = 0;
      for (let k = 0, at = i; k < m; k++, at += n) {
        const entry = weights[k] * byRows[at];
        column[k] = entry;
        squares += entry * entry;
      }
      this.noteColumn(i, squares);
    }
  }

  rowOf(entry: number): number {
    return entry % this.m;
  }

  weigh(weights: Float64Array, out: Float64Array): void {
    const { entries, m } = this;
    for (let first = 0; first < entries.length; first += m)
      for (let k = 0; k < m; k++) out[first + k] = weights[k] * entries[first + k];
  }

  multiplyMagnitudes(sizes: Float64Array, out: Float64Array): void {
    multiplyColumnMagnitudes(this.entries, sizes, out);
  }

  multiplyTransposed(r: Float64Array, out: Float64Array): void {
    multiplyColumnsTransposed(this.entries, r, out);
  }

  mismatch(before: Float64Array, d: Float64Array, after: Float64Array, out: Float64Array): void {
    addScaled(out, after, -1, before);
    addColumns(this.entries, -1, d, out);
  }
}
