// Whether a place is a root. A change of sign may be a pole or a jump, and a value of 0 may be an underflow.
import { bisect, spacing } from './bisection.js';
import { haveSameSign, type Sample, type Sampler } from './sampler.js';

/** Rounding error in an ordinary formula moves its root by fewer ulps than this. In Unix seconds that is 0.4 ms. */
export const ROUNDING_REACH = 1024;

/** The allowance in ulps where no change of sign confirms the root. It covers only the rounding of x itself. */
export const LAST_DIGIT = 16;

/** Over LAST_DIGIT ulps from a root, |f| grows by this factor even if f is a square root. */
const LAST_DIGIT_GROWTH = 4;

/** The most that counts as rounding, as a share of f's size: that of a hundred operations in float32. */
export const COARSEST_ROUNDING = 1e-5;

/**
 * In a narrow bracket, f's size is extrapolated by at most this factor, so the bracket must span 100 rounding steps.
 */
const MOST_EXTRAPOLATION = 1000;

/** Up to this size, fewer than one number in a thousand is whole or a half. It covers Unix time in milliseconds. */
const RARELY_WHOLE = 2e12;

/** Each probe is this many times as far out as its neighbour. */
const PROBE_RATIO = 4;

/** Probes on each side. Noise shows at each with a chance above a half. */
const PROBES = 8;

/** A step of f that is at least this share of another is of the same kind. */
const COMPARABLE = 1 / 16;

/** Rounding makes f exactly 0 for at most this share of x around a root: (x − 1)⁷, expanded, nearly does. */
const WIDEST_ZERO = 1 / 64;

/** From one probe to the next, |f| grows by this factor even if f is a cube root. */
const PROBE_GROWTH = 1.5;

/** A value below this may have underflowed before it was multiplied. */
const NEAR_UNDERFLOW = 1e-280;

/** The scale of x: |x|, but at least 1. */
export function sizeOf(x: number): number {
  return Math.max(Math.abs(x), 1);
}

function change(p: Sample, q: Sample): number {
  return Math.abs(p.f - q.f);
}

/** How much further from 0 f is at `probe` than at `end`. */
function rise(end: Sample, probe: Sample): number {
  return Math.sign(end.f) * (probe.f - end.f);
}

/** Whether f falls from c to a at least half as steeply as it crosses from a to b. At a pole or a jump it does not. */
export function fallsSteadily(a: Sample, b: Sample, c: Sample, tolerance: number): boolean {
  const distance = Math.abs(c.x - a.x);
  const steepness = (rise(a, c) / change(a, b)) * (Math.abs(b.x - a.x) / distance);
  // A far c says little, unless it is in line with the other two.
  return steepness >= 1 / 2 && (distance <= PROBE_RATIO * tolerance ? steepness < Infinity : steepness <= 2);
}

/** Whether f moves by about `gap` within rounding of `end`, as a slope or as noise. */
function variesNear(sampler: Sampler, end: Sample, direction: number, gap: number): boolean {
  if (!sampler.hasRoom(end.x, direction)) return false;
  for (let k = PROBES; k > 0; k--) {
    const probe = sampler.at(end.x + direction * spacing(end.x) * ((ROUNDING_REACH * k) / PROBES));
    if (Number.isFinite(probe.f) && (rise(end, probe) >= gap / 2 || rise(end, probe) <= -Math.abs(end.f))) return true;
  }
  return false;
}

/** A point to one side, no further than the size of x, where |f| is so large that `gap` could be its rounding error. */
function findLargeValue(sampler: Sampler, end: Sample, direction: number, gap: number): Sample | undefined {
  const room = Math.abs((direction < 0 ? sampler.lower : sampler.upper) - end.x);
  const share = COARSEST_ROUNDING * Math.min(Math.max(Math.abs(end.x) / room, 1), MOST_EXTRAPOLATION);
  for (let k = 0; k < PROBES && room > 0; k++) {
    const probe = sampler.at(end.x + (direction * Math.min(sizeOf(end.x), room)) / PROBE_RATIO ** k);
    if (Number.isFinite(probe.f) && gap <= share * Math.abs(probe.f)) return probe;
  }
  return undefined;
}

/**
 * Whether `gap` is tiny, and f has another step of at least this share of it. Rounding makes a staircase, while a true
 * jump stands alone.
 */
