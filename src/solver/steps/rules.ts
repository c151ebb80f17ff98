// How the default method sets the length of its steps, for each kind of curvature.
import { done, type Task } from '../../task.js';
import type { LineSearch } from './line-search.js';
import { FAIR_RATIO, GOOD_RATIO } from './stepper.js';

/** What is known of a step that has lowered f. */
interface Review {
  /** Whether the radius, rather than the model, ended it. */
  readonly isLimited: boolean;
  /** Steps in a row, this one included, that gained clearly more than predicted. */
  readonly flatteningSteps: number;
}

export interface StepRules {
  /** Lengthens or shortens a step that has lowered f, if that is worth more values of f. */
  adjust(line: LineSearch, review: Review): Task<void>;
  /** Whether a first step that has ended at this t might have jumped over something. */
  isGuess(t: number): boolean;
  /** After an accepted step of this length, in a region of this radius. */
  nextRadius(ratio: number, length: number, radius: number): number;
}

/** For a Hessian that is given or measured. */
export const NEWTON_RULES: StepRules = {
  adjust: (line, { isLimited, flatteningSteps }) =>
    flatteningSteps >= 2 || (!isLimited && line.isStraight()) ? line.extend() : done(undefined),
  isGuess: (t) => t <= 1,
  nextRadius(ratio, length, radius) {
    if (ratio <= 0 || ratio >= GOOD_RATIO) return 2 * length;
    return ratio < FAIR_RATIO ? length / 2 : Math.max(radius, length);
  },
};

/**
 * A short quasi-Newton step is no reason to distrust a long one next, so the radius grows to this many step lengths.
 */
const LEARNT_GROWTH = 4;

/** For a Hessian that is only known along the steps that have been taken. */
export const QUASI_NEWTON_RULES: StepRules = {
  adjust: (line) => (line.isFarOff() ? line.interpolate() : done(undefined)),
  isGuess: () => true,
  nextRadius: (ratio, length, radius) => (ratio < FAIR_RATIO ? 2 * length : Math.max(radius, LEARNT_GROWTH * length)),
};
