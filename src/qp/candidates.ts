import type { Face } from './face.js';
import type { Candidate } from './program.js';

/** A variable within this share of the largest, in units, may be off its bound by rounding alone. */
const NEAR_BOUND = 1e-11;

/** The face's point, with exact zeros and bounds wherever it is within rounding of them. */
function tidy(face: Face): Candidate {
  const { n, lower, upper } = face.program;
  const { x, y, sides } = face.copy();
  let isExact = !face.hasSlope() && face.findUnmet() < 0;
  for (let k = 0; k < y.length; k++) {
    isExact &&= sides[k] === 0 ? face.violatedSide(k) === 0 : !face.hasWrongSign(k);
    if ((y[k] * sides[k] > 0 && !face.isEquality(k)) || Math.abs(y[k]) <= face.multiplierError(k)) y[k] = 0;
    if (k < n) x[k] = Math.min(Math.max(Math.abs(x[k]) <= face.valueError(k) ? 0 : x[k], lower[k]), upper[k]);
  }
  return { kind: 'minimum', x, y, sides, isExact };
}

/**
 * Proposes the minimum of a face. If variables are within rounding error of a bound, it first tries them on the bound.
 */
export function* proposeMinimum(face: Face): Generator<Candidate> {
  const { x, sides, units } = face;
  const { lower, upper } = face.program;
  const near: number[] = [];
  for (let i = 0; i < x.length; i++) {
    const distance = Math.min(Math.abs(x[i] - lower[i]), Math.abs(upper[i] - x[i]));
    if (distance > 0 && distance <= NEAR_BOUND * face.primalSize * units[i]) near.push(i);
  }
  if (near.length > 0) {
    const before = face.copy();
    for (const i of near) sides[i] = x[i] - lower[i] < upper[i] - x[i] ? -1 : 1;
    face.solve();
    yield tidy(face);
    face.moveTo(before);
    face.solve();
  }
  yield tidy(face);
}
