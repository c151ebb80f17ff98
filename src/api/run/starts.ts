import { describe, numberError } from '../../input/describe.js';
import { isList, readVector } from '../../input/vector.js';
import { type Box, HUGE_BOUND } from '../../problem/box.js';
import type { Scales } from '../../problem/scales.js';
import { scatter } from '../../vectors.js';

/** The starts are all kept, and these many numbers are 400 MB. */
const MOST_ENTRIES = 50_000_000;
const MOST_STARTS = 100_000;
/** A missing bound is replaced by one this many scales from x0: far enough to cross 0 and go twice as far again. */
const REACH = 3;

/**
 * A Latin hypercube (McKay, Beckman and Conover, 1979): each variable visits each of `count` slices of its range once.
 */
function spread(count: number, x0: Float64Array, box: Box, scales: Scales): Float64Array[] {
  const points = Array.from({ length: count }, () => new Float64Array(box.n));
  const slices = points.map((_, k) => k);
  for (let i = 0; i < box.n; i++) {
    const draw = (k: number): number => scatter(i * count + k);
    slices.sort((a, b) => draw(a) - draw(b));
    points.forEach((point, k) => {
      // A small x0ᵢ may be a small unit or merely a small number, so half of the points assume each.
      const reach = REACH * (k % 2 ? scales.of[i] : Math.max(scales.of[i], 1));
      const low = box.lower[i] > -HUGE_BOUND ? box.lower[i] : x0[i] - reach;
      const high = box.upper[i] < HUGE_BOUND ? box.upper[i] : x0[i] + reach;
      point[i] = box.clip(i, low + ((slices[k] + 2 * Math.abs(draw(k)) - 1) / count) * (high - low));
    });
  }
  return points;
}

/** Checks the option `starts`, and gives the points in the box that it stands for. */
export function readStarts(option: unknown, x0: Float64Array, box: Box, scales: Scales): Float64Array[] {
  if (option === undefined || option === null) return [];
  const most = Math.min(MOST_STARTS, Math.floor(MOST_ENTRIES / box.n));
  if (typeof option === 'number') {
    if (Number.isInteger(option) && option >= 0 && option <= most) return spread(option, x0, box, scales);
    throw numberError('starts', `a list of points, or an integer from 0 to ${most}`, option);
  }
  if (!isList(option)) throw new TypeError(`starts must be a list of points or a count, got ${describe(option)}`);
  if (option.length > most) throw new RangeError(`starts has ${option.length} points, and the limit is ${most}`);
  return Array.from(option, (point, k) => box.project(readVector(point, `starts[${k}]`, box.n)));
}
