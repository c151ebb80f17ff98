import { findNonFinite } from '../../input/vector.js';
import { mapOf } from '../../pool.js';
import type { Iterate } from '../../problem/constraints/evaluator.js';
import { FORWARD_STEP } from '../../problem/differences/differences.js';
import type { Task } from '../../task.js';
import { addScaled, isSame, norm } from '../../vectors.js';
import type { Step, Subproblem } from './subproblem.js';

/** The Armijo constant: the fraction of the predicted decrease that a step must achieve. */
const ARMIJO = 1e-4;
/** Each backtrack keeps at least this fraction of the step. */
const LEAST_OF_STEP = 0.1;
/** Each backtrack keeps at most this fraction of the step. */
const MOST_OF_STEP = 0.5;
/** The penalty parameter is this many times what the multipliers, and a decrease of the model, require. */
const PENALTY_MARGIN = 1.5;
/** A correction that is longer than this share of the step is not of second order. */
const LONGEST_CORRECTION = 0.7;

/** f may fall faster than any penalty rises, so no step may add more scaled violation than this. */
const MOST_VIOLATION = 1;

export interface Advance {
  readonly point: Iterate;
  /** The share of the step that was taken. */
  readonly share: number;
  /** The decrease of the merit function. */
  readonly fall: number;
}

/** Backtracks on the merit function f + penalty·‖violation‖, along an arc that follows the rows' curvature. */
export class MeritSearch {
  /** Whether the last search has met a point where a function is undefined. */
  hasMetUndefined = false;
  /** The curvature of f along the last full step, divided by the model's. */
  understatement = 1;
  penalty = 0;

  /** `error` is the error of f. The point that is returned has its derivatives. */
  *search(program: Subproblem, step: Step, error: number, mayCut: boolean): Task<Advance | undefined> {
    const { local } = program;
    const { evaluator, point } = local;
    const { d } = step;
    const length = evaluator.scales.lengthOf(d);
    const shortest = mayCut ? (evaluator.isForward ? FORWARD_STEP : Number.EPSILON) / length : 1;
    const violation = local.violation(point.c);
    const gained = violation - step.violation;
    this.choosePenalty(program, step, gained);
    const { penalty } = this;
    const slope = step.slope - penalty * gained;
    const start = point.f + penalty * violation;
    let correction: Float64Array | undefined;
    this.hasMetUndefined = false;
    for (let share = 1; slope < error && (share === 1 || (share > shortest && -share * slope > error)); ) {
      const x = local.reach(mapOf(d, (move, i) => share * move + share * share * (correction?.[i] ?? 0)));
      if (isSame(x, point.x)) break;
      const c = yield* evaluator.functions.values(x);
      const left = findNonFinite(c) < 0 ? local.violation(c) : Number.NaN;
      const charge = penalty * left;
      const isTooInfeasible = left > violation + MOST_VIOLATION;
      // Before f is called, tries a second-order correction if the rows' curvature would cancel much of the decrease.
      if (
        share === 1 &&
        !correction &&
        !step.isElastic &&
        (isTooInfeasible || charge > (-slope - step.curvature / 2) / 2)
      ) {
        correction = findCorrection(program, step, c);
        if (correction) continue;
      }
      if (isTooInfeasible) {
        share *= MOST_OF_STEP;
        continue;
      }
      const trial = yield* evaluator.at(x, c);
      let rise = Number.isFinite(trial.f) ? trial.f + charge - start : Number.NaN;
      if (share === 1) this.understatement = (2 * (trial.f - point.f - step.slope)) / step.curvature;
      if (rise <= ARMIJO * share * slope + error) {
        if (yield* evaluator.differentiate(trial, point)) return { point: trial, share, fall: -rise };
        rise = Number.NaN;
      }
      this.hasMetUndefined ||= Number.isNaN(rise);
      const least = (-slope * share) / (2 * (rise - share * slope));
      share *= Math.min(Math.max(least, LEAST_OF_STEP), MOST_OF_STEP) || MOST_OF_STEP;
    }
    return undefined;
  }

  /**
   * The penalty falls gradually to what the multipliers need, so that a poor start does not slow the end (Powell,
   * 1978).
   */
  private choosePenalty({ local, cost }: Subproblem, step: Step, gained: number): void {
    const forDescent = gained > 0 ? (step.slope + step.curvature / 2) / gained : 0;
    const forRows = step.isElastic ? 0 : norm(step.y, local.rowUnits);
    const needed = PENALTY_MARGIN * Math.max(forDescent, forRows);
    this.penalty = Math.max(needed, Math.sqrt(this.penalty * needed), step.isElastic ? cost : 0);
  }
}

/**
 * A second-order correction. It keeps the active set if it can, but where the active rows are nearly dependent that
 * correction is too long, so it then holds fewer.
 */
function findCorrection(program: Subproblem, step: Step, c: Float64Array): Float64Array | undefined {
  const weights = mapOf(program.local.evaluator.scales.axes, (axis) => 1 / axis);
  const ifShort = (corrected: Float64Array | undefined): Float64Array | undefined => {
    if (corrected) addScaled(corrected, corrected, -1, step.d);
    return corrected && norm(corrected, weights) < LONGEST_CORRECTION * norm(step.d, weights) ? corrected : undefined;
  };
  const byProgram = (least: number): Float64Array | undefined => program.correct(step.d, c, program.held(step, least));
  return ifShort(program.correctByBasis(step, c)) ?? ifShort(byProgram(0)) ?? ifShort(byProgram(Infinity));
}
