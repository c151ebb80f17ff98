import { mapOf, zeros } from '../../pool.js';
import { COARSEST_ROUNDING } from '../../roots/verdict.js';
import { addScaled, isSame, scatter } from '../../vectors.js';
import type { Equations } from './margins.js';
import { hasUnderflowed } from './underflow.js';

// Tests for a root by values of f alone. An equation holds if a tiny move to either side changes it by about as much as its
// residual. Both sides must, or a jump would pass. Where rounding or noise hides the slopes, the move grows until they show.

/** A residual may be this many times the change, since the move is in a random direction. */
const WITHIN_CHANGE = 4;
/** One random direction may happen not to change an equation, but this many are unlikely to. */
const DIRECTIONS = 3;
/** Each move is this many times the last. */
const GROWTH = 8;
/** A change is free of noise if it grows with the move or its square, to within this share. A short move is itself rounded. */
const PROPORTIONAL = 0.25;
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
      const sizes = [ahead[k], behind[k]].filter(Number.isFinite).map(Math.abs);
      if (r[k] === 0) return !sizes.some(Boolean);
      return !(sizes.length > 0 && Math.abs(r[k]) <= WITHIN_CHANGE * Math.min(...sizes));
    });
  }
  return failing;
}

function isNoiseFree(shorter: Changes, longer: Changes, k: number): boolean {
  const isPower = (ratio: number): boolean =>
    [GROWTH, GROWTH ** 2].some((power) => Math.abs(ratio / power - 1) <= PROPORTIONAL);
  return isPower(longer[0][k] / shorter[0][k]) && isPower(longer[1][k] / shorter[1][k]);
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
    Math.max(move, GROWTH * from[i], Number.EPSILON * GROWTH * typical[i]),
  );
  let [failing, lengths, changes] = [rows, from, changesFor(equations, x, from, 0)];
  const seenClean = new Set<number>();
  for (let share = Math.max(margins.tolerance, Number.EPSILON); failing.length > 0; share *= GROWTH) {
    const next = mapOf(lengths, (length, i) => Math.min(GROWTH * length, longest[i]));
    if (isSame(next, lengths)) break;
    const [shorter, longer] = [changes, changesFor(equations, x, next, 0)];
    const isClean = (k: number): boolean => isNoiseFree(shorter, longer, k);
    const isQuiet = (_: number, k: number): boolean => isClean(k) || (longer[0][k] === 0 && longer[1][k] === 0);
    for (const k of failing) if (isClean(k)) seenClean.add(k);
    if (share >= knownNoise && failing.every(isClean) && longer[0].every(isQuiet)) break;
    if (GROWTH * share > COARSEST_ROUNDING && failing.some((k) => seenClean.has(k))) break;
    [lengths, changes] = [next, longer];
    failing = stillFailing(equations, x, lengths, failing, changes);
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
