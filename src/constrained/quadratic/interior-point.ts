// Mehrotra's predictor and corrector (1992), with the regularisation of PIQP (Schwan and others, 2023).
import { copyOf, zeros } from '../../pool.js';
import { addScaled, dot, maxAbs } from '../../vectors.js';
import { Balance, type Engine, type Program, type Solution, type Solver, subtractRows, times } from './program.js';

/** Keep each system definite and each weight finite, without moving the solution. The first only serves the start. */
const STARTING_SHIFT = 1e-6;
const PRIMAL_SHIFT = 1e-11;
const DUAL_SHIFT = 1e-13;
/** The shift of the diagonal grows by this factor, this many times, while a factorization fails. */
const FAILURE_GROWTH = 10;
const MOST_SHIFTS = 14;
/** The share of the way to the boundary that a step may go. */
const TO_BOUNDARY = 0.99;
/** A predictor that gets less far than this overstates its own second-order term. */
const SHORT_PREDICTOR = 0.1;
const REFINEMENTS = 1;
/** A proof that the limits conflict holds for all x up to this size. */
const PROOF_REACH = 1e9;
/** A limit near 0 may be what rounding has left of terms of this size. */
const LEAST_LIMIT = 1e-3;

/**
 * Each finite limit of a row c of C is a condition sign·(c·x − limit) = s, with a slack s and a multiplier z that stay
 * positive. The program must have no equalities, but for soft ones.
 */
export class InteriorPoint {
  /** The largest of the residuals and the gap: relative to their terms, and relative to what they were at the start. */
  error = Infinity;
  remainder = 1;
  private readonly rows: number[] = [];
  private readonly signs: number[] = [];
  private readonly limits: number[] = [];
  private readonly balance: Balance;
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  private readonly s: Float64Array;
  private readonly z: Float64Array;
  private readonly dx: Float64Array;
  private readonly ds: Float64Array;
  private readonly dz: Float64Array;
  private readonly primal: Float64Array;
  private readonly dual: Float64Array;
  private readonly weights: Float64Array;
  private readonly softness: Float64Array;
  private readonly matrix: Float64Array;
  private gap = 0;
  private shift = 0;
  private firstResiduals: number[] | undefined;

  constructor(
    private readonly program: Program,
    private readonly engine: Engine,
  ) {
    const { n, m, lower, upper, soft } = program;
    for (let k = 0; k < n + m; k++) {
      this.add(k, 1, lower[k]);
      this.add(k, -1, upper[k]);
    }
    const count = this.rows.length;
    [this.x, this.dx, this.dual] = [n, n, n].map(zeros);
    [this.s, this.z, this.ds, this.dz, this.primal, this.weights] = Array(6).fill(count).map(zeros);
    this.softness = this.s.map((_, j) => soft?.[this.rows[j] - n] ?? 0);
    this.y = zeros(n + m);
    this.matrix = zeros(n * n);
    this.balance = new Balance(program);
    this.start();
  }

  /** Returns false if it cannot. */
  step(): boolean {
    const { x, s, z, dx, ds, dz, weights, gap } = this;
    for (let j = 0; j < s.length; j++) weights[j] = 1 / (s[j] / z[j] + this.softness[j] + DUAL_SHIFT);
    const factors = this.factor(PRIMAL_SHIFT);
    if (!factors) return false;
    const targets = zeros(s.length);
    this.findDirection(factors, targets, 0);
    const [primalReach, dualReach] = [this.reach(s, ds, 1), this.reach(z, dz, 1)];
    let nextGap = 0;
    for (let j = 0; j < s.length; j++)
      nextGap += ((s[j] + primalReach * ds[j]) * (z[j] + dualReach * dz[j])) / s.length;
    const centre = gap * Math.min(nextGap / gap, 1) ** 3;
    const share = Math.min(primalReach, dualReach);
    for (let j = 0; j < s.length; j++) targets[j] = centre - (share < SHORT_PREDICTOR ? share : 1) * ds[j] * dz[j];
    this.findDirection(factors, targets, REFINEMENTS);
    const length = Math.min(this.reach(s, ds, TO_BOUNDARY), this.reach(z, dz, TO_BOUNDARY));
    if (!Number.isFinite(length * maxAbs(dx) * maxAbs(dz))) return false;
    addScaled(x, x, length, dx);
    addScaled(s, s, length, ds);
    addScaled(z, z, length, dz);
    this.measure();
    return true;
  }

  /** A limit is taken as active if its slack falls faster than its multiplier (Tapia's indicator). */
  solution(): Solution {
    const { s, z, ds, dz, rows } = this;
    const sides = zeros(this.y.length);
    for (let j = 0; j < rows.length; j++) {
      const isActive = ds[j] / s[j] < dz[j] / z[j];
      if (isActive && this.signs[j] * this.y[rows[j]] > 0) sides[rows[j]] = -this.signs[j];
    }
    return { x: copyOf(this.x), y: copyOf(this.y), sides };
  }

  /** Whether the multipliers combine the rows into one that no x in the box can meet (Farkas's lemma). */
  provesConflict(): boolean {
    const { n, A, lower, upper, soft } = this.program;
    const { y } = this;
    if (soft) return false;
    const combined = zeros(n);
    subtractRows(A, y, combined, undefined, n);
    let [shortfall, size] = [0, 0];
    for (let k = 0; k < y.length; k++) {
      const multiple = k < n ? combined[k] : y[k];
      const limit = multiple > 0 ? lower[k] : upper[k];
      const term = multiple && multiple * (Number.isFinite(limit) ? limit : Math.sign(limit) * PROOF_REACH);
      shortfall += term;
      size += Math.abs(term) + LEAST_LIMIT * Math.abs(multiple);
    }
    return shortfall > size / PROOF_REACH;
  }

