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

/** Differences of the residuals measure their own errors, so only a given Jacobian is in doubt. */
const checkJacobian: Probe = (inquiry) =>
  inquiry.context.objective.differences && isStationary(latestProgress(inquiry))
    ? done(undefined)
    : checkSmoothness(inquiry, false);

/**
 * A sum of squares with a firm JᵀJ has no inflection, and its f at the start says nothing of its errors. J resolves
 * valleys that a Hessian loses, and the review tells where it does not.
 */
const lookAroundFit: Probe = (inquiry) =>
  lookAround(inquiry, ({ context }, curvature) => curvature > FIRM * context.point.f);

export class FitCriteria implements Criteria {
  /** Standard errors need all the digits of f, so a fit goes on until it is stuck unless the user asks for less. */
  readonly ignoredTolerance = DEFAULT_TOLERANCE;
  readonly probes = [(inquiry: Inquiry) => checkSparsity(inquiry, this.linear), ...FIRST_PROBES].concat(
    (inquiry) => this.lookOutward(inquiry),
    (inquiry) => this.measureIfSpoilt(inquiry),
    (inquiry) => this.notePlateau(inquiry),
    checkJacobian,
    lookAroundFit,
    (inquiry) => dropTerms(inquiry, this.linear),
    (inquiry) => followRedundancy(inquiry, this.linear),
    (inquiry) => leaveBounds(inquiry, this.linear),
  );
  /** As of the review. */
  flaw: Flaw | undefined;

  constructor(
    private readonly linear: Linearization,
    private readonly model: GaussNewton,
  ) {}

  /** The gradient is in the square of the data's unit, so it says nothing while a share of f is left to gain. */
  negligibleReduction(f: number): number {
    return FIRM * f;
  }

  /** Independent residuals that are fewer than the parameters can all vanish, and nothing is lower than that. */
  endAt({ x, f }: Point): Ending | undefined {
    const { linear } = this;
    const isMet =
      linear.J.m < linear.J.n && linear.isAt(x) && linear.isSaturated() && isExact(linear, x, Math.sqrt(2 * f));
    return isMet ? { kind: 'precision' } : this.giveUpAt(x);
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

  /** JᵀJ is believed where it shows a clear rise, unless it has been stiffened along moves that change nothing. */
  private lookOutward(inquiry: Inquiry): Task<ProbeResult> {
    const isRegular = this.linear.normal.dependent.length === 0;
    return lookOutward(
      inquiry,
      ({ context }, { curvature }, way) => isRegular && curvature * way * way > FIRM * context.point.f,
    );
  }

  /** Large residuals can make a firm minimum where J is singular, which only the whole Hessian tells from rounding. */
  private measureIfSpoilt({ context: { point } }: Inquiry): Task<ProbeResult> {
    const { linear, model } = this;
    linear.moveTo(point.x);
    const isNew =
      !model.isDefinite && findFlaw(linear, point.x, false)?.kind === 'spoilt' && model.improve(point, false);
    return done(isNew ? { kind: 'improved', point } : undefined);
  }

  /** For the review, which comes too late to call the user. */
  private notePlateau(inquiry: Inquiry): Task<undefined> {
    if (isStationary(latestProgress(inquiry))) this.linear.lookForPlateau(inquiry.context.point.x);
    return done(undefined);
  }
}
