// Two ways to find the limits that are active in a strictly convex program.
import { copyOf } from '../pool.js';
import { addScaled } from '../vectors.js';
import type { Face, ProximalTerm } from './face.js';
import { findDependence } from './null-vectors.js';

/** How many more working sets (faces) may be solved. */
export interface Budget {
  faces: number;
}

/** Adds the violated limits to the working set, but at most the n worst. Returns how many. */
function holdViolated(face: Face): number {
  const { sides, units } = face;
  const { n } = face.program;
  let violated: number[] = [];
  for (let k = 0; k < sides.length; k++) if (sides[k] === 0 && face.violatedSide(k) !== 0) violated.push(k);
  if (violated.length > n) {
    const excess = (k: number): number =>
      Math.abs(face.limit(k, face.violatedSide(k)) - face.residuals.values[k]) / units[k];
    violated = violated.sort((a, b) => excess(b) - excess(a)).slice(0, n);
  }
  for (const k of violated) sides[k] = face.violatedSide(k);
  return violated.length;
}

/** Whether an inequality of the working set has been left inside its limit, since it depends on others. */
function isSlack(face: Face, k: number): boolean {
  return face.sides[k] * face.shortfall(k) > face.valueError(k) && !face.isEquality(k);
}

/**
 * The primal-dual active-set method (Hintermüller, Ito and Kunisch, 2002), which exchanges all wrong limits at once. It
 * takes few iterations where it works, but may cycle. Returns whether it found the optimal working set.
 */
export function exchangeAll(face: Face, rounds: number): boolean {
  const { sides } = face;
  for (let round = 0; round < rounds; round++) {
    const { isFlat, hasDependentRows, concaveIn } = face.solve();
    const wrong: number[] = [];
    for (let k = 0; k < sides.length; k++)
      if (sides[k] !== 0 && (face.hasWrongSign(k) || (hasDependentRows && isSlack(face, k)))) wrong.push(k);
    if (concaveIn !== undefined || (isFlat && face.hasSlope())) break;
    if (holdViolated(face) + wrong.length === 0) return true;
    for (const k of wrong) sides[k] = 0;
  }
  return false;
}

/**
 * Moves y along a direction until the multiplier of a blocking limit is 0, and drops those limits from the working set.
 * Returns false if no limit is blocking.
 */
function stepToZero(face: Face, y: Float64Array, direction: Float64Array, isBlocking: (k: number) => boolean): boolean {
  const { sides } = face;
  const blocking: number[] = [];
  for (let k = 0; k < y.length; k++) if (sides[k] !== 0 && isBlocking(k)) blocking.push(k);
  if (blocking.length === 0) return false;
  const lengths = blocking.map((k) => Math.max(-y[k] / direction[k], 0));
  const length = lengths.reduce((a, b) => Math.min(a, b));
  addScaled(y, y, length, direction);
  blocking.forEach((k, at) => {
    if (lengths[at] === length) sides[k] = y[k] = 0;
  });
  return true;
}

/**
 * Removes the inconsistency of the rows that w combines, by moving each limit in proportion to its error. Returns false
 * if the errors are too small for that.
 */
function absorb(face: Face, w: Float64Array, offsets: Float64Array, errorOf: (k: number) => number): boolean {
  const { n } = face.program;
  const left = (k: number): number => Math.max(errorOf(k) + Math.sign(w[k]) * offsets[k], 0);
  let [conflict, allowed] = [0, 0];
  for (let k = n; k < w.length; k++) {
    if (w[k] === 0) continue;
    conflict += w[k] * face.shortfall(k);
    allowed += Math.abs(w[k]) * left(k);
  }
  if (!(conflict <= allowed)) return false;
  for (let k = n; k < w.length; k++) if (w[k] !== 0) offsets[k] -= Math.sign(w[k]) * (conflict / allowed) * left(k);
  return true;
}

/**
 * The dual active-set method (Goldfarb and Idnani, 1983), adding many limits at once. The multipliers keep their right
 * signs, and the dual objective rises, so it cannot cycle. It ends at the minimum, or with the multipliers of a
 * conflict.
 */
export function ascendDual(face: Face, budget: Budget, proximal?: ProximalTerm): 'solved' | 'spent' | Float64Array {
  const { sides } = face;
  const { n, limitErrors } = face.program;
  const y = copyOf(face.y);
  const direction = copyOf(y);
  while (budget.faces-- > 0) {
    for (let k = 0; k < y.length; k++) if (sides[k] === 0 || (y[k] * sides[k] > 0 && !face.isEquality(k))) y[k] = 0;
    face.y.set(y);
    const unmet = face.solve(proximal).hasDependentRows ? face.findUnmet() : -1;
    const w = unmet < 0 ? undefined : findDependence(face, unmet, Math.sign(face.shortfall(unmet)));
    if (w) {
      if (absorb(face, w, face.offsets, (k) => 2 * face.valueError(k))) continue;
      for (let k = n; k < y.length; k++) if (k !== unmet && w[k] === 0 && y[k] === 0 && isSlack(face, k)) sides[k] = 0;
      if (stepToZero(face, y, w, (k) => w[k] * sides[k] > 0 && !face.isEquality(k))) continue;
      if (absorb(face, w, face.relaxations, (k) => limitErrors?.[k - n] ?? 0)) continue;
      return w;
    }
    addScaled(direction, face.y, -1, y);
    if (stepToZero(face, y, direction, (k) => face.hasWrongSign(k))) continue;
    y.set(face.y);
    if (holdViolated(face) === 0) return 'solved';
  }
  return 'spent';
}
