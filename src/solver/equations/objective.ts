import { copyOf } from '../../pool.js';
import { done, type Task } from '../../task.js';
import { isSame, maxAbs } from '../../vectors.js';
import type { Start } from '../control.js';
import type { Linearization } from '../fit/linearization.js';
import { ResidualObjective } from '../fit/residual-objective.js';
import type { Equations } from './margins.js';
import { SlopeTest } from './slope-test.js';
import { findFailing } from './value-test.js';
import { withExactZeros } from './zeros.js';

/** The weighted sum of squares. It takes no Jacobian at a root, since no step will follow. */
export class RootObjective extends ResidualObjective {
  readonly slopes: SlopeTest;
  /** The root, once it has been found. */
  rootAt: Float64Array | undefined;

  constructor(
    linear: Linearization,
    start: Start,
    readonly equations: Equations,
  ) {
    super(linear, start);
    this.slopes = new SlopeTest(linear.J, equations.margins);
  }

  /**
   * A finite difference can overstate a derivative, a huge one may be a pole's, and a residual of 0 may be an underflow.
   * So values of f confirm a root, unless a step with the user's last Jacobian has just closed in on it.
   */
  isRoot(x: Float64Array, hasLastJacobian: boolean): boolean {
    if (this.rootAt && isSame(this.rootAt, x)) return true;
    const r = this.linear.residuals.at(x);
    const isSloped = this.slopes.passes(r);
    if (!isSloped && maxAbs(r) !== 0) return false;
    const {
      first,
      residuals: { weights },
    } = this.equations;
    const isSure =
      isSloped &&
      !this.differences &&
      hasLastJacobian &&
      this.slopes.hasFallen(r, (k) => first[k] * (weights?.[k] ?? 1));
    if (!isSure && findFailing(this.equations, x).length > 0) return false;
    this.rootAt = copyOf(x);
    return true;
  }

  /** Whether x becomes a root if its tiny variables are set to 0. J must be at x. */
  isRootWithZeros(x: Float64Array): boolean {
    const { J, residuals } = this.linear;
    const point = withExactZeros(J, this.equations, x, residuals.keep(x));
    if (!point || findFailing(this.equations, point).length > 0) return false;
    this.rootAt = point;
    return true;
  }

  override gradient(x: Float64Array, f: number, out: Float64Array): Task<void> {
    if (!this.isRoot(x, true)) return super.gradient(x, f, out);
    this.linear.J.multiplyTransposed(this.linear.residuals.at(x), out);
    return done(undefined);
  }
}
