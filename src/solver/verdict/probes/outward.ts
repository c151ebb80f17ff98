// Tests for divergence, of which derivatives say little. It samples the profile of f (see profile.ts) along the
// variable that has grown most.

import { diagonalWeight } from '../../../matrix/curvature/curvature.js';
import { mapOf } from '../../../pool.js';
import { HUGE_BOUND } from '../../../problem/box.js';
import type { Task } from '../../../task.js';
import { OUTGROWN } from '../drift.js';
import type { Inquiry, ProbeResult, Sample } from '../probe.js';
import type { Finding } from '../verdict.js';
import { FAR_OUT, isStationary, NOISE_MARGIN } from '../verdict.js';
import { countFree, displacement, isHeld } from './directions.js';
import { FIRM } from './look-around.js';
import { measureNoise } from './noise.js';
import { Profile } from './profile.js';
import { marginOf, scanAhead } from './ray.js';

/** The variable's distance from its start is doubled, or halved, up to this many times. */
const MOST_SAMPLES = 100;
/** If the decreases do not shrink, the run resumes after this many samples, so that its scales are updated. */
const STEADY_SAMPLES = 12;
/** Away from a stationary point the first move is this fraction of that distance, or it could jump over a minimum. */
const FIRST_STRIDE = 1 / 8;
/** f counts as level after this many equal samples. One alone may lie as far beyond a minimum as x is short of it. */
const LEVEL_SAMPLES = 2;
/** f is approaching an asymptote once this many decreases in a row have shrunk. */
const SHRINKING_GAINS = 3;
/** A decrease has shrunk if it is below this fraction of the last. */
const SHRINKING = 0.9;
/** The asymptote is confirmed once a decrease is below this fraction of f. */
const SETTLED_GAIN = 1e-6;
/** A measured Hessian shows curvature down to this share of its diagonal. */
const RESOLVED = 1e-6;
/** The search back towards the start ends within this fraction of the variable's first scale. */
const NEAR_START = 0.01;
/** A rise towards the start counts if it is this many margins, since the brief minimisations are off by a few. */
const CLEAR_RISE = 100;
/** Doubling the distance raises the height of a Gaussian's tail to this power. */
const STEEPEST_TAIL = 4;

/**
 * How much variable i has grown: |x| over its first scale, or if the origin is far away, its move over its semi-axis.
 */
function growthOf({ context: { point, scales, history } }: Inquiry, i: number): number {
  const way = Math.abs(point.x[i] - history.x0[i]);
  return Math.max(Math.abs(point.x[i]) / scales.first[i], way / scales.axes[i]);
}

/** The variable that has grown most, if it has outgrown its start and no bound holds it. */
function findLeader(inquiry: Inquiry): number | undefined {
  let [leader, most] = [-1, OUTGROWN];
  for (let i = 0; i < inquiry.context.box.n; i++) {
    const growth = growthOf(inquiry, i);
    if (growth > most && !isHeld(inquiry, i)) [leader, most] = [i, growth];
  }
  return leader < 0 ? undefined : leader;
}

/** The noise at a sample. Cancelling terms get noisier as a variable diverges, which creates spurious minima. */
function noiseAt({ context, trial }: Inquiry, { x, f }: Sample, enough: number): Task<number> {
  const { box, scales, point } = context;
  const valueAt = (d: Float64Array, t: number): Task<number> =>
    trial.valueAt(
      mapOf(x, (value, j) => value - point.x[j] + t * d[j]),
      1,
    );
  const way = mapOf(x, (value, j) => value - point.x[j]);
  return measureNoise({ context: { box, scales, point: { ...point, x, f } }, trial: { valueAt } }, way, enough);
}

/** Whether H reliably predicts a rise along the profile. Far from the start, noise can give it any curvature. */
function isRiseResolved(inquiry: Inquiry, { i, tangent, curvature }: Profile, way: number): boolean {
  const { context, model } = inquiry;
  const isKnown =
    isStationary(inquiry.progress) && model.knowsCurvature(countFree(inquiry)) && growthOf(inquiry, i) <= FAR_OUT;
  return (
    isKnown &&
    curvature > RESOLVED * diagonalWeight(model.H, tangent) &&
    curvature * way * way > FIRM * Math.abs(context.point.f)
  );
}

/** A sequence of samples along the profile of variable i. */
class Walk {
  /** The newest first. */
  private readonly samples: Sample[];
  lowest: Sample;
  private readonly here: Sample;
  private readonly origin: number;
  private readonly isFar: boolean;
  /** The largest error of f among the samples. */
  private error: number;

  constructor(
    private readonly inquiry: Inquiry,
    private readonly profile: Profile,
    private readonly i: number,
  ) {
    const { point, objective, history } = inquiry.context;
    this.here = this.lowest = { x: point.x, f: point.f, error: objective.error(point), excess: 0, isSettled: true };
    this.samples = [this.here];
    this.error = this.here.error;
    this.origin = history.x0[i];
    this.isFar = growthOf(inquiry, i) > FAR_OUT;
  }

