// The rule for ending a run, as a pure function. docs/methods.md states it in words.
import { type Ending, type Heading, statusOf } from './endings.js';

/** A change of f within this many times its error cannot be told from that error. */
export const NOISE_MARGIN = 10;
/** After a drift by this factor, x has too few digits left to follow a slope, and rounding error looks like a kink. */
export const OUT_OF_DIGITS = 1e9;
/** Growth by less than this is more often a poor start than a missing minimum. */
export const FAR_OUT = 1e3;

/** What the model and the method say of a point. */
export interface Progress {
  /** Whether the method has no step left that lowers f. */
  readonly isStuck: boolean;
  /** Whether steps still succeed, and the point is examined only because progress is slow. */
  readonly isCrawling?: boolean;
  /** Whether the projected gradient, and Newton's step over the box, are within the tolerance. */
  readonly isGradientSmall: boolean;
  readonly isStepShort: boolean;
  /** The reduction that the model predicts for that step. */
  readonly predicted: number;
  /** Whether that is within the tolerance of f's size. */
  readonly isReductionSmall: boolean;
  /** The error of f, from rounding or from noise. */
  readonly error: number;
}

/** What a probe has found from values of f. */
export type Finding =
  | { readonly kind: 'all-held' }
  | { readonly kind: 'root' }
  | { readonly kind: 'kink' | 'flat' | 'noisy' | 'undefined' }
  | { readonly kind: 'wrong-gradient' | 'unused'; readonly variable: number }
  | { readonly kind: 'wrong-pattern'; readonly variable: number; readonly residual: number }
  | ({ readonly kind: 'asymptote' } & Heading);

/** What the residuals of a fit show, and their sum does not. */
export type Flaw =
  | { readonly kind: 'ill-conditioned' | 'sparse-rounding' | 'no-root' }
  | { readonly kind: 'plateau'; readonly variable: number }
  | ({ readonly kind: 'asymptote' } & Heading);

/** A variable that has left the scale of its start. */
export interface Drift extends Heading {
  /** The factor by which it has grown, or by which its distance to `towards` has shrunk. */
  readonly factor: number;
  /** Whether f is still falling as it goes. */
  readonly isFalling: boolean;
}

/** A point where no probe has found f lower. */
export interface Examination {
  readonly progress: Progress;
  readonly finding?: Finding | undefined;
  readonly drift?: Drift | undefined;
}

/** What ends a run without an examination. */
export type Interruption =
  | { readonly cause: 'max-evaluations' | 'callback' | 'aborted' | 'undefined' }
  | { readonly cause: 'max-iterations'; readonly drift: Drift | undefined }
  /** An ending that the criteria, or an inner run, have already decided. */
  | { readonly cause: 'decided'; readonly ending: Ending }
  | { readonly cause: 'runaway'; readonly drift: Drift };

export type Evidence = Examination | Interruption;

function endOf(drift: Drift): Ending {
  return { kind: drift.isFalling ? 'unbounded' : 'asymptote', variable: drift.variable, towards: drift.towards };
}

/** Whether the reduction that the model predicts cannot be told from the error of f. */
export function isGainHidden({ predicted, error }: Progress): boolean {
  return predicted <= NOISE_MARGIN * error;
}

/**
 * Whether the model predicts no further decrease. Unless that is below the error of f, two criteria must agree, since
 * any one can hold by an accident of units.
 */
export function isStationary(progress: Progress): boolean {
  const { isStuck, isGradientSmall, isStepShort } = progress;
  if (isGainHidden(progress)) return true;
  return isStuck ? isGradientSmall || isStepShort || progress.isReductionSmall : isGradientSmall && isStepShort;
}

/**
 * Whether the gradient and the predicted decrease are both still significant, which casts doubt on f or its gradient.
 */
export function isDecreaseUnexplained(progress: Progress): boolean {
  return !progress.isGradientSmall && !isGainHidden(progress);
}

function judge({ progress, finding, drift }: Examination): Ending | undefined {
  const { isStuck, isGradientSmall, isStepShort } = progress;
  if (finding?.kind === 'all-held') return { kind: 'tolerance' };
  if (finding?.kind === 'root') return finding;
  if (finding?.kind === 'wrong-gradient' || finding?.kind === 'wrong-pattern' || finding?.kind === 'asymptote')
    return finding;
  if (!isStuck && !isStationary(progress)) return undefined;
  const isOutOfDigits = drift?.isFalling && drift.factor > OUT_OF_DIGITS;
  if (isStationary(progress) && !isOutOfDigits && (!finding || finding.kind === 'unused')) {
    return finding ?? { kind: isGradientSmall && isStepShort ? 'tolerance' : 'precision' };
  }
  if (drift && (drift.isFalling || drift.factor > OUT_OF_DIGITS)) return endOf(drift);
  if (finding?.kind === 'flat' || finding?.kind === 'noisy') return finding;
  const hasCause = finding?.kind === 'kink' || finding?.kind === 'undefined';
  if (!hasCause && drift && drift.factor >= FAR_OUT) return endOf(drift);
  // Slow progress alone is no reason to give up.
  return progress.isCrawling ? undefined : hasCause ? finding : { kind: 'no-descent' };
}

function interrupt(evidence: Interruption): Ending {
  if (evidence.cause === 'decided') return evidence.ending;
  if (evidence.cause === 'runaway') return endOf(evidence.drift);
  if (evidence.cause === 'max-iterations' && evidence.drift) return { ...evidence.drift, kind: 'drifting' };
  return { kind: evidence.cause };
}

/**
 * The ending that the evidence gives, or undefined if the run should continue. A fit's flaw overrules convergence.
 * Rounding error that hides the minimum, or the lack of a root, also replaces the reason for a failure.
 */
export function decide(evidence: Evidence, flaw?: Flaw): Ending | undefined {
  const ending = 'cause' in evidence ? interrupt(evidence) : judge(evidence);
  if (!ending || !flaw || ending.kind === 'root' || ending.kind === 'wrong-pattern') return ending;
  const status = statusOf(ending);
  const hasFailed = status === 'stalled' || status === 'unbounded';
  const isBetterReason =
    flaw.kind === 'ill-conditioned' ||
    flaw.kind === 'sparse-rounding' ||
    (flaw.kind === 'no-root' && ending.kind !== 'wrong-gradient');
  return status === 'converged' || (hasFailed && isBetterReason) ? flaw : ending;
}
