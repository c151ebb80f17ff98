import type { Task } from '../../../task.js';
import type { Inquiry, ProbeResult } from '../probe.js';
import { displacement } from './directions.js';
import { Ray, WIDE } from './ray.js';

/**
 * Where f tends to an asymptote, steps never get short. So if the gradient is small, this searches far along x − x0,
 * and along Newton's step.
 */
export function* extrapolate(inquiry: Inquiry): Task<ProbeResult> {
  const { context, newton, progress } = inquiry;
  if (!progress.isGradientSmall) return undefined;
  const lower = yield* new Ray(inquiry, displacement(inquiry)).walk(WIDE);
  return lower ?? (yield* new Ray(inquiry, newton.d).walk(context.scales.lengthOf(newton.d)));
}
