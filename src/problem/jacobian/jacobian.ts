import { copyOf, zeros } from '../../pool.js';
import { dot, norm, TINY } from '../../vectors.js';
import type { Box } from '../box.js';

/**
 * A column is taken to stay straight for this many roundings of the residuals, which leaves a difference four digits.
 */
const LEAST_LENGTH = 1e8;

/** The m × n derivatives of the residuals at one point, and how far they can be trusted. */
export class Jacobian {
  /** Column after column. A fixed parameter's is zero. */
  readonly entries: Float64Array;
  readonly columns: Float64Array[] = [];
  /** The length of each column, and that of its error. */
  readonly norms: Float64Array;
  readonly errors: Float64Array;
  /** The relative error that factoring m rows adds to a column. */
  readonly leastError: number;
  /** A change of the residuals that is as large as the model itself. */
  readonly span: number;
  readonly n: number;
  readonly start: Float64Array;

  constructor(
    readonly m: number,
    start: Float64Array,
    /** The length of the vector of data, where that is known, or else 0. */
    readonly dataNorm: number,
    firstResidualNorm: number,
  ) {
    const n = start.length;
    this.n = n;
    this.start = copyOf(start);
    this.span = dataNorm || firstResidualNorm || 1;
    this.entries = zeros(m * n);
    for (let i = 0; i < n; i++) this.columns.push(this.entries.subarray(i * m, (i + 1) * m));
    this.norms = zeros(n);
    this.errors = zeros(n);
    this.leastError = Number.EPSILON * Math.max(1, Math.sqrt(m) / 4);
  }

  /** Takes note of a column that has been written, whose only error so far is rounding. */
  noteColumn(i: number, squares = dot(this.columns[i], this.columns[i])): void {
    this.norms[i] = Math.sqrt(squares);
    this.errors[i] = this.leastError * this.norms[i];
  }

  setColumn(i: number, slopes: Float64Array): void {
    this.columns[i].set(slopes);
    this.noteColumn(i);
  }

  /** The parameters that may move, and have no effect. */
  idle(box: Box): number[] {
    const idle: number[] = [];
    for (let i = 0; i < this.n; i++) if (this.norms[i] === 0 && !box.isFixed(i)) idle.push(i);
    return idle;
  }

  clear(i: number): void {
    this.columns[i].fill(0);
    this.noteColumn(i);
  }

  /**
   * A guess at the move that changes a column by as much as itself: the one that changes the whole model, or the
   * parameter's own size if that is less.
   */
  expectedLength(i: number, value: number, rounding: number): number {
    const size = Math.max(Math.abs(value), Math.abs(this.start[i]) || Infinity);
    return Math.max(Math.min(this.span / this.norms[i], size), (LEAST_LENGTH * rounding) / this.norms[i]);
  }

  /**
   * The step that balances rounding against the truncation of a difference of this order, by the column as it was last
   * taken.
   */
  balancedStep(i: number, value: number, rounding: number, order: 1 | 2): number {
    const root = order === 1 ? Math.sqrt : Math.cbrt;
    if (!(this.norms[i] > 0 && this.norms[i] < Infinity)) return root(Number.EPSILON) * (Math.abs(value) || 1);
    const length = this.expectedLength(i, value, rounding);
    return length * root(Math.max(rounding / this.norms[i] / length, Number.EPSILON));
  }

  /**
   * The length of the residuals' rounding errors. They come from the model's terms, which are about Jᵢ·xᵢ and may dwarf
   * its value.
   */
  rounding(x: Float64Array, residualNorm: number): number {
    const terms = norm(x, this.norms);
    // A trial at which J was not finite says nothing of other points.
    return Number.EPSILON * Math.max(residualNorm, this.dataNorm, terms < Infinity ? terms : 0, TINY);
  }

  /** out = Jᵀ·r */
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

  /** out = after − before − J·d: the part of a change of the residuals that J does not explain. */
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
