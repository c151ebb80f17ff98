import { copyOf } from '../../pool.js';
import { done, type Task } from '../../task.js';
import { isSame, maxAbs } from '../../vectors.js';
import type { Start } from '../control.js';
import type { Linearization } from '../fit/linearization.js';
import { ResidualObjective } from '../fit/residual-objective.js';
import { SlopeTest } from './slope-test.js';
import { type Equations, findFailing } from './value-test.js';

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

  /** A difference can make a slope far too steep, so a root that rests on one is confirmed by two more calls. */
  isRoot(x: Float64Array): boolean {
    if (this.rootAt && isSame(this.rootAt, x)) return true;
    const r = this.linear.residuals.at(x);
    const isRoot =
      maxAbs(r) === 0 ||
      (this.slopes.passes(r) && (!this.differences || findFailing(this.equations, x, false).length === 0));
    if (isRoot) this.rootAt = copyOf(x);
    return isRoot;
  }

  override gradient(x: Float64Array, f: number, out: Float64Array): Task<void> {
    if (!this.isRoot(x)) return super.gradient(x, f, out);
    this.linear.J.multiplyTransposed(this.linear.residuals.at(x), out);
    return done(undefined);
  }
}
