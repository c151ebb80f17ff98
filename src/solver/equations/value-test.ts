import { mapOf, zeros } from '../../pool.js';
import { COARSEST_ROUNDING } from '../../roots/verdict.js';
import { addScaled, lengthIn, scatter } from '../../vectors.js';
import type { Equations } from './margins.js';
import { hasUnderflowed } from './underflow.js';

// Tests for a root by function values alone. An equation holds if a tiny move to either side changes it by about as
// much as its residual. Both sides must do so, or a jump would pass. Where rounding or noise dominates, the move grows
// until the equations are linear over it.

/** A residual may be this many times the change, since the move is in a random direction. */
const WITHIN_CHANGE = 4;
/** One random direction may happen not to change an equation, but this many are unlikely to. */
const DIRECTIONS = 3;
const GROWTH = 8;
/** An equation counts as linear if its changes to the two sides cancel to this fraction. */
const STRAIGHT = 0.1;

/** Each equation that is 0 all around x costs some thirty calls, so only this many are looked into. */
const MOST_FLAT = 8;

/** The changes of the residuals for ±move. A variable without room for both moves inwards, or not at all. */
function changesFor(
  { residuals, box }: Equations,
  x: Float64Array,
  move: Float64Array,
  goesInwards: boolean,
): Float64Array[] {
  const r = residuals.at(x);
  return [1, -1].map((sign) => {
    const point = mapOf(x, (value, i) => {
      const step = Math.abs(move[i]);
      const [canFall, canRise] = [value - step >= box.lower[i], value + step <= box.upper[i]];
      if (canFall && canRise) return value + sign * move[i];
      return goesInwards ? box.clip(i, canRise ? value + step : value - step) : value;
    });
    const change = zeros(r.length);
    residuals.sample(point, change);
    addScaled(change, change, -1, r);
    return change;
  });
}

/**
 * The equations that do not hold at x. Moves stay within the margins unless `allowsNoise`. They then grow until the
 * equations are linear, and to a relative size of at least `blur`.
 */
export function findFailing(equations: Equations, x: Float64Array, allowsNoise: boolean, blur = 0): number[] {
  const { residuals, margins, first } = equations;
  const r = residuals.at(x);
  const sizes = margins.sizesAt(x);
  // A variable near 0 may be wrong by the rounding error of the others.
  const rounding = margins.roundingAt(x, allowsNoise ? lengthIn(x, margins.scale) : 0);
  let failing = Array.from(r.keys()).filter((k) => r[k] !== 0 || first[k] !== 0);
  let flat: number[] = [];
  for (
    let share = Math.max(margins.tolerance, Number.EPSILON), round = 0;
    failing.length > 0;
    share *= GROWTH, round++
  ) {
    let isStraight = round > 0 && share >= blur;
    for (let direction = 0; direction < DIRECTIONS && failing.length > 0; direction++) {
      const move = mapOf(
        sizes,
        (size, i) => scatter(direction * x.length + i) * (share * size + WITHIN_CHANGE * rounding[i]),
      );
      const [ahead, behind] = changesFor(equations, x, move, round === 0);
      failing = failing.filter((k) => {
        // Where one side is undefined, the other decides.
        const changes = [ahead[k], behind[k]].filter(Number.isFinite).map(Math.abs);
        if (r[k] === 0) return !changes.some(Boolean);
        return !(changes.length > 0 && Math.abs(r[k]) <= WITHIN_CHANGE * Math.min(...changes));
      });
      const isSeen = (k: number): boolean => ahead[k] !== 0 || behind[k] !== 0;
      const isBlurred = (change: number, k: number): boolean =>
        Math.abs(change + behind[k]) > STRAIGHT * Math.abs(change - behind[k]);
      if (direction === 0) isStraight &&= failing.every(isSeen) && !ahead.some(isBlurred);
    }
    if (round === 0) [flat, failing] = [failing.filter((k) => r[k] === 0), failing.filter((k) => r[k] !== 0)];
    if (!allowsNoise || isStraight || GROWTH * share > COARSEST_ROUNDING) break;
  }
  return failing.length > 0
    ? failing
    : flat.slice(0, MOST_FLAT).filter((k) => hasUnderflowed(equations, x, k, first[k]));
}
