// Where to sample f, when there is only a guess.
import { isDip, type Triple } from './dip.js';
import type { Examiner, Root } from './examiner.js';
import type { Sample } from './sampler.js';
import { isIsolatedZero, sizeOf } from './verdict.js';

/**
 * The first step, as a fraction of the least of |guess|, 1 and the width of the bounds. It is short, to find a near
 * root, and is not a power of two, at which f could hide its rounding error.
 */
const FIRST_STEP = 0.06;

/** The first step is at least this fraction of a large guess. In Unix time that is a second or two. */
const SHORTEST_FIRST_STEP = 1e-9;

/** After this many doublings the growth itself doubles, which reaches the largest number in about as many again. */
const DOUBLINGS = 64;

/**
 * A walk examines this many dips, and ends after this many obstacles. A periodic f has infinitely many, and far out it
 * is only noise.
 */
const MOST_FAILURES = 8;

/** The intervals of the last resort: an even grid between two bounds. */
const GRID = 64;

/** This many times the size of the guess away, f may have lost all its digits, as (1 + 1/x)ˣ − e has at 1e8. */
const FAR = 1000;

/** A row of samples that grows at its ends, and is examined as it does. */
class Walk {
  private readonly samples: Sample[];
  private readonly earlierObstacles: number;
  /** The directions in which f has become noise. */
  private readonly closed: number[] = [];
  private dips = 0;

  constructor(
    private readonly examiner: Examiner,
    private readonly start: Sample,
  ) {
    this.samples = [start];
    this.earlierObstacles = examiner.obstacles.length;
  }

  canGo(direction: number): boolean {
    const { sampler, obstacles } = this.examiner;
    if (obstacles.length - this.earlierObstacles >= MOST_FAILURES || this.closed.includes(direction)) return false;
    return sampler.hasRoom(this.fromEnd(direction, 0).x, direction);
  }

  /** Adds a sample at or towards x, beyond the end that lies in this direction. */
  extend(direction: number, x: number): Root | undefined {
    if (!this.canGo(direction)) return undefined;
    const { examiner, samples } = this;
    const last = this.fromEnd(direction, 0);
    const next = examiner.sampler.at(x);
    samples.splice(direction < 0 ? 0 : samples.length, 0, next);
    const root = this.examineEnd(direction, last, next);
    const isFar = Math.abs(last.x) > FAR * sizeOf(this.start.x);
    const isSuspect = isFar && (root || Math.sign(last.f) * Math.sign(next.f) < 0);
    if (!isSuspect || !examiner.dismisses(last, next)) return root;
    this.closed.push(direction);
    return undefined;
  }

  private examineEnd(direction: number, last: Sample, next: Sample): Root | undefined {
    const { examiner } = this;
    const { sampler } = examiner;
    const before = this.samples.length > 2 ? this.fromEnd(direction, 2) : undefined;
    const isFirst = before ? Number.isNaN(before.f) : !sampler.hasRoom(last.x, -direction);
    return (
      examiner.between(last, next) ??
      (before && this.lookInto([before, last, next])) ??
      (isFirst ? examiner.atLimit(next, last) : undefined) ??
      (before && Number.isNaN(next.f) ? examiner.atLimit(before, last) : undefined) ??
      (sampler.hasRoom(next.x, direction) ? undefined : examiner.atLimit(last, next))
    );
  }

  private lookInto(triple: Triple): Root | undefined {
    return isDip(triple) && this.dips++ < MOST_FAILURES ? this.examiner.inDip(triple) : undefined;
  }

  private fromEnd(direction: number, k: number): Sample {
    return this.samples[direction < 0 ? k : this.samples.length - 1 - k];
  }
}

/** Steps to both sides in turn, no further than `reach`. */
function walkOutward(examiner: Examiner, start: Sample, reach: number): Root | undefined {
  const { lower, upper } = examiner.sampler;
  const size = Math.abs(start.x);
  const step = Math.max(FIRST_STEP * Math.min(size || 1, 1), SHORTEST_FIRST_STEP * size);
  let distance = Math.max(Math.min(step, FIRST_STEP * (upper - lower)), Number.MIN_VALUE);
  const walk = new Walk(examiner, start);
  for (let k = 0; distance <= reach && (walk.canGo(1) || walk.canGo(-1)); k++) {
    const root = walk.extend(1, start.x + distance) ?? walk.extend(-1, start.x - distance);
    if (root) return root;
    distance *= 2 ** Math.max(1, k - DOUBLINGS);
  }
  return undefined;
}

/** Searches around 0 too. Long steps from a far guess skip what happens there, such as the whole domain of acos. */
function walkFromZero(examiner: Examiner, guess: Sample): Root | undefined {
  const reach = Math.min(Math.abs(guess.x), FAR);
  const { sampler } = examiner;
  return reach > 0 && sampler.lower <= 0 && sampler.upper >= 0
    ? walkOutward(examiner, sampler.at(0), reach)
    : undefined;
}

function walkGrid(examiner: Examiner): Root | undefined {
  const { sampler } = examiner;
  const { lower, upper } = sampler;
  if (Math.max(-lower, upper) === Number.MAX_VALUE) return undefined;
  const walk = new Walk(examiner, sampler.at(lower));
  for (let k = 1; k <= GRID; k++) {
    const root = walk.extend(1, lower * (1 - k / GRID) + upper * (k / GRID));
    if (root) return root;
  }
  return undefined;
}

export function searchFrom(examiner: Examiner, guess: Sample): Root | undefined {
  const { sampler } = examiner;
  if (guess.f === 0 && isIsolatedZero(sampler, guess)) return { kind: 'root', at: guess };
  const root =
    walkOutward(examiner, guess, Infinity) ?? walkFromZero(examiner, guess) ?? walkGrid(examiner) ?? examiner.atEdges();
  // A guess where f is 0 is accepted if f truly reaches 0 rather than underflows, or is 0 at every sample.
  const isFlat = root ? root.kind === 'flat' : sampler.largest === 0;
  return guess.f === 0 && isFlat ? { kind: 'flat', at: guess } : root;
}
