import { bisect, spacing } from './bisection.js';
import { narrow } from './chandrupatla.js';
import { descend, isDip, type Triple } from './dip.js';
import { haveSameSign, isSigned, nearerZero, type Sample, type Sampler } from './sampler.js';
import {
  isIsolatedZero,
  isNoise,
  isWithinRounding,
  judgeCrossing,
  LAST_DIGIT,
  stepsToZero,
  vanishesAt,
} from './verdict.js';

/**
 * A point this fraction of an interval from its end is close, yet a formula that is 0 / 0 at the end still has digits.
 */
const CLOSE = 1e-6;

export interface Root {
  /** `'flat'` is the edge of a stretch where f is 0. `'touching'` has no change of sign. */
  readonly kind: 'root' | 'noisy' | 'touching' | 'flat';
  readonly at: Sample;
}

/** What looked like a root, and is none. */
export interface Obstacle {
  readonly kind: 'pole' | 'jump' | 'undefined' | 'underflow';
  readonly at: Sample;
}

/** Looks for a root among neighbouring samples. */
export class Examiner {
  readonly obstacles: Obstacle[] = [];
  /** Samples close to where f is undefined, each with the undefined one. */
  private readonly edges: [Sample, Sample][] = [];

  constructor(
    readonly sampler: Sampler,
    private readonly tolerance: number,
  ) {}

  between(p: Sample, q: Sample): Root | undefined {
    if (!isSigned(p)) return isSigned(q) ? this.between(q, p) : undefined;
    if (isSigned(q)) return haveSameSign(p, q) ? undefined : this.crossing(p, q);
    return q.f === 0 ? this.towardZero(p, q) : this.towardUndefined(p, q, CLOSE * Math.abs(q.x - p.x));
  }

  /** Of two roots, it prefers that on the side of the first sample. */
  inDip(dip: Triple): Root | undefined {
    const [first, bottom, last] = descend(this.sampler, dip);
    if (!haveSameSign(first, bottom)) return this.between(first, bottom) ?? this.between(bottom, last);
    const root = this.touching(bottom, -1) && this.touching(bottom, 1);
    return root ?? (isWithinRounding(this.sampler, bottom) ? { kind: 'noisy', at: bottom } : undefined);
  }

  /**
   * Looks next to a sample that is on a bound or beside an undefined one, and so has no neighbour to show a dip or a
   * change of sign.
   */
  atLimit(inner: Sample, limit: Sample): Root | undefined {
    if (!haveSameSign(inner, limit) || nearerZero(limit, inner) === inner) return undefined;
    const close = this.sampler.at(limit.x + (CLOSE * inner.x - CLOSE * limit.x));
    if (isDip([inner, close, limit])) return this.inDip([inner, close, limit]);
    return this.between(inner, close) ?? this.touching(limit, Math.sign(inner.x - limit.x));
  }

  /** Whether f is only noise at both samples, so that a root between them means nothing. */
  dismisses(p: Sample, q: Sample): boolean {
    const distance = CLOSE * q.x - CLOSE * p.x;
    if (!isNoise(this.sampler, p, distance) || !isNoise(this.sampler, q, -distance)) return false;
    this.note('underflow', p);
    return true;
  }

  /** Goes right up to where f is undefined. That comes last, since cancellation there can make false roots. */
  atEdges(): Root | undefined {
    for (const [inner, outer] of this.edges) {
      const root = this.towardUndefined(inner, outer, 0);
      if (root) return root;
    }
    return undefined;
  }

  private crossing(p: Sample, q: Sample): Root | undefined {
    const narrowed = narrow(this.sampler, p, q, this.tolerance);
    const { a, b } = narrowed;
    const at = nearerZero(a, b);
    if (narrowed.kind === 'undefined') {
      const root = this.between(a, narrowed.hole) ?? this.between(b, narrowed.hole);
      return root ?? this.note('undefined', narrowed.hole);
    }
    const kind = narrowed.kind === 'root' ? 'root' : judgeCrossing(this.sampler, a, b, narrowed.former);
    return kind === 'root' || kind === 'noisy' ? { kind, at } : this.note(kind, at);
  }

  private towardZero(signed: Sample, zero: Sample): Root | undefined {
    const { sampler } = this;
    if (isIsolatedZero(sampler, zero)) return { kind: 'root', at: zero };
    const [inner, outer] = this.follow(signed, zero, (_, beyond) => isSigned(beyond));
    if (outer.f !== 0) return this.between(inner, outer);
    // A power of x underflows within rounding of its root at 0, as seen from the interval.
    const size = Math.max(Math.abs(inner.x), Math.min(1, Math.abs(zero.x - signed.x)));
    const stretch = Math.sign(signed.x - zero.x) * LAST_DIGIT * spacing(size);
    const isRoot = stepsToZero(sampler, inner) || vanishesAt(sampler, inner, stretch);
    return isRoot ? { kind: 'flat', at: outer } : this.note('underflow', outer);
  }

  /** Stops at this distance, and leaves the rest to `atEdges`. */
  private towardUndefined(signed: Sample, hole: Sample, distance: number): Root | undefined {
    const isDone = (p: Sample, q: Sample): boolean => !Number.isNaN(q.f) || Math.abs(q.x - p.x) < distance;
    const [inner, outer] = this.follow(signed, hole, isDone);
    if (!Number.isNaN(outer.f)) return this.between(inner, outer);
    if (distance === 0) return this.touching(inner, Math.sign(signed.x - hole.x));
    this.edges.push([inner, outer]);
    return undefined;
  }

  /** Follows the sign of one sample towards another. */
  private follow(from: Sample, to: Sample, isDone: (inner: Sample, outer: Sample) => boolean): [Sample, Sample] {
    return bisect(this.sampler, [from, to], (sample) => haveSameSign(sample, from), isDone);
  }

  private touching(at: Sample, side: number): Root | undefined {
    return vanishesAt(this.sampler, at, side * LAST_DIGIT * spacing(at.x)) ? { kind: 'touching', at } : undefined;
  }

  private note(kind: Obstacle['kind'], at: Sample): undefined {
    this.obstacles.push({ kind, at });
  }
}
