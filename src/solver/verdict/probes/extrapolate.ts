import type { Task } from '../../../task.js';
import type { Inquiry, ProbeResult } from '../probe.js';
import { wayCome } from './directions.js';
import { Ray, WIDE } from './ray.js';

/** Steps never get short on a tail, so a run whose gradient is small tries far more of its way, and of Newton's step. */
export function* extrapolate(inquiry: Inquiry): Task<ProbeResult> {
  const { context, newton, progress } = inquiry;
  if (!progress.isGradientSmall) return undefined;
  const lower = yield* new Ray(inquiry, wayCome(inquiry)).walk(WIDE);
  return lower ?? (yield* new Ray(inquiry, newton.d).walk(context.scales.lengthOf(newton.d)));
}
