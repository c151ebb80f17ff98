import { zeros } from '../../pool.js';
import { addScaled, maxAbs } from '../../vectors.js';
import type { LocalRows } from './local-rows.js';

/** After elimination, a dependent row is left with rounding errors of up to this fraction of its size. */
const ROUNDED_ROW = 1e-11;

/**
 * An independent row in LU form: it equals Σ lower[q]·pivots[q].upper over the pivots up to this one. `upper` is 1 at
 * the row's basic `variable`.
 */
interface Pivot {
  readonly row: number;
  readonly variable: number;
  readonly lower: number[];
  readonly upper: Float64Array;
}

/** Gaussian elimination gives each independent row a basic variable, which is adjusted to keep that row satisfied. */
export class Basis {
  readonly pivots: Pivot[] = [];
  private readonly n: number;

  /** Of rows that depend on each other, the first are taken. A variable whose `preference` is 0 is never basic. */
  constructor(
    J: Float64Array,
    rows: readonly number[],
    private readonly local: Pick<LocalRows, 'units' | 'rowUnits' | 'slopeErrors'>,
    private readonly preference: Float64Array,
  ) {
    const { units, rowUnits, slopeErrors } = local;
    const n = units.length;
    this.n = n;
    for (const row of rows) {
      const upper = zeros(n);
      for (let i = 0; i < n; i++) if (preference[i] > 0) upper[i] = (J[row * n + i] * units[i]) / rowUnits[row];
      this.eliminate(row, upper, ROUNDED_ROW + slopeErrors[row]);
    }
  }

  /** The basis of the same rows and variables for another Jacobian, or undefined if the rows are dependent there. */
  at(J: Float64Array): Basis | undefined {
    const { pivots } = this;
    const isBasic = zeros(this.n);
    for (const { variable } of pivots) isBasic[variable] = 1;
    const basis = new Basis(
      J,
      pivots.map(({ row }) => row),
      this.local,
      isBasic,
    );
    return basis.pivots.length === pivots.length ? basis : undefined;
  }

  /** Moves the basic variables of x so that each independent row changes by its entry of `changes`. */
  move(x: Float64Array, changes: Float64Array): void {
    const { pivots } = this;
    const { units, rowUnits } = this.local;
    const parts = zeros(pivots.length);
    for (let p = 0; p < pivots.length; p++) {
      const { row, lower } = pivots[p];
      let rest = changes[row] / rowUnits[row];
      for (let q = 0; q < p; q++) rest -= lower[q] * parts[q];
      parts[p] = rest / lower[p];
    }
    for (let p = pivots.length - 1; p >= 0; p--) {
      const { variable, upper } = pivots[p];
      for (let q = p + 1; q < pivots.length; q++) parts[p] -= upper[pivots[q].variable] * parts[q];
      x[variable] += parts[p] * units[variable];
    }
  }

  /** The multipliers y for which g − Jᵀy is 0 in the basic variables. */
  multipliers(g: Float64Array): Float64Array {
    const { pivots } = this;
    const { units, rowUnits } = this.local;
    const [parts, y] = [zeros(pivots.length), zeros(rowUnits.length)];
    for (let p = 0; p < pivots.length; p++) {
      const { variable } = pivots[p];
      parts[p] = g[variable] * units[variable];
      for (let q = 0; q < p; q++) parts[p] -= parts[q] * pivots[q].upper[variable];
    }
    for (let p = pivots.length - 1; p >= 0; p--) {
      const { row, lower } = pivots[p];
      const multiple = parts[p] / lower[p];
      for (let q = 0; q < p; q++) parts[q] -= lower[q] * multiple;
      y[row] = multiple / rowUnits[row];
    }
    return y;
  }

  private eliminate(row: number, upper: Float64Array, error: number): void {
    let size = maxAbs(upper);
    const lower = this.pivots.map((pivot) => {
      const multiple = upper[pivot.variable];
      // Most rows have few entries, and most multiples are 0.
      if (multiple !== 0) addScaled(upper, upper, -multiple, pivot.upper);
      size = Math.max(size, Math.abs(multiple));
      return multiple;
    });
    let [variable, best] = [-1, 0];
    for (let i = 0; i < this.n; i++) {
      const merit = Math.abs(upper[i]) > error * size ? Math.abs(upper[i]) * this.preference[i] : 0;
      if (merit > best) [variable, best] = [i, merit];
    }
    if (variable < 0) return;
    const entry = upper[variable];
    for (let i = 0; i < this.n; i++) upper[i] /= entry;
    lower.push(entry);
    this.pivots.push({ row, variable, lower, upper });
  }
}
