// For a smooth f, the remainder f(x + t·u) − f(x) − t·g·u is O(t²). If its odd part grows like t the gradient is wrong,
// and if its even part does, f has a kink.

import type { Task } from '../../../task.js';
import { dot, scatter } from '../../../vectors.js';
import { type Inquiry, latestProgress, type ProbeResult } from '../probe.js';
import { type Finding, isDecreaseUnexplained, isStationary, NOISE_MARGIN } from '../verdict.js';
import { mayBeNoisy, updateNoise } from './noise.js';

/**
 * Distances in scales at which f must be smooth: the first for a minimum, the second too if steps have failed to
 * achieve a significant predicted decrease, and all of them to explain a failure.
 */
const SMOOTH_AT = [1e-7, 1e-5, 1e-3];
/** Each part is a sum of four values of f, with their errors. */
const VALUES_PER_PART = 4;
/** The second pair of points is this many times further out. */
const STRETCH = 4;
/** Growth by less than this over that stretch is nearer to t than to t². */
const SLOW_GROWTH = 6;
/** Noise and higher derivatives do not grow in proportion to t as closely as this. */
export const PROPORTIONAL = 0.1;
/** A gradient error is ignored if the decrease that it costs is below this fraction of f. */
const NEGLIGIBLE_LOSS = 1e-7;

/** The odd and even parts of the remainder at x ± t·u. */
export function* unexplained(
  { context, trial }: Inquiry,
  u: Float64Array,
  t: number,
): Task<{ odd: number; even: number }> {
  const { f, g } = context.point;
  const ahead = (yield* trial.valueAt(u, t)) - f - dot(g, trial.step);
  const behind = (yield* trial.valueAt(u, -t)) - f - dot(g, trial.step);
  return { odd: ahead - behind, even: ahead + behind };
}

/** Finds the wrong entry of the gradient by bisection, keeping the half of the variables with the larger remainder. */
function* findWrongEntry(inquiry: Inquiry, u: Float64Array, whole: number): Task<number> {
  let [first, end, odd] = [0, u.length, whole];
  while (end - first > 1) {
    const middle = (first + end) >> 1;
    const part = u.map((entry, i) => (i >= first && i < middle ? entry : 0));
    const left = (yield* unexplained(inquiry, part, 1)).odd;
    if (Math.abs(left) > Math.abs(odd - left)) [end, odd] = [middle, left];
    else [first, odd] = [middle, odd - left];
  }
  return first;
}

/** Looks for a kink or a wrong gradient at about `distance` scales from x. */
function* findRoughness(inquiry: Inquiry, distance: number, mayBeKink: boolean): Task<Finding | undefined> {
  const { point, box, scales, objective } = inquiry.context;
  const { x } = point;
  const u = scales.of.map((scale, i) => {
    const reach = 2 * STRETCH * distance * scale;
    return x[i] - reach >= box.lower[i] && x[i] + reach <= box.upper[i] ? scatter(i) * distance * scale : 0;
  });
  if (!u.some(Boolean)) return undefined;
  const visible = VALUES_PER_PART * NOISE_MARGIN * objective.error(point);
  const near = yield* unexplained(inquiry, u, 1);
  // An error of the slope only matters if it puts the minimum beyond the points, and lower.
  const [odd, even] = [Math.abs(near.odd), Math.abs(near.even)];
  const isSlopeOff =
    !objective.differences && odd > visible + 2 * even && odd ** 2 > NEGLIGIBLE_LOSS * Math.abs(point.f) * even;
  if (!isSlopeOff && !(mayBeKink && even > visible)) return undefined;

  const far = yield* unexplained(inquiry, u, STRETCH);
  if (isSlopeOff && Math.abs(far.odd / near.odd - STRETCH) < PROPORTIONAL) {
    return { kind: 'wrong-gradient', variable: yield* findWrongEntry(inquiry, u, near.odd) };
  }
  const growth = Math.abs(far.even / near.even);
  return even > visible && growth < SLOW_GROWTH ? { kind: 'kink' } : undefined;
}

/** Finite differences smooth a kink over, and a user's gradient stays large next to one. */
function suggestsKink({ context, progress }: Inquiry): boolean {
  return !!context.objective.differences || !progress.isGradientSmall;
}

/**
 * Checks the gradient against values of f. It also looks for a kink, if one is likely or the point is not stationary.
 */
export function* checkSmoothness(inquiry: Inquiry, isKinkLikely = suggestsKink(inquiry)): Task<ProbeResult> {
  const progress = latestProgress(inquiry);
  const isCandidate = isStationary(progress);
  const mayBeKink = !isCandidate || isKinkLikely;
  for (const distance of isCandidate ? SMOOTH_AT.slice(0, isDecreaseUnexplained(progress) ? 2 : 1) : SMOOTH_AT) {
    const finding = yield* findRoughness(inquiry, distance, mayBeKink);
    if (!finding) continue;
    // It may only be noise that nobody has measured yet.
    if (mayBeNoisy(inquiry)) return finding;
    return (yield* updateNoise(inquiry)) ?? (yield* findRoughness(inquiry, distance, mayBeKink));
  }
  return undefined;
}
