import { mapOf } from '../../pool.js';
import { andThen } from '../../task.js';
import { isExact } from './flaws.js';

// Probes along the moves that J says change nothing. Steps never take them, so only f can say whether that is so.

import { zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { addScaled, scaleInto, scatter } from '../../vectors.js';
import type { Inquiry, ProbeResult } from '../verdict/probe.js';
import { NOISE_MARGIN } from '../verdict/verdict.js';
import type { Linearization } from './linearization.js';

/** The ends of a walk along the null space, in scales. */
const NEAREST = 1e-4;
const FARTHEST = 1e4;
/** The factor between the points of any walk. */
const STRIDE = 4;
/** Moves of the redundant parameters, in scales: from a fraction of a radian to the days of a year. */
const TURNS = [0.3, -0.3, 1, -1, 3, -3, 10, -10, 30, -30, 100, -100, 300, -300];
/** The move off the bound changes the residuals by this share of their length, which leaves f's change a slope's. */
const NUDGE = 1e-3;

/** A mix of all the moves that change no residual, or undefined if there are none. */
function freeMove({ context: { box, scales } }: Inquiry, { J, normal, held }: Linearization): Float64Array | undefined {
  const move = zeros(box.n);
  for (const i of J.idle(box)) if (!held[i]) move[i] = scatter(i) * scales.of[i];
  for (const [k, z] of normal.nullVectors.entries()) addScaled(move, move, scatter(k) / scales.lengthOf(z), z);
  if (!move.some(Boolean)) return undefined;
  scaleInto(move, 1 / scales.lengthOf(move), move);
  return move;
}

/** Columns may only seem dependent, through their errors. And two like terms that are equal are on a saddle. */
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
 * Redundant terms can grow until their rounding is all that is left of the residuals, which then passes for an exact fit.
 * Without any terms, f is lower than that.
 */
export function* dropTerms({ context, trial }: Inquiry, linear: Linearization): Task<ProbeResult> {
  const { x, f } = context.point;
  if (f === 0 || !linear.normal.isDeficient() || !isExact(linear, x, Math.sqrt(2 * f))) return undefined;
  return (yield* trial.valueAt(x, -1)) < f / 2 && (yield* trial.complete()) ? { kind: 'lower', trial } : undefined;
}

/** Takes the trial, at the move d, on from the bound of parameter i while f falls. That gives others an effect that shows. */
function* widenGap({ trial }: Inquiry, d: Float64Array, i: number): Task<ProbeResult> {
  for (let lowest = Infinity; trial.f < lowest; yield* trial.valueAt(d, 1)) {
    lowest = trial.f;
    d[i] *= STRIDE;
  }
  d[i] /= STRIDE;
  yield* trial.valueAt(d, 1);
  return (yield* trial.complete()) ? { kind: 'lower', trial } : undefined;
}

/** After the move d, the parameter whose nudge brings f lowest, if that is lower than at the point. */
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
 * A bound can make other parameters redundant, as an amplitude of 0 does a phase. The slope that holds the fit on that
 * bound is then one of many, and x is no minimum if another of them leads off it.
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
    // Steps that stop short of a bound can leave a parameter a hair from it.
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
