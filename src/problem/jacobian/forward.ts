import { zeros } from '../../pool.js';
import { andThen } from '../../task.js';
import { norm, scatter } from '../../vectors.js';
import type { Box } from '../box.js';
import type { Residuals } from '../residuals.js';
import type { Jacobian } from './jacobian.js';
import type { Sweep } from './sweep.js';

/** No step is longer than this share of max(|x|, 1). */
const LONGEST_FORWARD_STEP = 0.01;
/** A column is taken again if its step proves this many times too short, or too long. */
const TOO_SHORT = 30;
const TOO_LONG = 300;

/**
 * Forward differences. Steps are set by how much they change the residuals,
 * so neither a parameter's unit nor its origin matters.
 */
export class ForwardDifferences {
  /** The steps that were last used. */
  readonly steps: Float64Array;
  private readonly point: Float64Array;

  constructor(
    private readonly J: Jacobian,
    private readonly box: Box,
    private readonly residuals: Residuals,
    private readonly sweep: Sweep,
  ) {
    this.steps = zeros(J.n);
    this.point = zeros(J.n);
  }

  /** Computes J at x. The residuals' noise is `noiseRatio` times their rounding error. */
  fill(x: Float64Array, r: Float64Array, residualNorm: number, noiseRatio: number): void {
    const { J, steps } = this;
    const longest = (i: number): number => LONGEST_FORWARD_STEP * Math.max(Math.abs(x[i]), 1);
    const balanced = (i: number): number =>
      Math.min(J.balancedStep(i, x[i], noiseRatio * J.roundingOf(i), 1), longest(i));
    const isZero = (i: number): boolean => J.norms[i] === 0;
    const isUnbalanced = (i: number): boolean => {
      const better = balanced(i);
      return J.norms[i] > 0 && (better > TOO_SHORT * steps[i] || steps[i] > TOO_LONG * better);
    };
    const take = (columns: readonly number[], stepOf: (i: number) => number): void => {
      if (columns.length === 0) return;
      for (const i of columns) steps[i] = stepOf(i);
      this.take(columns, x, r);
      J.centre(x, r, residualNorm);
    };

    J.centre(x, r, residualNorm);
    for (const batch of this.sweep.batches) {
      take(batch, balanced);
      take(batch.filter(isZero), longest);
      take(batch.filter(isUnbalanced), balanced);
      for (const i of batch) {
        const rounding = noiseRatio * J.roundingOf(i);
        const truncation = (J.norms[i] * steps[i]) / J.expectedLength(i, x[i], rounding) / 2;
        if (J.norms[i] > 0) J.errors[i] = rounding / steps[i] + truncation;
      }
    }
  }

  /** Replaces the columns' estimated errors by a measurement from one more call, and returns that call's `mismatch`. */
  check(x: Float64Array, r: Float64Array): number {
    const { J, steps, point } = this;
    const mismatch = this.mismatch(x, r);
    for (let i = 0; i < J.n; i++) if (point[i] !== x[i]) J.errors[i] = mismatch / Math.sqrt(J.n) / steps[i];
    return mismatch;
  }

  /** ‖r(x + d) − r − J·d‖ for a small backward move d of all parameters. */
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

  /** Computes these columns. Where a forward step is blocked or undefined, the stencil finds another. */
  private take(columns: readonly number[], x: Float64Array, r: Float64Array): void {
    const { J, steps, sweep } = this;
    const blocked = sweep.forward(columns, steps, x, r);
    if (blocked.length === 0) return;
    sweep.run(blocked, x, r, (i, stencil) =>
      andThen(stencil.line(i, steps[i]), () => {
        J.setColumn(i, stencil.slope);
        steps[i] = stencil.step;
      }),
    );
  }
}
