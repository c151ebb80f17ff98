// Probes that improve the derivatives. Convergence is claimed only after every cheap improvement, and failure only
// after every possible one.
import { done, type Task } from '../../../task.js';
import { type Improved, type Inquiry, latestProgress, type ProbeResult } from '../probe.js';
import { isDecreaseUnexplained, isStationary } from '../verdict.js';
import { descentDirection, isHeld } from './directions.js';
import { isNoiseUnexplained, withNewGradient } from './noise.js';

/** A move of this many scales changes a gradient by far more than its error, and the Hessian hardly at all. */
const SAMPLE_MOVE = 1e-5;

/** Turns to more accurate differences, if there are any. */
export function* improveDifferences({ context }: Pick<Inquiry, 'context'>): Task<Improved | undefined> {
  return context.objective.differences?.improve(context.point.x) ? yield* withNewGradient(context) : undefined;
}

/** A point where every variable is held on a bound is a minimum. */
export function findAllHeld(inquiry: Inquiry): Task<ProbeResult> {
  return done(inquiry.context.point.x.every((_, i) => isHeld(inquiry, i)) ? { kind: 'all-held' } : undefined);
}

/** A model may be stuck only because it has learnt nothing yet, as after a start at the answer. */
export function* sampleCurvature(inquiry: Inquiry): Task<ProbeResult> {
  const { context, model, trial } = inquiry;
  if (isStationary(inquiry.progress) || !model.wantsSample?.()) return undefined;
  const d = descentDirection(inquiry);
  if (!trial.propose(d, SAMPLE_MOVE / context.scales.lengthOf(d))) return undefined;
  if (!((yield* trial.evaluate()) < Infinity && (yield* trial.complete()))) return undefined;
  yield* model.update(trial);
  return { kind: 'improved', point: context.point };
}

export function* improveModel(inquiry: Inquiry): Task<ProbeResult> {
  const { context, model } = inquiry;
  const progress = latestProgress(inquiry);
  if (model.improve?.(context.point, isStationary(progress))) return { kind: 'improved', point: context.point };
  const isInDoubt = isDecreaseUnexplained(progress) || isNoiseUnexplained(inquiry);
  const isClearOfZero = Math.abs(context.point.f) > Number.EPSILON * context.range();
  const isBetter = isInDoubt && context.objective.differences?.extrapolate(isClearOfZero);
  return isBetter ? yield* withNewGradient(context) : undefined;
}
