// Mehrotra's predictor and corrector (1992), with the regularisation of PIQP (Schwan and others, 2023).
import { copyOf, zeros } from '../pool.js';
import { addScaled, dot, maxAbs } from '../vectors.js';
import type { Point, Program } from './program.js';
import { Residuals } from './residuals.js';
import type { Setup } from './setup.js';
import { OUTLIER } from './sizes.js';

/**
 * The regularisation, which keeps each system nonsingular and each weight finite. It changes the steps, not the
 * solution.
 */
const SHIFT = 1e-11;
/** The starting point uses a larger regularisation, so that inconsistent rows do not send it far away. */
const STARTING_SHIFT = 1e-6;
/** A cost of this many times the other residuals will hold its variable on the bound, so it starts there. */
const HUGE_COST = 1e4;
/** The share of the way to the boundary that a step may go. */
const TO_BOUNDARY = 0.99;
/** After a predictor step shorter than this, the corrector's second-order term is too large, and is scaled down. */
const SHORT_PREDICTOR = 0.1;

/**
 * Each finite limit of an inequality c·x is a condition sign·(c·x − limit) = s, with a slack s and a multiplier z that
 * stay positive. Those are in units where the program is of size 1, and x and y are in the caller's.
 */
export class InteriorPoint {
  /** The largest of the residuals and the gap, relative to their terms. */
  error = Infinity;
  /** The infeasibility, and the larger of it and the gap, each relative to its value at the start. */
  remainders = [1, 1];
  /** The mean of the products s·z. */
  gap = 0;
  private readonly program: Program;
  private readonly rows: number[] = [];
  private readonly signs: number[] = [];
  private readonly limits: number[] = [];
  private readonly residuals: Residuals;
  /** The unit of each row of C, and of the objective. */
  private readonly units: Float64Array;
  private readonly cost: number;
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  private readonly s: Float64Array;
  private readonly z: Float64Array;
  /** The Newton step: the change of x, followed by minus the change of the rows' multipliers. */
  private readonly move: Float64Array;
  private readonly ds: Float64Array;
  private readonly dz: Float64Array;
  /**
   * The primal residual of each limit. `dual` has the dual residual of each variable, then each equality's residual.
   */
  private readonly primal: Float64Array;
  private readonly dual: Float64Array;
  /** z / s for each limit, and their sum for each row of C. */
  private readonly weights: Float64Array;
  private readonly sums: Float64Array;
  private readonly elasticity: Float64Array;
  private firstResiduals: number[] = [];

  constructor(private readonly setup: Setup) {
    const { program, units, sizes } = setup;
    const { n, m, lower, upper, elasticity } = program;
    this.program = program;
    this.units = units.map((unit) => unit * sizes.x);
    this.cost = sizes.x * sizes.gradient;
    this.elasticity = this.units.map((unit, k) => (k < n ? 0 : ((elasticity?.[k - n] ?? 0) * this.cost) / unit ** 2));
    for (let k = 0; k < n + m; k++) {
      if (this.isEquality(k)) continue;
      this.add(k, 1, lower[k], upper[k]);
      this.add(k, -1, upper[k], lower[k]);
    }
    [this.s, this.z, this.ds, this.dz, this.primal, this.weights] = Array(6).fill(this.rows.length).map(zeros);
    [this.y, this.move, this.dual, this.sums] = Array(4)
      .fill(n + m)
      .map(zeros);
    this.x = zeros(n);
    this.residuals = new Residuals(program);
    this.start();
  }