  /** Samples outwards while f falls, and tells how that ends. `'tail'` means that the decreases shrink to nothing. */
  *ahead(): Task<'tail' | 'level' | 'rises'> {
    const { inquiry, samples, i, origin } = this;
    const { box } = inquiry.context;
    const isOpen = Math.abs(box.clip(i, (this.here.x[i] - origin) * Infinity)) >= HUGE_BOUND;
    let [level, shrinking, lastGain] = [0, 0, 0];
    let stride = isStationary(inquiry.progress) ? 1 : FIRST_STRIDE;
    for (; samples.length <= MOST_SAMPLES && level < LEVEL_SAMPLES; stride = Math.min(2 * stride, 1)) {
      const from = samples[0].x[i];
      const wanted = from + stride * (from - origin);
      const value = box.clip(i, wanted);
      if (value === from) break;
      const isTail = shrinking >= SHRINKING_GAINS;
      const next = yield* this.profile.at(value, samples, this.isFar || isTail);
      const gain = this.lowest.f - next.f;
      const margin = yield* this.marginAt(next, gain, gain < SHRINKING * lastGain, isTail);
      const isLost = gain > margin ? gain < SETTLED_GAIN * Math.abs(next.f) : gain >= -margin || !next.isSettled;
      if (isTail && isLost && isOpen) return 'tail';
      if (!(gain >= -margin)) break;
      samples.unshift(next);
      if (gain > margin) {
        shrinking = gain < SHRINKING * lastGain && stride === 1 ? shrinking + 1 : 0;
        [this.lowest, lastGain, level] = [next, gain, 0];
      } else if (value === wanted && stride === 1) level++;
      if (shrinking === 0 && samples.length > STEADY_SAMPLES) break;
    }
    return level < LEVEL_SAMPLES ? 'rises' : 'level';
  }

  /** Whether f rises gradually towards the start, as on an asymptote, and not abruptly, as where a penalty sets in. */
  *risesBehind(): Task<boolean> {
    const { inquiry, here, origin, i } = this;
    const range = inquiry.context.range();
    const samples = [here];
    const shortest = NEAR_START * inquiry.context.scales.first[i];
    for (let way = here.x[i] - origin; Math.abs(way) >= shortest && samples.length <= MOST_SAMPLES; ) {
      way /= 2;
      const next = yield* this.profile.at(origin + way, samples, true, here.f + marginOf(inquiry, here.error));
      const rise = next.f - here.f;
      const before = Math.max(samples[0].f - here.f, CLEAR_RISE * here.error, Number.MIN_VALUE);
      const error = Math.max(here.error, CLEAR_RISE * Math.max(next.error, inquiry.context.negligible()));
      if (rise > Math.max(marginOf(inquiry, error), next.excess))
        return (rise / range) ** STEEPEST_TAIL <= before / range;
      samples.unshift(next);
    }
    return false;
  }

  /**
   * The smallest significant change of f at a sample. Far out, an unexpected change is compared with the noise there.
   */
  private *marginAt(next: Sample, gain: number, isShrinking: boolean, isTail: boolean): Task<number> {
    const { inquiry } = this;
    this.error = Math.max(this.error, next.error);
    const margin = (): number => Math.max(marginOf(inquiry, this.error), gain < 0 ? next.excess : 0);
    if (Math.abs(gain) > margin() && !(gain > 0 && isShrinking) && (this.isFar || isTail))
      this.error = Math.max(this.error, yield* noiseAt(inquiry, next, Math.abs(gain) / NOISE_MARGIN));
    return margin();
  }
}

/**
 * Doubles the distance of the fastest-growing variable from its start while its profile falls. There is no minimum if
 * the decreases shrink to nothing, or if f is level ahead and rises gradually behind. The test is skipped where the
 * model `isSure` of a rise.
 */
export function* lookOutward(inquiry: Inquiry, isSure = isRiseResolved): Task<ProbeResult> {
  const i = findLeader(inquiry);
  const { context, trial } = inquiry;
  const { point, history } = context;
  if (i === undefined || !inquiry.minimizeOthers) return undefined;
  const way = point.x[i] - history.x0[i];
  const profile = new Profile(inquiry, i);
  if (isSure(inquiry, profile, way)) return undefined;
  // A quasi-Newton model is trusted if one value of f confirms the rise that it predicts.
  const rise = (profile.curvature * way * way) / 2;
  const isPlain =
    isStationary(inquiry.progress) &&
    !inquiry.model.knowsCurvature(countFree(inquiry)) &&
    growthOf(inquiry, i) <= FAR_OUT;
  if (
    isPlain &&
    rise > FIRM * Math.abs(point.f) &&
    Math.abs((yield* trial.valueAt(profile.tangent, way)) - point.f - rise) < rise / 2
  )
    return undefined;
  const asymptote: Finding = { kind: 'asymptote', variable: i, towards: way * Infinity };
  const walk = new Walk(inquiry, profile, i);
  const ahead = yield* walk.ahead();
  if (ahead === 'tail') return asymptote;
  const d = mapOf(walk.lowest.x, (value, j) => value - point.x[j]);
  if ((yield* trial.valueAt(d, 1)) < point.f && (yield* trial.complete())) return { kind: 'lower', trial };
  if (ahead === 'rises') return undefined;
  if (yield* walk.risesBehind()) return asymptote;
  // Where all variables diverge together, the others may compensate for this one, so x − x0 is scanned too.
  const along = yield* scanAhead(inquiry, displacement(inquiry));
  return along?.kind === 'lower' || along?.kind === 'asymptote' ? along : undefined;
}
