// Between samples of one sign, two close roots or a touching one show only as a dip of |f|.
import { GOLDEN } from './chandrupatla.js';
import { haveSameSign, type Sample, type Sampler } from './sampler.js';

/** If the sides of a dip are within this fraction of its bottom, it is a minimum of |f| above 0. */
const LEVEL = 1e-6;

/** Three samples in order, either way. */
export type Triple = [first: Sample, middle: Sample, last: Sample];

export function isDip([first, middle, last]: Triple): boolean {
  if (!haveSameSign(first, middle) || !haveSameSign(middle, last)) return false;
  const [one, other] = [first.f / middle.f, last.f / middle.f];
  return Math.min(one, other) >= 1 && Math.max(one, other) > 1 + LEVEL;
}

/** Golden-section search for the least |f|. It ends early with a middle sample that lacks the others' sign. */
export function descend(sampler: Sampler, [first, middle, last]: Triple): Triple {
  while (isDip([first, middle, last])) {
    const isTowardFirst = Math.abs(first.x - middle.x) > Math.abs(last.x - middle.x);
    const side = isTowardFirst ? first : last;
    // Sections would take hundreds of steps to reach 0 itself.
    const x = Math.sign(side.x) * Math.sign(middle.x) < 0 ? 0 : middle.x + (GOLDEN * side.x - GOLDEN * middle.x);
    if (x === middle.x || x === side.x) break;
    const sample = sampler.at(x);
    if (!haveSameSign(sample, middle) || Math.abs(sample.f) < Math.abs(middle.f)) {
      [first, middle, last] = isTowardFirst ? [first, sample, middle] : [middle, sample, last];
    } else if (isTowardFirst) first = sample;
    else last = sample;
  }
  return [first, middle, last];
}