  /** Takes one step. Returns false if the step is not finite. */
  step(): boolean {
    const { x, y, s, z, move, ds, dz, weights, gap, rows } = this;
    for (let j = 0; j < s.length; j++)
      weights[j] = 1 / (s[j] / z[j] + this.elasticity[rows[j]] + (rows[j] < x.length ? 0 : SHIFT));
    this.factor(SHIFT);
    const targets = zeros(s.length);
    this.findDirection(targets);
    const [primalReach, dualReach] = [reach(s, ds, 1), reach(z, dz, 1)];
    let nextGap = 0;
    for (let j = 0; j < s.length; j++)
      nextGap += ((s[j] + primalReach * ds[j]) * (z[j] + dualReach * dz[j])) / s.length;
    const centre = gap * Math.min(nextGap / gap, 1) ** 3;
    const share = Math.min(primalReach, dualReach);
    for (let j = 0; j < s.length; j++) targets[j] = centre - (share < SHORT_PREDICTOR ? share : 1) * ds[j] * dz[j];
    this.findDirection(targets);
    const length = Math.min(reach(s, ds, TO_BOUNDARY), reach(z, dz, TO_BOUNDARY));
    if (!Number.isFinite(length * maxAbs(move) * maxAbs(dz))) return false;
    addScaled(x, x, length, move);
    for (let k = x.length; k < y.length; k++) y[k] -= length * move[k];
    addScaled(s, s, length, ds);
    addScaled(z, z, length, dz);
    this.measure();
    return true;
  }

  /** A limit is taken as active if its slack falls faster than its multiplier (Tapia's indicator). */
  point(): Point {
    const { s, z, ds, dz, rows } = this;
    const sides = zeros(this.y.length);
    for (let j = 0; j < rows.length; j++) {
      const isActive = ds[j] / s[j] < dz[j] / z[j];
      if (isActive && this.signs[j] * this.y[rows[j]] > 0) sides[rows[j]] = -this.signs[j];
    }
    return { x: copyOf(this.x), y: copyOf(this.y), sides };
  }

  private isEquality(k: number): boolean {
    return this.program.lower[k] === this.program.upper[k];
  }

  private add(row: number, sign: number, limit: number, other: number): void {
    // The rounding error of a huge slack would swamp the other residuals. If its limit matters, the active-set method
    // finds it.
    if (-sign * limit >= OUTLIER * this.units[row] + Math.max(0, -sign * other)) return;
    this.rows.push(row);
    this.signs.push(sign);
    this.limits.push(limit);
  }

  /**
   * Pulls each row towards its allowed value nearest 0, then makes all s·z equal, and large relative to the residuals.
   */
  private start(): void {
    const { x, s, z, move, rows, signs, primal, dual } = this;
    const { n, lower, upper } = this.program;
    const nearest = (k: number): number => Math.min(Math.max(0, lower[k]), upper[k]);
    for (let i = 0; i < n; i++) x[i] = nearest(i);
    this.residuals.takeValues(x);
    for (let k = n; k < move.length; k++) move[k] = nearest(k) - this.residuals.values[k];
    this.weights.fill(1);
    this.factor(STARTING_SHIFT);
    this.setup.kkt.solve(move);
    addScaled(x, x, 1, move);
    this.measure();
    let slack = 1;
    const held = zeros(s.length);
    const left = dual.slice(0, n);
    rows.forEach((k, j) => {
      slack = Math.max(slack, -primal[j]);
      // A bound's multiplier can absorb a huge cost, which must not inflate all the other multipliers.
      if (k >= n || signs[j] * dual[k] <= 0) return;
      held[j] = signs[j] * dual[k];
      left[k] = 0;
    });
    const force = Math.max(1, maxAbs(left));
    for (let j = 0; j < s.length; j++) {
      s[j] = Math.max(primal[j], 0) + slack;
      z[j] = (slack * force) / s[j];
      if (held[j] > HUGE_COST * force) {
        z[j] = held[j];
        s[j] = (slack * force) / z[j];
      } else z[j] += held[j];
    }
    this.measure();
    this.firstResiduals = [Math.max(slack, maxAbs(primal)), Math.max(force, maxAbs(dual)), this.gap || 1];
    this.error = Infinity;
  }

