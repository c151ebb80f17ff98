import { Halt } from '../task.js';

export interface Sample {
  readonly x: number;
  readonly f: number;
}

/** An infinity has a sign. Zero and NaN have none. */
export function isSigned({ f }: Sample): boolean {
  return f > 0 || f < 0;
}

export function haveSameSign(p: Sample, q: Sample): boolean {
  return p.f > 0 ? q.f > 0 : p.f < 0 && q.f < 0;
}

export function nearerZero(p: Sample, q: Sample): Sample {
  return Math.abs(q.f) < Math.abs(p.f) ? q : p;
}

/** Calls f, counts the calls, and remembers the extremes of |f|. */
export class Sampler {
  evaluations = 0;
  /** Where |f| was least, or the first sample while all are NaN. */
  best: Sample = { x: NaN, f: NaN };
  /** The largest finite |f|. */
  largest = 0;

  constructor(
    private readonly f: (x: number) => number,
    /** f is never called outside these, which are finite. */
    readonly lower: number,
    readonly upper: number,
    private readonly maxEvaluations: number,
  ) {}

  /** f at the point within the limits that is nearest to `wanted`. */
  at(wanted: number): Sample {
    if (this.evaluations >= this.maxEvaluations) throw new Halt('max-evaluations');
    const x = Math.min(Math.max(wanted, this.lower), this.upper);
    const sample = { x, f: this.f(x) };
    const size = Math.abs(sample.f);
    if (this.evaluations++ === 0 || (size >= 0 && !(size >= Math.abs(this.best.f)))) this.best = sample;
    if (size > this.largest && size < Infinity) this.largest = size;
    return sample;
  }

  /** Whether x can move in the direction of this sign. */
  hasRoom(x: number, direction: number): boolean {
    return direction < 0 ? x > this.lower : x < this.upper;
  }
}
