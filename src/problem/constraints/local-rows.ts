import { scaleMatrix, times } from '../../matrix/products.js';
import { mapOf, zeros } from '../../pool.js';
import { addScaled, norm } from '../../vectors.js';
import { FORWARD_STEP } from '../differences/differences.js';
import type { Evaluator, Iterate } from './evaluator.js';

/** A row holds if it is within this much of its limit, in its own units and in those of its slope, beyond its error. */
const FEASIBLE = 1e-9;
/** However large its own units, steps cannot meet it more closely than this share of its size. */
const FINEST = 1e-12;

/** The rows around a point: their linear model, and how nearly each can be met. */
export class LocalRows {
  /** The axis of each variable, or 0 if it is fixed, and what such a move does to each row. */
  readonly units: Float64Array;
  readonly rowUnits: Float64Array;
  /** J in those units, and the relative errors of its rows beyond rounding. */
  readonly slopes: Float64Array;
  readonly slopeErrors: Float64Array;
  /** What rounding and noise hide of each row. */
  readonly errors: Float64Array;
  /** How far beyond that a row may miss its limit. */
  readonly tolerances: Float64Array;

  constructor(
    readonly evaluator: Evaluator,
    readonly point: Iterate,
  ) {
    const { box, scales, rows, functions } = evaluator;
    const { n, m } = rows;
    const { c, J } = point;
    const units = mapOf(scales.axes, (axis, i) => (box.isFixed(i) ? 0 : axis));
    const terms = evaluator.terms(point);
    this.units = units;
    this.errors = mapOf(terms, (size, k) => evaluator.rowError(k, size));
    this.rowUnits = zeros(m);
    this.tolerances = zeros(m);
    for (let k = 0; k < m; k++) {
      let unit = rows.excess(k, c[k]);
      for (let i = 0; i < n; i++) unit = Math.max(unit, Math.abs(J[k * n + i]) * units[i]);
      this.rowUnits[k] = unit || 1;
      this.tolerances[k] = this.toleranceOf(k, terms[k]);
    }
    evaluator.firstUnits ??= this.rowUnits;
    this.slopes = scaleMatrix(J, n, units, (k) => 1 / this.rowUnits[k]);
    this.slopeErrors = zeros(m);
    for (const k of functions.differenced) this.slopeErrors[k] = FORWARD_STEP;
  }

  /**
   * An axis may be far too long, so the row's terms set its size too. Where those vanish, as at the limit of a square, it
   * keeps a share of its unit, now or at the start.
   */
  private toleranceOf(k: number, terms: number): number {
    const unit = this.rowUnits[k];
    const least = Math.min(FINEST * Math.max(unit, this.evaluator.firstUnits?.[k] ?? 0), FEASIBLE);
    const inSize = Math.max(FEASIBLE * Math.min(unit, terms), least);
    return Math.min(inSize, Math.max(FEASIBLE, FINEST * terms)) + 2 * this.errors[k];
  }

  /** By how much row k breaks its limits, beyond its error. */
  excess(c: Float64Array, k: number): number {
    return Math.max(this.evaluator.rows.excess(k, c[k]) - this.errors[k], 0);
  }

  /** The length of the excesses, in units. */
  violation(c: Float64Array): number {
    return norm(mapOf(this.rowUnits, (unit, k) => this.excess(c, k) / unit));
  }

  holds(c: Float64Array, k: number): boolean {
    return this.excess(c, k) <= this.tolerances[k];
  }

  isFeasible(c = this.point.c): boolean {
    for (let k = 0; k < c.length; k++) if (!this.holds(c, k)) return false;
    return true;
  }

  /** Whether the point is on a limit of row k, or beyond it. */
  touches(k: number): boolean {
    const { lower, upper } = this.evaluator.rows;
    return Math.min(this.point.c[k] - lower[k], upper[k] - this.point.c[k]) <= this.tolerances[k];
  }

  /** The linear rows, once they all hold. No later point breaks them. */
  keptRows(): readonly number[] {
    const { linear } = this.evaluator.functions;
    return linear.every((k) => this.holds(this.point.c, k)) ? linear : [];
  }

  /** The linear model after a move. */
  predict(d: Float64Array): Float64Array {
    const { c, J } = this.point;
    const values = zeros(c.length);
    times(J, d, values);
    addScaled(values, values, 1, c);
    return values;
  }

  /** The point that a move leads to. */
  reach(d: Float64Array): Float64Array {
    const x = zeros(d.length);
    this.evaluator.box.move(x, this.point.x, 1, d);
    return x;
  }
}