  private measure(): void {
    const { x, y, s, z, primal, dual, rows, signs, units, cost, residuals } = this;
    const { n, lower } = this.program;
    const { values, valueSizes, slopes, slopeSizes } = residuals;
    for (const k of rows) y[k] = 0;
    for (let j = 0; j < rows.length; j++) y[rows[j]] += (signs[j] * z[j] * cost) / units[rows[j]];
    residuals.takeValues(x);
    residuals.takeSlopes(x, y);
    let error = 0;
    for (let j = 0; j < rows.length; j++) {
      const k = rows[j];
      primal[j] = (signs[j] * (values[k] - this.limits[j])) / units[k] + this.elasticity[k] * z[j] - s[j];
      error = Math.max(error, Math.abs(primal[j]) / (1 + s[j] + valueSizes[k] / units[k]));
    }
    for (let k = 0; k < dual.length; k++) {
      if (this.isEquality(k) === k < n) continue;
      const unit = k < n ? cost / units[k] : units[k];
      if (k < n) dual[k] = (slopes[k] - y[k]) / unit;
      else dual[k] = (lower[k] - values[k]) / unit - (this.elasticity[k] * y[k] * unit) / cost;
      error = Math.max(error, Math.abs(dual[k]) / (1 + (k < n ? slopeSizes[k] : valueSizes[k]) / unit));
    }
    const products = dot(s, z);
    this.gap = products / (s.length || 1);
    this.error = Math.max(error, this.gap);
    const [firstPrimal, firstDual, firstGap] = this.firstResiduals;
    const infeasibility = Math.max(maxAbs(primal) / firstPrimal, maxAbs(dual) / firstDual);
    this.remainders = [infeasibility, Math.max(infeasibility, this.gap / firstGap)];
  }

  private factor(shift: number): void {
    const { sums, rows, units, cost } = this;
    const { n, m } = this.program;
    const [primalShift, dualShift] = [zeros(n), zeros(m)];
    sums.fill(0);
    for (let j = 0; j < rows.length; j++) sums[rows[j]] += this.weights[j];
    for (let k = 0; k < n + m; k++) {
      const unit = cost / units[k] ** 2;
      if (k >= n) dualShift[k - n] = (this.isEquality(k) ? shift + this.elasticity[k] : 1 / sums[k]) / unit;
      else
        primalShift[k] = this.isEquality(k)
          ? Infinity
          : (sums[k] + shift) * unit + (this.setup.convexity.shift?.[k] ?? 0);
    }
    this.setup.kkt.factor(primalShift, dualShift);
  }

  /** Newton's direction towards residuals of 0, and these products s·z. */
  private findDirection(targets: Float64Array): void {
    const { s, z, move, ds, dz, weights, sums, rows, signs, units, cost, dual } = this;
    const { n } = this.program;
    // How each multiplier would change if its row's value did not.
    const changes = zeros(move.length);
    for (let j = 0; j < dz.length; j++) {
      dz[j] = weights[j] * (targets[j] / z[j] - s[j] - this.primal[j]);
      changes[rows[j]] += signs[j] * dz[j];
    }
    for (let k = 0; k < move.length; k++) {
      if (k < n) move[k] = ((changes[k] - dual[k]) * cost) / units[k];
      else move[k] = (sums[k] > 0 ? changes[k] / sums[k] : dual[k]) * units[k];
    }
    this.setup.kkt.solve(move);
    for (let j = 0; j < dz.length; j++) {
      const k = rows[j];
      const rise = k < n ? move[k] / units[k] : (changes[k] + (move[k] * units[k]) / cost) / sums[k];
      dz[j] -= weights[j] * signs[j] * rise;
      ds[j] = (targets[j] - s[j] * dz[j]) / z[j] - s[j];
    }
  }
}

/** The longest step, up to 1, that goes no more than a share of the way to where an entry is 0. */
function reach(values: Float64Array, changes: Float64Array, share: number): number {
  let length = 1;
  for (let j = 0; j < values.length; j++)
    if (length * changes[j] < -share * values[j]) length = (-share * values[j]) / changes[j];
  return length;
}
