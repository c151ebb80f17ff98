import { diagonalWeight } from '../../../matrix/curvature/curvature.js';
import type { Task } from '../../../task.js';
import { FAINT_CURVATURE } from '../../steps/bounded-step.js';
import { findLateDrift, LONG_CRAWL } from '../drift.js';
import type { Inquiry, ProbeResult } from '../probe.js';
import { stepConjugately } from './conjugate.js';
import { wayCome } from './directions.js';
import { Ray } from './ray.js';

/** As shares of the diagonal: the least curvature that a Hessian shows, and the least fall that a run can follow. */
const RESOLVED_BY_VALUES = { curvature: 1e-6, fall: 1e-10 };
const RESOLVED_BY_DERIVATIVES = { curvature: 1e-12, fall: 1e-12 };
/** A run reaches a line of equal minima in fewer level moves than this, however far off, and follows a curved valley in more. */
const CRAWL = 32;
/** An f of this many times the diagonal, in scales, is mostly an offset. Second differences then lose faint curvature. */
const LARGE_OFFSET = 30;

/** A valley that a Hessian does not resolve: under an offset, or far out along a curve, where every straight line rises. */
export function* findLostValley(inquiry: Inquiry, z: Float64Array, curvature: number): Task<ProbeResult> {
  const { context, model } = inquiry;
  const { objective, point, history } = context;
  const diagonal = diagonalWeight(model.H, z);
  const isOffset = objective.isDifferenced && Math.abs(point.f) > LARGE_OFFSET * diagonal;
  const lower = isOffset && curvature < FAINT_CURVATURE * diagonal ? yield* stepConjugately(inquiry) : undefined;
  const { level, moves } = history;
  const resolved = objective.isDifferenced ? RESOLVED_BY_VALUES : RESOLVED_BY_DERIVATIVES;
  if (lower || curvature > resolved.curvature * diagonal) return lower;
  // Growth, a crawl and a flat way can each come of units or of a singular minimum, so it takes two.
  const way = point.x.map((value, i) => value - level.x[i]);
  const isFlat = level.f - point.f < resolved.fall * diagonalWeight(model.H, way);
  const hasCrawled = moves - level.moves >= CRAWL;
  const isLost = (isFlat && hasCrawled) || (!(curvature > 0) && moves - level.moves >= LONG_CRAWL);
  const drift = isFlat || hasCrawled ? findLateDrift(context) : undefined;
  return drift ?? (isLost ? new Ray(inquiry, wayCome(inquiry)).asymptote() : undefined);
}
