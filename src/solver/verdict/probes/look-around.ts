// Searches for a lower f along the lines where the model is least reliable.

import { zeros } from '../../../pool.js';
import type { Task } from '../../../task.js';
import { type Inquiry, latestProgress, type ProbeResult } from '../probe.js';
import { isStationary, NOISE_MARGIN } from '../verdict.js';
import { stepPastOffset } from './conjugate.js';
import { leastCurvatureByProducts, leastCurvatureOfMatrix } from './curvature.js';
import { countFree, descentDirection, isHeld, randomDirection } from './directions.js';
import { isNoiseUnexplained } from './noise.js';
import { Ray, scanAhead, survey, WIDE } from './ray.js';

/** Curvature is clearly positive if a move of one scale raises f by this fraction of its range. */
export const FIRM = 1e-4;
/** Newton's steps shrink by more than this at a regular minimum, and by a half at an inflection. */
const CONTRACTION = 0.01;
/**
 * Where the model predicts a decrease, a scan starts this many scales away, which is near even if the scales are wrong.
 */
const CLOSE_UP = 1e-10;
/** Convergence is not claimed if noise hides a move of this many scales. */
const UNCERTAIN_X = 0.02;
/** Convergence is not claimed if the noise is this fraction of f's range. */
const UNCERTAIN_F = 3e-5;

function hasContracted({ context, newton }: Inquiry, curvature: number): boolean {
  const least = FIRM * context.range();
  const isContracting = context.scales.lengthOf(newton.d) < CONTRACTION * context.history.lastMove;
  return !context.objective.differences && curvature > least && newton.decrease < FIRM * least && isContracting;
}

/** Both ways along a direction of little curvature. */
function* scanBothWays(inquiry: Inquiry, direction: Float64Array, nearest?: number): Task<ProbeResult> {
  const { context } = inquiry;
  const rays = [new Ray(inquiry, direction), new Ray(inquiry, direction, -1)];
  const result = (yield* rays[0].walk(nearest)) ?? (yield* rays[1].walk(nearest)) ?? (yield* survey(rays[0], rays[1]));
  const isUncertain =
    context.objective.noise > UNCERTAIN_F * context.range() || rays.some(({ level }) => level > UNCERTAIN_X);
  return result?.kind !== 'lower' && isUncertain && isNoiseUnexplained(inquiry) ? { kind: 'noisy' } : result;
}

/**
 * Hessian-vector products give an inexact direction, whose error hides the fall past an inflection until further out.
 */
function* findFarFall(inquiry: Inquiry, direction: Float64Array): Task<ProbeResult> {
  return (yield* new Ray(inquiry, direction).walk(WIDE)) ?? (yield* new Ray(inquiry, direction, -1).walk(WIDE));
}

/** Scans each variable with Hᵢᵢ ≤ 0 alone. Its scale is unreliable, so a mixed direction may hardly move it. */
function* scanUncurved(inquiry: Inquiry): Task<ProbeResult> {
  const { diagonal } = inquiry.model.H;
  for (let i = 0; i < diagonal.length; i++) {
    if (diagonal[i] > 0 || isHeld(inquiry, i)) continue;
    const axis = diagonal.map((_, j) => Number(j === i));
    const result = yield* scanBothWays(inquiry, axis);
    if (result && result.kind !== 'unused') return result;
  }
  return undefined;
}

/** `isFirm` says whether the model's least curvature leaves no doubt. */
export function* lookAround(inquiry: Inquiry, isFirm = hasContracted): Task<ProbeResult> {
  const { context, model, newton } = inquiry;
  const progress = latestProgress(inquiry);
  const held = context.point.x.map((_, i) => Number(isHeld(inquiry, i)));
  const isMatrixKnown = model.knowsCurvature(countFree(inquiry));
  const flattest = zeros(context.box.n);
  const curvature = isMatrixKnown ? leastCurvatureOfMatrix(context, model.H, held, flattest) : 0;
  if (isStationary(progress) && isFirm(inquiry, curvature)) return undefined;

  const predictsDecrease = newton.decrease > NOISE_MARGIN * Math.max(progress.error, inquiry.negligibleGain);
  const ahead = yield* scanAhead(inquiry, descentDirection(inquiry), predictsDecrease ? CLOSE_UP : undefined);
  if (ahead?.kind === 'lower' || ahead?.kind === 'asymptote') return ahead;
  if (ahead?.kind === 'undefined' && !progress.isGradientSmall) return ahead;
  if (!isMatrixKnown) yield* leastCurvatureByProducts(context, model.H, held, flattest);
  const across = yield* scanBothWays(inquiry, flattest, isMatrixKnown && curvature <= 0 ? CLOSE_UP : undefined);
  if (!across) {
    const further = isMatrixKnown ? stepPastOffset(inquiry, flattest, curvature) : findFarFall(inquiry, flattest);
    return (yield* further) ?? (yield* scanUncurved(inquiry));
  }
  if (across.kind !== 'unused') return across;
  const around = yield* scanAhead(inquiry, randomDirection(inquiry));
  return around?.kind === 'lower' ? around : around?.kind === 'unused' ? { kind: 'flat' } : across;
}
