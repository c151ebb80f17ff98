import { mapOf, zeros } from '../../pool.js';
import { COARSEST_ROUNDING } from '../../roots/verdict.js';
import { addScaled, isSame, scatter } from '../../vectors.js';
import type { Equations } from './margins.js';
import { hasUnderflowed } from './underflow.js';

// Tests for a root by function values alone. An equation holds if a tiny move to each side takes it across 0, or away from
// 0 by about its residual. At a jump one side does neither, and at a pole one side falls without crossing. Where rounding
// or noise hides the slopes, the move grows until they show.

/** A residual may be this many times the change, since the move is in a random direction. */
const WITHIN_CHANGE = 4;
/** One random direction may happen not to change an equation, but this many are unlikely to. */
const DIRECTIONS = 3;
/** Each move is this many times the last. */
const GROWTH = 8;
/** A change is free of noise if it grows by the same factor twice, to this fraction. A short move is itself rounded. */
const STEADY = 0.25;
/** That factor is at least this, as for a cube root. */
const LEAST_FACTOR = 1.5;
/** Each equation that is 0 all around x costs some thirty calls, so only this many are looked into. */
const MOST_FLAT = 8;

type Changes = [ahead: Float64Array, behind: Float64Array];

/** The changes of the residuals for a move and its opposite. A variable without room for both goes inwards in each. */
function changesFor({ residuals, box }: Equations, x: Float64Array, lengths: Float64Array, direction: number): Changes {
  const r = residuals.at(x);
  const changeFor = (sign: number): Float64Array => {
    const point = mapOf(x, (value, i) => {
      const move = scatter(direction * x.length + i) * lengths[i];
      const step = Math.abs(move);
      const [canFall, canRise] = [value - step >= box.lower[i], value + step <= box.upper[i]];
      return canFall && canRise ? value + sign * move : box.clip(i, canRise ? value + step : value - step);
    });
    const change = zeros(r.length);
    residuals.sample(point, change);
    addScaled(change, change, -1, r);
    return change;
  };
  return [changeFor(1), changeFor(-1)];
}

/** The rows whose residuals exceed the change for moves of these lengths. `first` is that for the first direction. */
function stillFailing(
  equations: Equations,
  x: Float64Array,
  lengths: Float64Array,
  rows: number[],
  first?: Changes,
): number[] {
  const r = equations.residuals.at(x);
  let failing = rows;
  for (let direction = 0; direction < DIRECTIONS && failing.length > 0; direction++) {
    const [ahead, behind] = (direction === 0 && first) || changesFor(equations, x, lengths, direction);
    failing = failing.filter((k) => {
      // Where one side is undefined, the other decides.
      const changes = [ahead[k], behind[k]].filter(Number.isFinite);
      if (r[k] === 0) return !changes.some(Boolean);
      return !(
        changes.length > 0 && changes.every((change) => change / r[k] <= -1 || change / r[k] >= 1 / WITHIN_CHANGE)
      );
    });
  }
  return failing;
}

/** Whether equation k follows a power of the move on one side at least, over three moves in a row. */
function isNoiseFree([short, middle, long]: Changes[], k: number): boolean {
  return [0, 1].some((side) => {
    const [first, second] = [middle[side][k] / short[side][k], long[side][k] / middle[side][k]];
    return first >= LEAST_FACTOR && Math.abs(second / first - 1) <= STEADY;
  });
}

/**
 * The equations that still fail once the moves are longer than the noise. Noise in one equation spreads to the others,
 * so all moves grow, up to COARSEST_ROUNDING. A variable near 0 goes further, since terms that cancel may hide it.
 */
function growMoves(
  equations: Equations,
  x: Float64Array,
  rows: number[],
  from: Float64Array,
  knownNoise: number,
): number[] {
  const { margins } = equations;
  const typical = margins.typicalAt(x);
  const longest = mapOf(margins.movesAt(x, COARSEST_ROUNDING), (move, i) =>
    Math.max(move, GROWTH ** 2 * from[i], Number.EPSILON * GROWTH * typical[i]),
  );
  const grow = (lengths: Float64Array): Float64Array =>
    mapOf(lengths, (length, i) => Math.min(GROWTH * length, longest[i]));
  const changesAt = (lengths: Float64Array): Changes => changesFor(equations, x, lengths, 0);
  let [failing, lengths] = [rows, from];
  const changes = [changesAt(from), changesAt(grow(from))];
  const seenClean = new Set<number>();
  for (let share = Math.max(margins.tolerance, Number.EPSILON); failing.length > 0; share *= GROWTH) {
    const next = grow(lengths);
    if (isSame(next, lengths)) break;
    const longer = changesAt(grow(next));
    changes.push(longer);
    const isClean = (k: number): boolean => isNoiseFree(changes, k);
    const isQuiet = (_: number, k: number): boolean => isClean(k) || (longer[0][k] === 0 && longer[1][k] === 0);
    for (const k of failing) if (isClean(k)) seenClean.add(k);
    const isPastNoise = share >= knownNoise && failing.every(isClean) && longer[0].every(isQuiet);
    if (isPastNoise && lengths === from) break;
    if (GROWTH * share > COARSEST_ROUNDING && failing.some((k) => seenClean.has(k))) break;
    changes.shift();
    lengths = next;
    failing = stillFailing(equations, x, lengths, failing, changes[0]);
    if (isPastNoise) break;
  }
  return failing;
}

/** The equations that do not hold at x. With `noise`, a known relative error of x, it also measures and allows for noise. */
export function findFailing(equations: Equations, x: Float64Array, noise?: number): number[] {
  const { residuals, margins, first } = equations;
  const r = residuals.at(x);
  const rows = Array.from(r.keys()).filter((k) => r[k] !== 0 || first[k] !== 0);
  const moves = mapOf(margins.movesAt(x), (move) => WITHIN_CHANGE * move);
  let failing = stillFailing(
    equations,
    x,
    moves,
    rows.filter((k) => r[k] !== 0),
  );
  // An exact 0 has no margin. To reveal noise or a flat equation it still moves, by far less than any rounding.
  const typical = margins.typicalAt(x);
  const least = mapOf(moves, (move, i) => move || Number.EPSILON ** 4 * typical[i]);
  if (failing.length > 0 && noise !== undefined) failing = growMoves(equations, x, failing, least, noise);
  if (failing.length > 0) return failing;
  const flat = stillFailing(
    equations,
    x,
    least,
    rows.filter((k) => r[k] === 0),
  );
  return flat.slice(0, MOST_FLAT).filter((k) => hasUnderflowed(equations, x, k, first[k]));
}
