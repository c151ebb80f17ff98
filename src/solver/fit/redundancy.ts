import { mapOf } from '../../pool.js';
import { andThen } from '../../task.js';
import { isExact } from './flaws.js';

// Probes along the null space of J. Steps never move along it, so only values of f can show whether f is constant
// there.

import { zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { addScaled, scaleInto, scatter } from '../../vectors.js';
import type { Inquiry, ProbeResult } from '../verdict/probe.js';
import { NOISE_MARGIN } from '../verdict/verdict.js';
import type { Linearization } from './linearization.js';

/** The shortest and longest moves along the null space, in scales. */
const NEAREST = 1e-4;
const FARTHEST = 1e4;
/** The ratio of successive moves in a search. */
const STRIDE = 4;
/** Moves of the redundant parameters, in scales: from a fraction of a radian to the days of a year. */
const TURNS = [0.3, -0.3, 1, -1, 3, -3, 10, -10, 30, -30, 100, -100, 300, -300];
/** A move off a bound changes the residuals by this fraction of their norm, so that f changes to first order. */
const NUDGE = 1e-3;

/** A pseudo-random vector in the null space of J, one scale long, or undefined if there is none. */
function freeMove({ context: { box, scales } }: Inquiry, { J, normal, held }: Linearization): Float64Array | undefined {
  const move = zeros(box.n);
  for (const i of J.zeroColumns(box)) if (!held[i]) move[i] = scatter(i) * scales.of[i];
  for (const [k, z] of normal.nullVectors.entries()) addScaled(move, move, scatter(k) / scales.lengthOf(z), z);
  if (!move.some(Boolean)) return undefined;
  scaleInto(move, 1 / scales.lengthOf(move), move);
  return move;
}

/**
 * Searches the null space for a lower f. Columns may seem dependent only through their errors, and two identical terms
 * of a model form a saddle point.
 */
export function* followRedundancy(inquiry: Inquiry, linear: Linearization): Task<ProbeResult> {
  const { context, trial } = inquiry;
  linear.moveTo(context.point.x);
  const move = linear.normal.dependent.length > 0 ? freeMove(inquiry, linear) : undefined;
  if (!move) return undefined;
  for (const sign of [1, -1]) {
    for (let t = NEAREST; t <= FARTHEST; t *= STRIDE) {
      const fall = context.point.f - (yield* trial.valueAt(move, sign * t));
      // Terms grow with the move, and where they cancel their rounding grows with its square.
      if (!context.canSee(Math.abs(fall) / NOISE_MARGIN / (1 + t) ** 2)) continue;
      if (fall < 0) break;
      while (Math.abs(trial.t) < FARTHEST && (yield* trial.improve(move, STRIDE * trial.t)));
      return (yield* trial.complete()) ? { kind: 'lower', trial } : undefined;
    }
  }
  return undefined;
}

/**
 * Tries x = 0. Redundant terms can grow until the residuals are all rounding error, which looks like an exact fit. f is
 * then lower with all terms removed.
 */
export function* dropTerms({ context, trial }: Inquiry, linear: Linearization): Task<ProbeResult> {
  const { x, f } = context.point;
  if (f === 0 || !linear.normal.isDeficient() || !isExact(linear, x, Math.sqrt(2 * f))) return undefined;
  return (yield* trial.valueAt(x, -1)) < f / 2 && (yield* trial.complete()) ? { kind: 'lower', trial } : undefined;
}

/**
 * Moves parameter i of the trial x + d further from its bound while f falls, so that other parameters regain an effect.
 */
function* widenGap({ trial }: Inquiry, d: Float64Array, i: number): Task<ProbeResult> {
  for (let lowest = Infinity; trial.f < lowest; yield* trial.valueAt(d, 1)) {
    lowest = trial.f;
    d[i] *= STRIDE;
  }
  d[i] /= STRIDE;
  yield* trial.valueAt(d, 1);
  return (yield* trial.complete()) ? { kind: 'lower', trial } : undefined;
}

/** At x + d, the parameter whose small move off its bound gives the lowest f, if that is below the current f. */
function bestNudge(
  { context: { box, point } }: Inquiry,
  { J, loss, residuals, sweep }: Linearization,
  d: Float64Array,
  near: number[],
  nudges: Float64Array,
): number | undefined {
  const [x, r] = [zeros(J.n), zeros(J.m)];
  box.move(x, point.x, 1, d);
  residuals.sample(x, r);
  const f = loss.cost(r);
  let best: number | undefined;
  let lowest = point.f;
  sweep.run(near, x, r, (i, stencil) => {
    const found = zeros(stencil.base.length);
    return andThen(stencil.sampleAt(i, box.clip(i, point.x[i] + nudges[i]), found), () => {
      const nudged = f - loss.cost(stencil.base) + loss.cost(found);
      if (nudged < lowest) [best, lowest] = [i, nudged];
    });
  });
  return best;
}

/**
 * A bound can make other parameters redundant, as an amplitude of 0 does a phase. The bound's multiplier then depends
 * on those parameters, and x is no minimum if some value of them gives it the wrong sign.
 */
export function* leaveBounds(inquiry: Inquiry, linear: Linearization): Task<ProbeResult> {
  const { context, trial } = inquiry;
  const { box, point } = context;
  if (box.isOpen) return undefined;
  linear.moveTo(point.x);
  const move = freeMove(inquiry, linear);
  if (!move) return undefined;
  const nudges = mapOf(point.x, (value, i) => {
    const length = (NUDGE * Math.sqrt(2 * point.f)) / linear.J.norms[i];
    // Steps that stop short of a bound can leave a parameter very near it, which counts as on it.
    const [below, above] = [value - box.lower[i], box.upper[i] - value];
    if (box.isFixed(i) || !(Math.min(below, above) < length && length < Infinity)) return 0;
    return below < above ? length : -length;
  });
  const near = box.unfixed().filter((i) => nudges[i] !== 0);
  for (const turn of near.length > 0 ? TURNS : []) {
    const d = mapOf(move, (entry) => turn * entry);
    const i = bestNudge(inquiry, linear, d, near, nudges);
    if (i === undefined) continue;
    d[i] = nudges[i];
    if (context.canSee(point.f - (yield* trial.valueAt(d, 1)))) return yield* widenGap(inquiry, d, i);
  }
  return undefined;
}
