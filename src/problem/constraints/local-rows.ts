import { scaleMatrix, times } from '../../matrix/products.js';
import { mapOf, zeros } from '../../pool.js';
import { addScaled, norm } from '../../vectors.js';
import { FORWARD_STEP } from '../differences/differences.js';
import type { Evaluator, Iterate } from './evaluator.js';

/** A row is satisfied if its violation, beyond its error, is below this both absolutely and relative to its size. */
const FEASIBLE = 1e-9;
/** The tolerance is at least this fraction of a row's size, since steps cannot satisfy a large row more closely. */
const FINEST = 1e-12;

/** The constraints linearised at a point, with their scaling and feasibility tolerances. */
export class LocalRows {
  /** Each variable's trust-region semi-axis (0 if it is fixed), and the change of each row for a move of that size. */
  readonly units: Float64Array;
  readonly rowUnits: Float64Array;
  /** J in those units, and the relative errors of its rows beyond rounding. */
  readonly slopes: Float64Array;
  readonly slopeErrors: Float64Array;
  /** The error of each row from rounding and noise. */
  readonly errors: Float64Array;
  /** The violation that each row is allowed beyond that error. */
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
   * A row's size is the smaller of its unit and its terms, since a semi-axis may be far too long. Where the terms
   * vanish, as for x² ≤ 0, the tolerance is a fraction of its unit, here or at the start.
   */
  private toleranceOf(k: number, terms: number): number {
    const unit = this.rowUnits[k];
    const least = Math.min(FINEST * Math.max(unit, this.evaluator.firstUnits?.[k] ?? 0), FEASIBLE);
    const inSize = Math.max(FEASIBLE * Math.min(unit, terms), least);
    return Math.min(inSize, Math.max(FEASIBLE, FINEST * terms)) + 2 * this.errors[k];
  }

  /** The violation of row k, less its error. */
  excess(c: Float64Array, k: number): number {
    return Math.max(this.evaluator.rows.excess(k, c[k]) - this.errors[k], 0);
  }

  /** The 2-norm of the violations, each divided by its row's unit. */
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

  /** Whether row k is active or violated at the point. */
  touches(k: number): boolean {
    const { lower, upper } = this.evaluator.rows;
    return Math.min(this.point.c[k] - lower[k], upper[k] - this.point.c[k]) <= this.tolerances[k];
  }

  /** The linear rows if all are satisfied, and else none. Later iterates keep them satisfied. */
  keptRows(): readonly number[] {
    const { linear } = this.evaluator.functions;
    return linear.every((k) => this.holds(this.point.c, k)) ? linear : [];
  }

  /** The linearised values c + J·d. */
  predict(d: Float64Array): Float64Array {
    const { c, J } = this.point;
    const values = zeros(c.length);
    times(J, d, values);
    addScaled(values, values, 1, c);
    return values;
  }

  /** x + d, projected onto the box. */
  reach(d: Float64Array): Float64Array {
    const x = zeros(d.length);
    this.evaluator.box.move(x, this.point.x, 1, d);
    return x;
  }
}
