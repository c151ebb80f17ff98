// Chandrupatla's method (1997): inverse quadratic interpolation where that is monotonic, and otherwise bisection.
// a is the newest point, b is the other end of the bracket, and c is the end that a has replaced.
import { Splitter, spacing } from './bisection.js';
import { haveSameSign, type Sample, type Sampler } from './sampler.js';
import { fallsSteadily, ROUNDING_REACH } from './verdict.js';

/** This many steps may interpolate freely, which is more than fast convergence needs. */
const FREE_PROPOSALS = 16;
/** After those, only one step in this many may interpolate, and the rest bisect. */
const PERIOD = 4;

/** A secant through a very curved f lands next to an end. It stays this share of the bracket away. */
const SECANT_MARGIN = 0.1;

/** Where rounding error hides the slope of f, each step is this many times the last. */
const STRIDE = 4;

/** f is often undefined at one point alone, as 0 / 0. This many times, another point is tried instead. */
const MOST_RETRIES = 8;

/** The golden section. Unlike the middle, it is not a round number. */
export const GOLDEN = 0.3819660112501051;

type Narrowed =
  | { readonly kind: 'root'; readonly a: Sample; readonly b: Sample }
  | { readonly kind: 'neighbours'; readonly a: Sample; readonly b: Sample; readonly former: readonly Sample[] }
  | { readonly kind: 'undefined'; readonly a: Sample; readonly b: Sample; readonly hole: Sample };

/** Chandrupatla's test. It fails for a number that is not finite. */
function isMonotonic(a: Sample, b: Sample, c: Sample): boolean {
  const xi = (a.x - b.x) / (c.x - b.x);
  const phi = (a.f - b.f) / (c.f - b.f);
  return phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi;
}

/**
 * The root by inverse quadratic interpolation, at least `tolerance` / 2 and one ulp from `near`. It is computed as a
 * step from `near`, to keep its digits.
 */
function interpolate(near: Sample, far: Sample, c: Sample, tolerance: number): number {
  const width = far.x - near.x;
  const step =
    width * (near.f / (far.f - near.f)) * (c.f / (far.f - c.f)) +
    (c.x - near.x) * (near.f / (c.f - near.f)) * (far.f / (c.f - far.f));
  // This share of the spacing rounds to the next number.
  const shortest = Math.max(0.6 * spacing(near.x), tolerance / 2);
  return near.x + (Math.abs(step) < shortest ? Math.sign(width) * shortest : step);
}

/** Where to go next without bisecting, or NaN. */
function propose(a: Sample, b: Sample, c: Sample, tolerance: number): number {
  if (isMonotonic(a, b, c)) {
    return Math.abs(a.f) < Math.abs(b.f) ? interpolate(a, b, c, tolerance) : interpolate(b, a, c, tolerance);
  }
  // A step within rounding shows no slope. The root is close even if b is far, so a longer step should cross it.
  const step = a.x - c.x;
  const isStuck = Math.abs(step) <= ROUNDING_REACH * spacing(a.x) && Math.abs(b.x - a.x) > 2 * STRIDE * Math.abs(step);
  return isStuck ? a.x + STRIDE * step : NaN;
}

/** The first step has only two points to go by. */
function secant(a: Sample, b: Sample): number {
  const share = Math.min(Math.max(a.f / (a.f - b.f), SECANT_MARGIN), 1 - SECANT_MARGIN);
  return a.x + share * (b.x - a.x);
}

/** Shrinks a bracket until f is 0 or undefined, a root is within the tolerance, or its ends are neighbours. */
export function narrow(sampler: Sampler, a: Sample, b: Sample, tolerance: number): Narrowed {
  const splitter = new Splitter();
  const former: Sample[] = [];
  let c = a;
  let proposals = 0;
  let retries = 0;
  for (let step = 0; ; step++) {
    const isNarrow = Math.abs(b.x - a.x) <= tolerance;
    if (isNarrow && fallsSteadily(a, b, c, tolerance)) return { kind: 'root', a, b };
    let x = NaN;
    // A bracket around 0 is first split there.
    if (step === 0) x = a.x * b.x < 0 ? NaN : secant(a, b);
    else if (proposals < FREE_PROPOSALS || step % PERIOD === 0) x = propose(a, b, c, isNarrow ? 0 : tolerance);
    if (a.x < b.x ? a.x < x && x < b.x : b.x < x && x < a.x) proposals++;
    else x = splitter.split(a.x, b.x);
    if (x === a.x || x === b.x) return { kind: 'neighbours', a, b, former };

    let next = sampler.at(x);
    if (Number.isNaN(next.f) && retries++ < MOST_RETRIES) next = sampler.at((1 - GOLDEN) * a.x + GOLDEN * b.x);
    if (Number.isNaN(next.f)) return { kind: 'undefined', a, b, hole: next };
    if (next.f === 0) return { kind: 'root', a: next, b };
    if (haveSameSign(next, a)) c = a;
    else {
      c = b;
      b = a;
    }
    a = next;
    former.push(c);
  }
}
