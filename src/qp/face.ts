import type { Inertia } from '../matrix/kkt.js';
import { copyOf, zeros } from '../pool.js';
import { GRADIENT_ROUNDING, ROW_ROUNDING } from './check.js';
import type { Point } from './program.js';
import { Residuals } from './residuals.js';
import type { Setup } from './setup.js';

/** Refinement aims at a quarter of the residuals that the check allows. */
const ROUNDING = ROW_ROUNDING / 4;
export const SLOPE_ROUNDING = GRADIENT_ROUNDING / 4;
/** A solve adds an error of this fraction of the largest scaled term to even the smallest residuals. */
export const SPREAD = 4 * Number.EPSILON;
/** One pass usually does. More are for a solution that is far smaller than the start, or ill-conditioned. */
const MOST_PASSES = 8;

function orZero(value: number, error: number): number {
  return Math.abs(value) <= error ? 0 : value;
}

/** Adds ½ Σ weights·(x − centre)² to the objective, which makes it strictly convex. */
export interface ProximalTerm {
  readonly weights: Float64Array;
  readonly centre: Float64Array;
}

/** A point with a working set of limits, and the minimum on the face where those hold as equalities. */
export class Face implements Point {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly sides: Float64Array;
  readonly residuals: Residuals;
  readonly units: Float64Array;
  /** How far each row's limits have been moved to remove inconsistencies: within `limitErrors`, and within rounding. */
  readonly relaxations: Float64Array;
  readonly offsets: Float64Array;
  /** The largest scaled |x|, and the largest scaled term of the gradient in a free variable. */
  primalSize = 0;
  dualSize = 0;
  private readonly primalShift: Float64Array;
  private readonly dualShift: Float64Array;
  private readonly step: Float64Array;

  /** `program` may be the setup's with another origin. */
  constructor(
    readonly setup: Setup,
    start: Point,
    readonly program = setup.program,
    private readonly dualSpread = SPREAD,
  ) {
    const { n, m, lower, upper } = program;
    this.x = copyOf(start.x);
    this.y = copyOf(start.y);
    this.sides = copyOf(start.sides);
    this.residuals = new Residuals(program);
    this.units = setup.units;
    this.relaxations = zeros(n + m);
    this.offsets = zeros(n + m);
    this.primalShift = zeros(n);
    this.dualShift = zeros(m);
    this.step = zeros(n + m);
    for (let k = 0; k < n + m; k++) {
      if (lower[k] === upper[k]) this.sides[k] = -1;
      else if (!Number.isFinite(this.limit(k))) this.sides[k] = 0;
    }
  }

  isEquality(k: number): boolean {
    return this.program.lower[k] === this.program.upper[k];
  }

  limit(k: number, side = this.sides[k]): number {
    return (side < 0 ? this.program.lower[k] : this.program.upper[k]) + this.relaxations[k];
  }

  /** The residual of row k of C, which is in the working set: its limit less its value. */
  shortfall(k: number): number {
    const { n, elasticity } = this.program;
    const excess = elasticity && k >= n ? elasticity[k - n] * this.y[k] : 0;
    // An offset may be below the last digit of its limit, so it is added to the difference.
    return this.limit(k) - this.residuals.values[k] + this.offsets[k] - excess;
  }

  /** The rounding error allowed in the value of row k of C. */
  valueError(k: number): number {
    const { n, roundings, rowErrors } = this.program;
    const inherited = roundings && k >= n ? roundings[k - n] : 0;
    const share = ROUNDING + (rowErrors && k >= n ? rowErrors[k - n] : 0);
    return inherited + share * this.residuals.valueSizes[k] + SPREAD * this.primalSize * this.units[k];
  }

  /** The rounding error allowed in the multiplier of row k of C, or in the gradient entry of a free variable. */
  multiplierError(k: number): number {
    const own = k < this.program.n ? SLOPE_ROUNDING * this.residuals.slopeSizes[k] : 0;
    return own + (this.dualSpread * this.dualSize) / this.units[k];
  }

  /** The side on which row k of C is outside its limits, or 0. */
  violatedSide(k: number): number {
    const value = this.residuals.values[k];
    const error = this.valueError(k) + Math.abs(this.offsets[k]);
    return value < this.limit(k, -1) - error ? -1 : value > this.limit(k, 1) + error ? 1 : 0;
  }

  /** Whether the multiplier of inequality k has the wrong sign, by more than rounding error. */
  hasWrongSign(k: number): boolean {
    return this.y[k] * this.sides[k] > this.multiplierError(k) && !this.isEquality(k);
  }

