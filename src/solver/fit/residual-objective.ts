import { numberError } from '../../input/describe.js';
import { findNonFinite } from '../../input/vector.js';
import { copyOf } from '../../pool.js';
import { Objective, type Point } from '../../problem/objective.js';
import { done, type Task } from '../../task.js';
import { isSame } from '../../vectors.js';
import type { Start } from '../control.js';
import type { Linearization } from './linearization.js';

/** Forward differences may leave standard errors off by this share. */
const TOLERATED_ERROR = 1e-3;

/** The loss of the residuals, as the loop sees it. */
export class ResidualObjective extends Objective {
  readonly isBoundedBelow = true;
  readonly isCombined = false;
  readonly isDifferenced = false;
  readonly differences: Objective['differences'];
  /** Where forward differences were last found to be enough. The loop and the verdict both ask. */
  private enoughAt: Float64Array | undefined;

  constructor(
    protected readonly linear: Linearization,
    private readonly run: Start,
  ) {
    super();
    const { differences } = linear;
    this.differences = differences && {
      improve: (x) => !(differences.isForward && this.isForwardEnough(x)) && linear.improve(x),
      extrapolate: () => differences.isForward && linear.improve(run.x),
      centralStep: (i) => this.centralStep(i),
    };
  }

  value(x: Float64Array): Task<number> {
    const { loss, residuals } = this.linear;
    return done(residuals.source.allows?.(x) === false ? Number.NaN : loss.cost(residuals.at(x)));
  }

  gradient(x: Float64Array, _f: number, out: Float64Array): Task<void> {
    this.linear.moveTo(x);
    out.set(this.linear.g);
    return done(undefined);
  }

  /** The errors of the residuals are taken to be independent of them. */
  rounding({ f, x }: Pick<Point, 'f' | 'x'>): number {
    const noise = this.linear.noise(x);
    return Number.EPSILON * f + noise * (Math.sqrt((2 * f) / this.linear.J.m) + noise / 2);
  }

  refuseStart(): never {
    const { residuals, J } = this.linear;
    const r = residuals.final(this.run.x);
    const row = findNonFinite(r);
    if (row >= 0) {
      const { describe, advice } = residuals.source;
      const error = numberError(describe(row), 'finite at the start', r[row]);
      if (advice) error.message += `: ${advice}`;
      throw error;
    }
    const entry = findNonFinite(J.entries);
    if (entry < 0)
      throw new RangeError('the sum of squares overflows at the start: start closer, or use smaller units');
    const column = J.columns.findIndex((_, i) => J.startOf(i + 1) > entry);
    throw numberError(`jacobian[${J.rowOf(entry)}][${column}]`, 'finite at the start', J.entries[entry]);
  }

  /** A zero column, as at the bottom of x² + 1, says nothing of the parameter's unit, so its scale is used. */
  private centralStep(i: number): number {
    const { linear, run } = this;
    const size = linear.J.norms[i] > 0 ? run.x[i] : run.scales.of[i];
    return Math.min(
      linear.J.balancedStep(i, size, linear.noise(run.x), 2),
      linear.differences?.centralStep(i) ?? Infinity,
    );
  }

  /**
   * Whether the errors of J change the minimum by less than the rounding error of f. The check costs one call, and
   * central differences cost many.
   */
  private isForwardEnough(x: Float64Array): boolean {
    const { linear } = this;
    if (this.enoughAt && isSame(this.enoughAt, x)) return true;
    const r = linear.residuals.keep(x);
    linear.moveTo(x);
    // The check also tells central differences whether they must search for noise.
    if (!linear.differences?.check(x, r) || linear.normal.dependent.length > 0) return false;
    const error = linear.normal.magnifiedError(linear.held);
    const f = linear.loss.cost(r);
    if (!(error < TOLERATED_ERROR && (error ** 2 * f) / r.length <= this.rounding({ f, x }))) return false;
    this.enoughAt = copyOf(x);
    return true;
  }
}
