import type { Point } from '../../problem/objective.js';
import { done, type Task } from '../../task.js';
import { DEFAULT_TOLERANCE } from '../control.js';
import { FIRST_PROBES } from '../verdict/criteria.js';
import { type Criteria, type Inquiry, latestProgress, type Probe } from '../verdict/probe.js';
import { FIRM, lookAround } from '../verdict/probes/look-around.js';
import { findLeader, lookOutward } from '../verdict/probes/outward.js';
import { checkSmoothness } from '../verdict/probes/smoothness.js';
import { type Flaw, isStationary } from '../verdict/verdict.js';
import { findFlaw } from './flaws.js';
import type { Linearization } from './linearization.js';
import { followRedundancy, leaveBounds } from './redundancy.js';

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
  readonly probes = FIRST_PROBES.concat(
    (inquiry) => lookOutward(inquiry, findLeader(inquiry), FIRM * inquiry.context.point.f),
    (inquiry) => this.notePlateau(inquiry),
    checkJacobian,
    lookAroundFit,
    (inquiry) => followRedundancy(inquiry, this.linear),
    (inquiry) => leaveBounds(inquiry, this.linear),
  );
  /** As of the review. */
  flaw: Flaw | undefined;

  constructor(private readonly linear: Linearization) {}

  /** The gradient is in the square of the data's unit, so it says nothing while a share of f is left to gain. */
  negligibleReduction(f: number): number {
    return FIRM * f;
  }

  review({ x }: Point): Flaw | undefined {
    const { linear } = this;
    if (!linear.isAt(x)) return undefined;
    linear.finish(x);
    this.flaw = findFlaw(linear, x);
    return this.flaw;
  }

  /** For the review, which comes too late to call the user. */
  private notePlateau(inquiry: Inquiry): Task<undefined> {
    if (isStationary(latestProgress(inquiry))) this.linear.lookForPlateau(inquiry.context.point.x);
    return done(undefined);
  }
}