  private add(row: number, sign: number, limit: number): void {
    if (!Number.isFinite(limit)) return;
    this.rows.push(row);
    this.signs.push(sign);
    this.limits.push(limit);
  }

  /** Draws each row to its allowed value nearest 0, then makes all products s·z equal, and large beside the residuals. */
  private start(): void {
    const { x, s, z, rows, program } = this;
    const { n, A, g, lower, upper } = program;
    const pulls = zeros(this.y.length);
    for (const k of rows) pulls[k] -= Math.min(Math.max(0, lower[k]), upper[k]);
    for (let i = 0; i < n; i++) x[i] = -g[i] - pulls[i];
    subtractRows(A, pulls, x, undefined, n);
    this.weights.fill(1);
    this.factor(STARTING_SHIFT)?.solve(x);
    this.measure();
    const slack = this.primal.reduce((most, value) => Math.max(most, -value), 1);
    const product = slack * Math.max(maxAbs(this.dual), 1);
    for (let j = 0; j < s.length; j++) {
      s[j] = Math.max(this.primal[j], 0) + slack;
      z[j] = product / s[j];
    }
    this.measure();
    this.firstResiduals = [slack, product / slack, product];
    this.error = Infinity;
  }

  /** out = the multipliers of the rows of C, from those of their limits. */
  private combine(z: Float64Array, out: Float64Array): Float64Array {
    out.fill(0);
    for (let j = 0; j < z.length; j++) out[this.rows[j]] += this.signs[j] * z[j];
    return out;
  }

  private measure(): void {
    const { x, y, s, z, primal, dual, rows, balance } = this;
    const values = balance.takeValues(x);
    addScaled(dual, balance.takeSlopes(x, this.combine(z, y)), -1, y);
    let error = 0;
    for (let j = 0; j < rows.length; j++) {
      primal[j] = this.signs[j] * (values[rows[j]] - this.limits[j]) + this.softness[j] * z[j] - s[j];
      error = Math.max(error, Math.abs(primal[j]) / (1 + s[j] + balance.valueSizes[rows[j]]));
    }
    for (let i = 0; i < x.length; i++) error = Math.max(error, Math.abs(dual[i]) / (1 + balance.slopeSizes[i]));
    const products = dot(s, z);
    this.gap = products / (s.length || 1);
    this.error = Math.max(error, products / (1 + Math.abs(dot(this.program.g, x))));
    const [first, second, third] = this.firstResiduals ?? [];
    this.remainder = Math.max(maxAbs(primal) / first, maxAbs(dual) / second, this.gap / third);
  }

  /** Factors H + shift·I + CᵀWC. */
  private factor(shift: number): Solver | undefined {
    const { program, matrix, rows, engine } = this;
    const { n, m } = program;
    const sums = zeros(n + m);
    for (let j = 0; j < rows.length; j++) sums[rows[j]] += this.weights[j];
    engine.addGram(program, sums.subarray(n), matrix);
    for (let i = 0; i < n; i++) sums[i] += matrix[i * n + i];
    this.shift = shift;
    for (let count = 0; count < MOST_SHIFTS; count++) {
      // Rounding is a share of the diagonal, so that is what a failure calls for.
      const share = count && Number.EPSILON * FAILURE_GROWTH ** count;
      for (let i = 0; i < n; i++) matrix[i * n + i] = sums[i] + Math.abs(sums[i]) * share + this.shift;
      const factors = engine.factor(matrix, n);
      if (factors) return factors;
    }
    return undefined;
  }

  /** Newton's direction towards residuals of 0, and these products s·z. */
  private findDirection(factors: Solver, targets: Float64Array, refinements: number): void {
    const { s, z, dx, ds, dz, weights, rows, signs } = this;
    const { n, H, A } = this.program;
    const [move, change] = [zeros(n), zeros(this.y.length)];
    dx.fill(0);
    for (let j = 0; j < dz.length; j++) dz[j] = weights[j] * (targets[j] / z[j] - s[j] - this.primal[j]);
    for (let pass = 0; pass <= refinements; pass++) {
      if (pass > 0) times(H, dx, move);
      this.combine(dz, change);
      for (let i = 0; i < n; i++) move[i] += this.dual[i] + this.shift * dx[i] - change[i];
      subtractRows(A, change, move, undefined, n);
      factors.solve(move);
      addScaled(dx, dx, -1, move);
      change.set(move);
      times(A, move, change, undefined, n);
      for (let j = 0; j < dz.length; j++) dz[j] += weights[j] * signs[j] * change[rows[j]];
    }
    for (let j = 0; j < s.length; j++) ds[j] = (targets[j] - s[j] * dz[j]) / z[j] - s[j];
  }

  /** The longest step, up to 1, that goes no more than a share of the way to where an entry is 0. */
  private reach(values: Float64Array, changes: Float64Array, share: number): number {
    let length = 1;
    for (let j = 0; j < values.length; j++)
      if (length * changes[j] < -share * values[j]) length = (-share * values[j]) / changes[j];
    return length;
  }
}
