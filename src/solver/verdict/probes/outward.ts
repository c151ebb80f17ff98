// Derivatives say little of a run that is on its way out, so these ask f.
import type { Task } from '../../../task.js';
import { findLateDrift, waysOut } from '../drift.js';
import type { Inquiry, ProbeResult } from '../probe.js';
import { NOISE_MARGIN } from '../verdict.js';
import { wayCome } from './directions.js';
import { measureNoise } from './noise.js';
import { Ray, scanAhead, WIDE } from './ray.js';

/** Further out in the variables that have outgrown their start. */
export function* lookOutward(inquiry: Inquiry): Task<ProbeResult> {
  for (const way of waysOut(inquiry.context)) {
    const result = yield* scanAhead(inquiry, way);
    if (result?.kind === 'lower' || result?.kind === 'asymptote') return result;
  }
  return undefined;
}

/** Terms that cancel get noisier as a variable runs away, and make minima of their own that only a long stride sees past. */
export function* strideOn(inquiry: Inquiry): Task<ProbeResult> {
  const { context, trial } = inquiry;
  const drift = findLateDrift(context);
  const way = drift && waysOut(context)[0];
  if (!drift || !way?.[drift.variable]) return undefined;
  const rise = (yield* trial.valueAt(way, 1)) - context.point.f;
  if (context.box.side(drift.variable, trial.x[drift.variable], 0) !== 0) return undefined;
  return rise <= NOISE_MARGIN * (yield* measureNoise(inquiry, way, rise / NOISE_MARGIN)) ? drift : undefined;
}

/** Steps never get short on a tail, so a run whose gradient is small tries far more of its way, and of Newton's step. */
export function* extrapolate(inquiry: Inquiry): Task<ProbeResult> {
  const { context, newton, progress } = inquiry;
  if (!progress.isGradientSmall) return undefined;
  const lower = yield* new Ray(inquiry, wayCome(inquiry)).walk(WIDE);
  return lower ?? (yield* new Ray(inquiry, newton.d).walk(context.scales.lengthOf(newton.d)));
}