function isRoundingStep(sampler: Sampler, end: Sample, direction: number, gap: number, share = COMPARABLE): boolean {
  const far = findLargeValue(sampler, end, direction, gap);
  if (!far) return false;
  const isSmooth = (p: Sample, q: Sample): boolean => !(change(p, q) >= share * gap);
  return [1, PROBE_RATIO].some((steps) => {
    const isInner = (sample: Sample): boolean => Math.abs(sample.f) - Math.abs(end.f) < steps * gap;
    return !isSmooth(...bisect(sampler, [end, far], isInner, isSmooth));
  });
}

/** Whether a step between adjacent numbers is that of `floor` or `round`, and so is intended, however small. */
function isAtWholeNumber(a: Sample, b: Sample): boolean {
  const isFloat32Step = Math.fround(a.x) !== Math.fround(b.x);
  return !isFloat32Step && [a, b].some(({ x }) => Math.abs(x) < RARELY_WHOLE && Number.isInteger(2 * x));
}

/**
 * What a change of sign between the neighbours a and b is. The bracket's `former` ends often settle it without a call.
 */
export function judgeCrossing(
  sampler: Sampler,
  a: Sample,
  b: Sample,
  former: readonly Sample[],
): 'root' | 'noisy' | 'pole' | 'jump' {
  const gap = change(a, b);
  const outward = Math.sign(a.x - b.x);
  const reach = ROUNDING_REACH * spacing(a.x);
  if (gap < Infinity) {
    for (const sample of former) {
      const isNear = Math.abs(sample.x - a.x) <= reach && Number.isFinite(sample.f);
      if (isNear && rise(haveSameSign(sample, a) ? a : b, sample) >= gap / 2) return 'root';
    }
    if (variesNear(sampler, a, outward, gap) || variesNear(sampler, b, -outward, gap)) return 'root';
    const isRounding =
      !isAtWholeNumber(a, b) && (isRoundingStep(sampler, a, outward, gap) || isRoundingStep(sampler, b, -outward, gap));
    if (isRounding) return 'noisy';
  }
  const isPole = gap === Infinity || Math.abs(sampler.at(a.x + outward * reach).f) < Math.abs(a.f) / 2;
  return isPole ? 'pole' : 'jump';
}

/** Whether |f| falls so fast over this last stretch to `end` that it reaches 0 within about as much again. */
export function vanishesAt(sampler: Sampler, end: Sample, stretch: number): boolean {
  const probe = sampler.at(end.x + stretch);
  const growth = probe.f / end.f;
  return haveSameSign(probe, end) && growth >= LAST_DIGIT_GROWTH && Number.isFinite(probe.f);
}

/** Whether the least |f| of a dip is no more than two of the steps that rounding makes beside it. */
export function isWithinRounding(sampler: Sampler, bottom: Sample): boolean {
  return [-1, 1].every((direction) => isRoundingStep(sampler, bottom, direction, Math.abs(bottom.f), 0.5));
}

/** Whether f varies by a fair share of itself within this short distance. */
export function isNoise(sampler: Sampler, sample: Sample, distance: number): boolean {
  for (let k = 1; k <= PROBES; k++) {
    if (change(sample, sampler.at(sample.x + distance / k)) >= COMPARABLE * Math.abs(sample.f)) return true;
  }
  return false;
}

/** Whether f steps down to 0 from `edge` by more than rounding, as a floor does. */
export function stepsToZero(sampler: Sampler, edge: Sample): boolean {
  return Number.isFinite(edge.f) && Math.abs(edge.f) > COARSEST_ROUNDING * sizeOf(sampler.largest);
}

/** Whether |f| grows from a zero to one side. Undefined if f does not exist there. */
function growsFrom(sampler: Sampler, { x }: Sample, direction: number): boolean | undefined {
  if (!sampler.hasRoom(x, direction)) return undefined;
  const widest = WIDEST_ZERO * Math.min(sizeOf(x), sampler.upper - sampler.lower);
  let last = 0;
  for (let k = 2 * PROBES; k >= 0; k--) {
    const probe = sampler.at(x + (direction * widest) / PROBE_RATIO ** k);
    if (Number.isNaN(probe.f)) return undefined;
    if (last > NEAR_UNDERFLOW && Math.abs(probe.f) > PROBE_GROWTH * last) return true;
    last = Math.abs(probe.f);
  }
  return false;
}

/** Whether |f| grows from a zero to each side where f exists. Where it has underflowed, it stays 0 on one. */
export function isIsolatedZero(sampler: Sampler, zero: Sample): boolean {
  const above = growsFrom(sampler, zero, 1);
  return above !== false && (growsFrom(sampler, zero, -1) ?? above ?? false);
}
