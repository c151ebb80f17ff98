// Halving an interval takes up to 2,100 steps to reach neighbouring numbers. Finding the exponent first takes 80.
import type { Sample, Sampler } from './sampler.js';

/** Ends whose sizes are within this ratio have about the same exponent. */
const SAME_MAGNITUDE = 4;

/** Between one and two times the distance from x to the next number. */
export function spacing(x: number): number {
  return Math.max(Number.EPSILON * Math.abs(x), Number.MIN_VALUE);
}

/** Chooses where to split one interval as it shrinks. */
export class Splitter {
  private share = Math.SQRT1_2;

  /** A point between a and b, or one of them if they are neighbours. */
  split(a: number, b: number): number {
    if (a < 0 ? b > 0 : a > 0 && b < 0) return 0;
    const small = Math.min(Math.abs(a), Math.abs(b));
    const large = Math.max(Math.abs(a), Math.abs(b));
    if (large <= SAME_MAGNITUDE * small) return a + (b - a) / 2;
    // Most roots are of the size of the larger end, so steps towards 0 start as halvings, and then the factor is
    // squared.
    const galloping = large * Math.min(this.share, 0.5);
    this.share *= this.share;
    const geometricMean = Math.sqrt(Math.max(small, Number.MIN_VALUE)) * Math.sqrt(large);
    return Math.sign(a + b) * Math.max(galloping, geometricMean);
  }
}

type Pair = [inner: Sample, outer: Sample];

/** Narrows in on where `isInner` ceases to hold, until the pair are neighbours or `isDone`. */
export function bisect(
  sampler: Sampler,
  [inner, outer]: Pair,
  isInner: (sample: Sample) => boolean,
  isDone: (...pair: Pair) => boolean,
): Pair {
  const splitter = new Splitter();
  while (!isDone(inner, outer)) {
    const x = splitter.split(inner.x, outer.x);
    if (x === inner.x || x === outer.x) break;
    const sample = sampler.at(x);
    if (isInner(sample)) inner = sample;
    else outer = sample;
  }
  return [inner, outer];
}
