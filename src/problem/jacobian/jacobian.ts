import { copyOf, zeros } from '../../pool.js';
import { dot, norm, TINY } from '../../vectors.js';
import type { Box } from '../box.js';

/**
 * A column is assumed constant over a move that changes the residuals by this many rounding errors. That leaves a
 * forward difference four digits.
 */
const LEAST_LENGTH = 1e8;

/** The m × n derivatives of the residuals at one point, and how far they can be trusted. */
export abstract class Jacobian {
  /** Column after column. A fixed parameter's is zero. */
  readonly entries: Float64Array;
  readonly columns: Float64Array[] = [];
  /** The norm of each column, and the norm of its error. */
  readonly norms: Float64Array;
  readonly errors: Float64Array;
  /** The relative error that factoring m rows adds to a column. */
  readonly leastError: number;
  /** The typical size of the model's values: the norm of the data, or else of the first residuals. */
  readonly span: number;
  readonly n: number;
  readonly start: Float64Array;
  /** Set whenever a column is written. */
  protected hasChanged = true;

  constructor(
    readonly m: number,
    start: Float64Array,
    /** The norm of the data, or 0 if that is unknown. */
    readonly dataNorm: number,
    firstResidualNorm: number,
    /** Where a column begins among the entries. Column n begins at their end. */
    readonly startOf: (i: number) => number,
  ) {
    const n = start.length;
    this.n = n;
    this.start = copyOf(start);
    this.span = dataNorm || firstResidualNorm || 1;
    this.entries = zeros(startOf(n));
    for (let i = 0; i < n; i++) this.columns.push(this.entries.subarray(startOf(i), startOf(i + 1)));
    this.norms = zeros(n);
    this.errors = zeros(n);
    this.leastError = Number.EPSILON * Math.max(1, Math.sqrt(m) / 4);
  }

  /** Updates the norm of a column that has just been written, and resets its error to rounding alone. */
  noteColumn(i: number, squares = dot(this.columns[i], this.columns[i])): void {
    this.hasChanged = true;
    this.norms[i] = Math.sqrt(squares);
    this.errors[i] = this.leastError * this.norms[i];
  }

  setColumn(i: number, slopes: Float64Array): void {
    this.columns[i].set(slopes);
    this.noteColumn(i);
  }

  /** The parameters that are not fixed and whose column is zero. */
  zeroColumns(box: Box): number[] {
    const zeroColumns: number[] = [];
    for (let i = 0; i < this.n; i++) if (this.norms[i] === 0 && !box.isFixed(i)) zeroColumns.push(i);
    return zeroColumns;
  }

  /** How many of the parameters that are marked in `held` have a column that is not zero. */
  countNonzero(held: Float64Array): number {
    return held.reduce((count, isHeld, i) => count + Number(isHeld !== 0 && this.norms[i] > 0), 0);
  }

  clear(i: number): void {
    this.columns[i].fill(0);
    this.noteColumn(i);
  }

  /**
   * Estimates the move over which column i changes by its own norm: the move that changes the residuals by `span`, or
   * the parameter's own size if that is less.
   */
  expectedLength(i: number, value: number, rounding: number): number {
    const size = Math.max(Math.abs(value), Math.abs(this.start[i]) || Infinity);
    return Math.max(Math.min(this.span / this.norms[i], size), (LEAST_LENGTH * rounding) / this.norms[i]);
  }

  /**
   * The step that balances rounding and truncation error for a difference of this order, judging by the column's last
   * value.
   */
  balancedStep(i: number, value: number, rounding: number, order: 1 | 2): number {
    const root = order === 1 ? Math.sqrt : Math.cbrt;
    if (!(this.norms[i] > 0 && this.norms[i] < Infinity)) return root(Number.EPSILON) * (Math.abs(value) || 1);
    const length = this.expectedLength(i, value, rounding);
    return length * root(Math.max(rounding / this.norms[i] / length, Number.EPSILON));
  }

  /**
   * The norm of the residuals' rounding errors. They come from the model's terms, which are about Jᵢ·xᵢ and may be far
   * larger than its value.
   */
  rounding(x: Float64Array, residualNorm: number): number {
    const terms = norm(x, this.norms);
    // A trial at which J was not finite says nothing of other points.
    return Number.EPSILON * Math.max(residualNorm, this.dataNorm, terms < Infinity ? terms : 0, TINY);
  }

  /** Takes the entries of another J of the same form, each times the weight of its row. */
  adopt(other: Jacobian, weights: Float64Array): void {
    other.weigh(weights, this.entries);
    for (let i = 0; i < this.n; i++) this.noteColumn(i);
  }

  /** Sets the point for `roundingOf`, where the residuals are r. */
  abstract centre(x: Float64Array, r: Float64Array, residualNorm: number): void;

  /** As `rounding`, but only for the rows of column i. */
  abstract roundingOf(i: number): number;

  /**
   * Reads the user's entries, which `fill` writes into a zeroed array, and multiplies each row by its weight if given.
   */
  abstract read(fill: (out: Float64Array) => void, box: Box, weights?: Float64Array): void;

  /** The residual that an entry belongs to. */
  abstract rowOf(entry: number): number;

  /** Writes the entries, each times the weight of its row. */
  abstract weigh(weights: Float64Array, out: Float64Array): void;

  /** out = |J|·sizes */
  abstract multiplyMagnitudes(sizes: Float64Array, out: Float64Array): void;

  /** out = Jᵀ·r */
  abstract multiplyTransposed(r: Float64Array, out: Float64Array): void;

  /** out = after − before − J·d: the part of a change of the residuals that J does not explain. */
  abstract mismatch(before: Float64Array, d: Float64Array, after: Float64Array, out: Float64Array): void;
}
