import type { Point } from '../../problem/objective.js';
import { done } from '../../task.js';
import { lengthIn, norm } from '../../vectors.js';
import type { FitCriteria } from '../fit/criteria.js';
import { isExact } from '../fit/flaws.js';
import type { Linearization } from '../fit/linearization.js';
import type { Ending } from '../verdict/endings.js';
import type { Criteria, Probe, ProbeResult } from '../verdict/probe.js';
import type { Flaw } from '../verdict/verdict.js';
import type { RootObjective } from './objective.js';
import { findFailing } from './value-test.js';

/** A run ends at the first root. Any other point gets the probes of a fit, which may find a way to continue. */
export class RootCriteria implements Criteria {
  readonly ignoredTolerance = Infinity;
  readonly probes: readonly Probe[];
  readonly negligibleReduction: Criteria['negligibleReduction'];
  /** The equations that did not hold at the last point that was examined. */
  failing: number[] = [];

  constructor(
    private readonly linear: Linearization,
    private readonly objective: RootObjective,
    private readonly fit: FitCriteria,
  ) {
    this.probes = [({ context }) => done(this.allowForNoise(context.point.x)), ...fit.probes];
    this.negligibleReduction = fit.negligibleReduction;
  }

  endAt({ x }: Point): Ending | undefined {
    const { linear, objective } = this;
    if (linear.isAt(x)) objective.slopes.centre(x, linear.residuals.keep(x));
    return objective.isRoot(x, false) || (linear.isAt(x) && objective.isRootWithZeros(x))
      ? { kind: 'root' }
      : this.fit.giveUpAt(x);
  }

  review(): Flaw {
    return { kind: this.linear.normal.isLost ? 'sparse-rounding' : 'no-root' };
  }

  private allowForNoise(x: Float64Array): ProbeResult {
    const { linear, objective } = this;
    const { equations } = objective;
    // A large variable's rounding error acts as noise on the others, if it is enough to explain the residuals.
    const noise = isExact(linear, x, norm(linear.residuals.keep(x)))
      ? Number.EPSILON * lengthIn(x, equations.margins.scale)
      : 0;
    this.failing = findFailing(equations, x, noise);
    return this.failing.length === 0 ? { kind: 'root' } : undefined;
  }
}
