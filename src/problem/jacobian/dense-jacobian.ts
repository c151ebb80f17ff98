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

  read(fill: (out: Float64Array) => void, box: Box): void {
    const { m, n } = this;
    const byRows = this.byRows?.fill(0) ?? new Float64Array(m * n);
    this.byRows = byRows;
    fill(byRows);
    for (let i = 0; i < n; i++) {
      // A fixed parameter's column is not used, and may be undefined.
      if (box.isFixed(i)) continue;
      const column = this.columns[i];
      for (let k = 0; k < m; k++) column[k] = byRows[k * n + i];
      this.noteColumn(i);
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
    const { entries, m } = this;
    out.fill(0);
    for (let i = 0; i < this.n; i++) {
      const size = sizes[i];
      for (let k = 0, at = i * m; k < m; k++, at++) out[k] += Math.abs(entries[at]) * size;
    }
  }

  multiplyTransposed(r: Float64Array, out: Float64Array): void {
    const { columns, m, n } = this;
    // Four sums at a time need not wait for each other. Past the last column, they repeat one.
    for (let i = 0; i < n; i += 4) {
      const [a, b = a, c = a, d = a] = columns.slice(i, i + 4);
      let [sumA, sumB, sumC, sumD] = [0, 0, 0, 0];
      for (let k = 0; k < m; k++) {
        const value = r[k];
        sumA += a[k] * value;
        sumB += b[k] * value;
        sumC += c[k] * value;
        sumD += d[k] * value;
      }
      out[i] = sumA;
      if (i + 1 < n) out[i + 1] = sumB;
      if (i + 2 < n) out[i + 2] = sumC;
      if (i + 3 < n) out[i + 3] = sumD;
    }
  }

  mismatch(before: Float64Array, d: Float64Array, after: Float64Array, out: Float64Array): void {
    const { m } = this;
    for (let k = 0; k < m; k++) out[k] = after[k] - before[k];
    for (let i = 0; i < this.n; i++) {
      const column = this.columns[i];
      const move = d[i];
      for (let k = 0; k < m; k++) out[k] -= column[k] * move;
    }
  }
}