  /** Whether the gradient of the Lagrangian exceeds its rounding error in some free variable. */
  hasSlope(): boolean {
    return this.residuals.slopes.some((slope, i) => this.sides[i] === 0 && Math.abs(slope) > this.multiplierError(i));
  }

  /**
   * The row of the working set with the largest residual relative to its rounding error, or −1 if all are within it.
   */
  findUnmet(): number {
    const { sides } = this;
    let [worst, most] = [-1, 1];
    for (let k = this.program.n; k < sides.length; k++) {
      const share = sides[k] === 0 ? 0 : Math.abs(this.shortfall(k)) / this.valueError(k);
      if (share > most) [worst, most] = [k, share];
    }
    return worst;
  }

  /** Factors the KKT matrix of the working set. */
  factor(proximal?: ProximalTerm): Inertia {
    const { sides, primalShift, dualShift } = this;
    const { n, m, elasticity } = this.program;
    for (let i = 0; i < n; i++) primalShift[i] = sides[i] === 0 ? (proximal?.weights[i] ?? 0) : Infinity;
    for (let k = 0; k < m; k++) dualShift[k] = sides[n + k] === 0 ? Infinity : (elasticity?.[k] ?? 0);
    return this.setup.kkt.factor(primalShift, dualShift);
  }

  /** Minimises on the face, with iterative refinement. Of many solutions, it takes one near the present x and y. */
  solve(proximal?: ProximalTerm): Inertia {
    const { x, y, sides, step, units } = this;
    const { n, m } = this.program;
    // If a variable is moved to its bound, even by one ulp, a step must adjust the others.
    let mustStep = false;
    for (let k = 0; k < n + m; k++) {
      if (sides[k] === 0) y[k] = 0;
      else if (k < n && x[k] !== this.limit(k)) [x[k], mustStep] = [this.limit(k), true];
    }
    const inertia = this.factor(proximal);
    this.measure(proximal);
    for (let pass = 0, lastMove = Infinity, lastChange = Infinity; pass < MOST_PASSES; pass++) {
      if (!this.fillStep() && !(mustStep && pass === 0)) break;
      this.setup.kkt.solve(step);
      let [move, change] = [0, 0];
      for (let i = 0; i < n; i++) move = Math.max(move, Math.abs(step[i]) / units[i]);
      for (let k = n; k < n + m; k++) change = Math.max(change, Math.abs(step[k]) * units[k]);
      // A result within the step's rounding error is set to 0. If it was real, the next pass restores it.
      for (let i = 0; i < n; i++) if (sides[i] === 0) x[i] = orZero(x[i] + step[i], SPREAD * move * units[i]);
      for (let k = n; k < n + m; k++) y[k] = orZero(y[k] - step[k], (SPREAD * change) / units[k]);
      this.measure(proximal);
      // As in LAPACK, refinement goes on while its corrections halve.
      if (!(move < lastMove / 2 || change < lastChange / 2)) break;
      [lastMove, lastChange] = [move, change];
    }
    return inertia;
  }

  /** Brings the residuals, and the multipliers of the bounds, up to date. */
  measure(proximal?: ProximalTerm): void {
    const { x, y, sides, units, residuals } = this;
    const { slopes, slopeSizes } = residuals;
    residuals.takeValues(x);
    residuals.takeSlopes(x, y);
    let [primalSize, dualSize] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      if (proximal) {
        slopes[i] += proximal.weights[i] * (x[i] - proximal.centre[i]);
        slopeSizes[i] += proximal.weights[i] * (Math.abs(x[i]) + Math.abs(proximal.centre[i]));
      }
      if (sides[i] !== 0) y[i] = slopes[i];
      else dualSize = Math.max(dualSize, slopeSizes[i] * units[i]);
      primalSize = Math.max(primalSize, Math.abs(x[i]) / units[i]);
    }
    this.primalSize = primalSize;
    this.dualSize = dualSize;
  }

  copy(): Point {
    return { x: copyOf(this.x), y: copyOf(this.y), sides: copyOf(this.sides) };
  }

  moveTo({ x, y, sides }: Point): void {
    this.x.set(x);
    this.y.set(y);
    this.sides.set(sides);
  }

  /** Writes the right side of a Newton step, and returns whether any of it is more than rounding. */
  private fillStep(): boolean {
    const { sides, step } = this;
    const { n } = this.program;
    const { slopes } = this.residuals;
    let isNeeded = false;
    for (let k = 0; k < step.length; k++) {
      if (k < n) step[k] = sides[k] === 0 ? -slopes[k] : 0;
      else step[k] = sides[k] === 0 ? 0 : this.shortfall(k);
      isNeeded ||= Math.abs(step[k]) > (k < n ? this.multiplierError(k) : this.valueError(k));
    }
    return isNeeded;
  }
}
