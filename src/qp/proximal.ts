// The proximal point method (Rockafellar, 1976) solves any convex program by a few strictly convex ones.
import { zeros } from '../pool.js';
import { addScaled, dot } from '../vectors.js';
import { ascendDual, type Budget } from './active-set.js';
import { proposeMinimum } from './candidates.js';
import { GRADIENT_ROUNDING } from './check.js';
import type { Face } from './face.js';
import { findFlatPart } from './null-vectors.js';
import type { Candidate } from './program.js';
import { Residuals } from './residuals.js';

/** The first weight allows a move of about a thousand times the likely size of x, and each later one ten times more. */
const FIRST_WEIGHT = 1e-3;
const WEIGHT_FALL = 10;
/** A weight below this share of H's diagonal would be lost in its rounding. */
const LEAST_WEIGHT = 1e-15;
/** These are enough to cross the range of any data. */
const MOST_STEPS = 40;

/** How many times d can be added to x, up to `most`, before a limit outside the working set is in the way. */
function findRoom(face: Face, x: Float64Array, d: Float64Array, most: number): number {
  const { program, sides } = face;
  const [at, along] = [new Residuals(program), new Residuals(program)];
  at.takeValues(x);
  along.takeValues(d);
  let room = most;
  along.values.forEach((change, k) => {
    if (sides[k] !== 0 || Math.abs(change) <= GRADIENT_ROUNDING * along.valueSizes[k]) return;
    room = Math.min(room, Math.max((face.limit(k, change) - at.values[k]) / change, 0));
  });
  return room;
}

function isDescentRay(face: Face, x: Float64Array, d: Float64Array): boolean {
  const { g } = face.program;
  const terms = g.reduce((sum, cost, i) => sum + Math.abs(cost * d[i]), 0);
  return dot(g, d) < -Math.sqrt(Number.EPSILON) * terms && findRoom(face, x, d, Infinity) === Infinity;
}

/**
 * From the minimum of a proximal program, continues to that of the true program on the same face. Returns the next
 * centre.
 */
function* searchFace(face: Face, weights: Float64Array): Generator<Candidate, Float64Array | undefined> {
  const { x, sides } = face;
  const from = face.copy();
  // A second proximal step on the same factors shows the way downhill along the face.
  face.solve({ weights, centre: from.x });
  const downhill = x.map((value, i) => value - from.x[i]);
  face.moveTo(from);
  const { isFlat, concaveIn } = face.solve();
  // Where rounding has made H indefinite, the stationary point is a saddle. It is used unless the way downhill is a
  // ray along which g·d < 0.
  if (concaveIn !== undefined && isDescentRay(face, from.x, downhill)) {
    yield { kind: 'ray', direction: downhill };
    face.moveTo(from);
    return from.x;
  }
  const next = zeros(x.length);
  const d = x.map((value, i) => value - from.x[i]);
  const share = findRoom(face, from.x, d, 1);
  addScaled(next, from.x, share, d);
  if (sides.every((side, k) => (side === 0 ? face.violatedSide(k) === 0 : !face.hasWrongSign(k))))
    yield* proposeMinimum(face);
  if (share === 1 && isFlat && face.hasSlope()) {
    const direction = findFlatPart(face, downhill);
    if (dot(face.residuals.slopes, direction) < 0) {
      const room = findRoom(face, next, direction, Infinity);
      if (room === Infinity) return void (yield { kind: 'ray', direction });
      addScaled(next, next, room, direction);
    }
  }
  face.moveTo(from);
  return next;
}

/** Proposes answers from the face's present point on. */
export function* solveByActiveSets(face: Face, budget: Budget): Generator<Candidate> {
  const { program, units, setup } = face;
  const { convexity } = setup;
  if (convexity.isStrict) {
    const outcome = ascendDual(face, budget);
    if (outcome === 'spent') return;
    if (outcome !== 'solved') return yield { kind: 'conflict', y: outcome };
    // Rounding can make a face flat even so.
    if (!face.hasSlope()) return yield* proposeMinimum(face);
  }
  const { x, slope } = setup.sizes;
  const diagonal = program.H?.diagonal() ?? zeros(program.n);
  let centre = face.copy().x;
  for (let step = 0, weight = (FIRST_WEIGHT * slope) / x; step < MOST_STEPS; step++, weight /= WEIGHT_FALL) {
    const weights = diagonal.map(
      (entry, i) => weight / units[i] ** 2 + LEAST_WEIGHT * Math.abs(entry) + (convexity.shift?.[i] ?? 0),
    );
    const outcome = ascendDual(face, budget, { weights, centre });
    if (outcome === 'spent') return;
    if (outcome !== 'solved') return yield { kind: 'conflict', y: outcome };
    const next: Float64Array | undefined = yield* searchFace(face, weights);
    if (!next) return;
    centre = next;
  }
}
