import { zeros } from '../../pool.js';
import { runSync } from '../../task.js';
import { norm, scatter } from '../../vectors.js';
import type { Box } from '../box.js';
import type { Stencil } from '../differences/stencil.js';
import type { Residuals } from '../residuals.js';
import type { Jacobian } from './jacobian.js';

/** No step is longer than this share of max(|x|, 1). */
const LONGEST_FORWARD_STEP = 0.01;
/** A column is taken again if its step proves this many times too short, or too long. */
const TOO_SHORT = 30;
const TOO_LONG = 300;

/**
 * Forward differences, one call for each column. Steps are set by how much they change the residuals,
 * so neither a parameter's unit nor its origin matters.
 */
export class ForwardDifferences {
  /** Those last taken. */
  readonly steps: Float64Array;
  private readonly point: Float64Array;

  constructor(
    private readonly J: Jacobian,
    private readonly box: Box,
    private readonly residuals: Residuals,
    /** Gives a stencil that is centred on a point. */
    private readonly stencilAt: (x: Float64Array, r: Float64Array) => Stencil,
  ) {
    this.steps = zeros(J.n);
    this.point = zeros(J.n);
  }

  /** The errors of the residuals are `loudness` times their rounding. */
  fill(x: Float64Array, r: Float64Array, residualNorm: number, loudness: number): void {
    const { J, steps } = this;
    this.point.set(x);
    let rounding = loudness * J.rounding(x, residualNorm);
    for (let i = 0; i < J.n; i++) {
      if (this.box.isFixed(i)) continue;
      const longest = LONGEST_FORWARD_STEP * Math.max(Math.abs(x[i]), 1);
      const balanced = (): number => Math.min(J.balancedStep(i, x[i], rounding, 1), longest);
      const take = (step: number): void => {
        steps[i] = this.take(i, step, x, r);
        rounding = loudness * J.rounding(x, residualNorm);
      };
      take(balanced());
      if (J.norms[i] === 0) take(longest);
      const better = balanced();
      if (J.norms[i] > 0 && (better > TOO_SHORT * steps[i] || steps[i] > TOO_LONG * better)) take(better);
      const truncation = (J.norms[i] * steps[i]) / J.expectedLength(i, x[i], rounding) / 2;
      if (J.norms[i] > 0) J.errors[i] = rounding / steps[i] + truncation;
    }
  }

  /** Replaces the columns' expected errors by what one more call shows, and returns that call's `mismatch`. */
  check(x: Float64Array, r: Float64Array): number {
    const { J, steps, point } = this;
    const mismatch = this.mismatch(x, r);
    for (let i = 0; i < J.n; i++) if (point[i] !== x[i]) J.errors[i] = mismatch / Math.sqrt(J.n) / steps[i];
    return mismatch;
  }

  /** The length of what J does not explain, with all parameters moved the other way. */
  mismatch(x: Float64Array, r: Float64Array): number {
    const { J, steps, point } = this;
    const [moves, mismatch] = [zeros(J.n), zeros(J.m)];
    for (let i = 0; i < J.n; i++) {
      point[i] = this.box.clip(i, x[i] - steps[i] * Math.abs(scatter(i)));
      moves[i] = point[i] - x[i];
    }
    this.residuals.sample(point, mismatch);
    J.mismatch(r, moves, mismatch, mismatch);
    return norm(mismatch);
  }

  /** Writes a column in one pass, unless a bound or the model's domain is in the way. Returns the step that it took. */
  private take(i: number, step: number, x: Float64Array, r: Float64Array): number {
    const { J, point } = this;
    const column = J.columns[i];
    if (x[i] + step <= this.box.upper[i]) {
      point[i] += step;
      const perOffset = 1 / (point[i] - x[i]);
      this.residuals.sample(point, column);
      point[i] = x[i];
      let squares = 0;
      for (let k = 0; k < column.length; k++) {
        const slope = (column[k] - r[k]) * perOffset;
        column[k] = slope;
        squares += slope * slope;
      }
      J.noteColumn(i, squares);
      if (squares < Infinity) return step;
    }
    const stencil = this.stencilAt(x, r);
    runSync(stencil.line(i, step));
    J.setColumn(i, stencil.slope);
    return stencil.step;
  }
}
