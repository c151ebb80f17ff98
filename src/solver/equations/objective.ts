import { copyOf } from '../../pool.js';
import { done, type Task } from '../../task.js';
import { isSame, maxAbs } from '../../vectors.js';
import type { Start } from '../control.js';
import type { Linearization } from '../fit/linearization.js';
import { ResidualObjective } from '../fit/residual-objective.js';
import type { Equations } from './margins.js';
import { SlopeTest } from './slope-test.js';
import { findFailing } from './value-test.js';

/** The weighted sum of squares. It takes no Jacobian at a root, since no step will follow. */
export class RootObjective extends ResidualObjective {
  readonly slopes: SlopeTest;
  private rootAt: Float64Array | undefined;

  constructor(
    linear: Linearization,
    start: Start,
    readonly equations: Equations,
  ) {
    super(linear, start);
    this.slopes = new SlopeTest(linear.J, equations.margins);
  }

  /**
   * A finite difference can overstate a derivative, and a residual of 0 may be an underflow unless the last Jacobian
   * predicted it. A root that depends on either is confirmed by two more calls.
   */
  isRoot(x: Float64Array, hasLastJacobian: boolean): boolean {
    if (this.rootAt && isSame(this.rootAt, x)) return true;
    const r = this.linear.residuals.at(x);
    const isSloped = this.slopes.passes(r);
    if (!isSloped && maxAbs(r) !== 0) return false;
    const isSure = isSloped && !this.differences && (hasLastJacobian || !r.includes(0));
    if (!isSure && findFailing(this.equations, x, false).length > 0) return false;
    this.rootAt = copyOf(x);
    return true;
  }

  override gradient(x: Float64Array, f: number, out: Float64Array): Task<void> {
    if (!this.isRoot(x, true)) return super.gradient(x, f, out);
    this.linear.J.multiplyTransposed(this.linear.residuals.at(x), out);
    return done(undefined);
  }
}
