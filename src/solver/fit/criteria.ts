import type { Point } from '../../problem/objective.js';
import { done, type Task } from '../../task.js';
import { DEFAULT_TOLERANCE } from '../control.js';
import { FIRST_PROBES } from '../verdict/criteria.js';
import type { Ending } from '../verdict/endings.js';
import type { ProbeResult } from '../verdict/probe.js';
import { type Criteria, type Inquiry, latestProgress, type Probe } from '../verdict/probe.js';
import { FIRM, lookAround } from '../verdict/probes/look-around.js';
import { lookOutward } from '../verdict/probes/outward.js';
import { checkSmoothness } from '../verdict/probes/smoothness.js';
import { type Flaw, isStationary } from '../verdict/verdict.js';
import { findFlaw, isExact } from './flaws.js';
import type { GaussNewton } from './gauss-newton.js';
import type { Linearization } from './linearization.js';
import { dropTerms, followRedundancy, leaveBounds } from './redundancy.js';
import { checkSparsity } from './sparsity-check.js';

/**
 * Finite differences of the residuals measure their own errors, so at a stationary point only a user's Jacobian is
 * checked.
 */
const checkJacobian: Probe = (inquiry) =>
  inquiry.context.objective.differences && isStationary(latestProgress(inquiry))
    ? done(undefined)
    : checkSmoothness(inquiry, false);

/**
 * Skips the line scans if JᵀJ is clearly definite: a sum of squares then has no inflection. The test is relative to the
 * current f, since f at the start says nothing of its errors. J resolves valleys too flat for a Hessian, and `review`
 * reports those that it cannot.
 */
const lookAroundFit: Probe = (inquiry) =>
  lookAround(inquiry, ({ context }, curvature) => curvature > FIRM * context.point.f);

export class FitCriteria implements Criteria {
  /** Standard errors need all the digits of f, so a fit goes on until it is stuck unless the user asks for less. */
  readonly ignoredTolerance = DEFAULT_TOLERANCE;
  readonly probes = [(inquiry: Inquiry) => checkSparsity(inquiry, this.linear), ...FIRST_PROBES].concat(
    (inquiry) => this.beyondRounding(inquiry, this.lookOutward(inquiry)),
    (inquiry) => this.measureIfIllConditioned(inquiry),
    (inquiry) => this.notePlateau(inquiry),
    checkJacobian,
    (inquiry) => this.beyondRounding(inquiry, lookAroundFit(inquiry)),
    (inquiry) => dropTerms(inquiry, this.linear),
    (inquiry) => followRedundancy(inquiry, this.linear),
    (inquiry) => leaveBounds(inquiry, this.linear),
  );
  /** What the last `review` found. */
  flaw: Flaw | undefined;

  constructor(
    private readonly linear: Linearization,
    private readonly model: GaussNewton,
  ) {}

  /**
   * The gradient scales with the square of the data's unit, so a small one counts only if the predicted decrease is
   * small relative to f.
   */
  negligibleReduction(f: number): number {
    return FIRM * f;
  }

  /** With fewer independent residuals than parameters all residuals can be 0, which is a global minimum. */
  endAt({ x, f }: Point): Ending | undefined {
    const { linear } = this;
    const isMet =
      linear.J.m < linear.J.n && linear.isAt(x) && linear.isSaturated() && isExact(linear, x, Math.sqrt(2 * f));
    return isMet ? { kind: 'precision' } : this.giveUpAt(x);
  }

  /** Far along a null vector the terms are large, and f can seem lower by their rounding alone. */
  private *beyondRounding({ context }: Inquiry, probe: Task<ProbeResult>): Task<ProbeResult> {
    const result = yield* probe;
    if (result?.kind !== 'lower' || context.point.f - result.trial.f > context.objective.rounding(result.trial))
      return result;
    this.linear.moveTo(context.point.x);
    return undefined;
  }

  /** Steps on a JᵀJ that has lost its digits could creep on for ever. */
  giveUpAt(x: Float64Array): Ending | undefined {
    const { linear } = this;
    return linear.isSettling && linear.isAt(x) && linear.normal.isLost ? { kind: 'sparse-rounding' } : undefined;
  }

  review(point: Point): Flaw | undefined {
    const { x } = point;
    const { linear } = this;
    if (!linear.isAt(x)) return undefined;
    linear.finish(x);
    if (this.endAt(point)?.kind === 'precision') return undefined;
    this.flaw = findFlaw(linear, x, this.model.isDefinite);
    return this.flaw;
  }

  /** Trusts JᵀJ where it predicts a clear rise, unless curvature has been added along its null space. */
  private lookOutward(inquiry: Inquiry): Task<ProbeResult> {
    const isRegular = this.linear.normal.dependent.length === 0;
    return lookOutward(
      inquiry,
      ({ context }, { curvature }, way) => isRegular && curvature * way * way > FIRM * context.point.f,
    );
  }

  /**
   * Large residuals can make a strict minimum where J is singular. Only the full Hessian tells that from rounding
   * error.
   */
  private measureIfIllConditioned({ context: { point } }: Inquiry): Task<ProbeResult> {
    const { linear, model } = this;
    linear.moveTo(point.x);
    const isNew =
      !model.isDefinite && findFlaw(linear, point.x, false)?.kind === 'ill-conditioned' && model.improve(point, false);
    return done(isNew ? { kind: 'improved', point } : undefined);
  }

  /** Looks for a plateau now, since `review` runs after the user's function may no longer be called. */
  private notePlateau(inquiry: Inquiry): Task<undefined> {
    if (isStationary(latestProgress(inquiry))) this.linear.lookForPlateau(inquiry.context.point.x);
    return done(undefined);
  }
}
