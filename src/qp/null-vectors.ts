// Where a face's KKT matrix K is singular, v − K⁺·K·v is a null vector of it. K⁺ is the solve of its last factors.
import { copyOf, zeros } from '../pool.js';
import { lengthIn } from '../vectors.js';
import { type Face, SLOPE_ROUNDING, SPREAD } from './face.js';
import { Residuals } from './residuals.js';

/** The projection, and two refinements of it. */
const PASSES = 3;
/** An entry that is this share of the largest, in units, is rounding. A certificate needs an exact 0 there. */
const NOISE = 1e-12;
/** An ill-conditioned face can leave errors of up to this share in a direction. */
const PARALLEL = 1e-9;

/** Multipliers that combine row k with other limits of the working set to 0, if it depends on them. Its own is ±1. */
export function findDependence(face: Face, k: number, sign: number): Float64Array | undefined {
  const { program, sides, units } = face;
  const { n, m } = program;
  const residuals = new Residuals(program);
  const { slopes, slopeSizes } = residuals;
  const [w, step] = [zeros(n + m), zeros(n + m)];
  w[k] = sign;
  let largest = 0;
  for (let pass = 0; pass < PASSES; pass++) {
    residuals.takeRowSlopes(w);
    step.fill(0).set(slopes);
    face.setup.kkt.solve(step);
    largest = 0;
    for (let j = n; j < n + m; j++) {
      w[j] += step[j];
      largest = Math.max(largest, Math.abs(w[j]) * units[j]);
    }
  }
  if (!(w[k] * sign > 0.5)) return undefined;
  for (let j = n; j < n + m; j++) if (Math.abs(w[j]) * units[j] <= NOISE * largest) w[j] = 0;
  residuals.takeRowSlopes(w);
  for (let i = 0; i < n; i++) {
    const error = Math.max(SLOPE_ROUNDING * slopeSizes[i], (SPREAD * largest) / units[i]);
    if (sides[i] !== 0 && Math.abs(slopes[i]) > error) w[i] = slopes[i];
  }
  return w;
}

function projectFlat(face: Face, move: Float64Array): Float64Array {
  const { program, sides, units } = face;
  const { n, m } = program;
  const residuals = new Residuals(program);
  const d = copyOf(move);
  const [none, step] = [zeros(n + m), zeros(n + m)];
  for (let i = 0; i < n; i++) if (sides[i] !== 0) d[i] = 0;
  for (let pass = 0; pass < PASSES; pass++) {
    residuals.takeValues(d);
    residuals.takeSlopes(d, none, none);
    step.set(residuals.values);
    step.set(residuals.slopes);
    face.setup.kkt.solve(step);
    for (let i = 0; i < n; i++) d[i] -= step[i];
  }
  const length = lengthIn(d, units);
  for (let i = 0; i < n; i++) if (Math.abs(d[i]) <= NOISE * length * units[i]) d[i] = 0;
  return d;
}

/**
 * Projects a move onto the null space of H and the working set. Errors could make the result seem to approach a limit
 * that it is parallel to, so nearly parallel limits are projected out too, unless that halves its length.
 */
export function findFlatPart(face: Face, move: Float64Array): Float64Array {
  const { sides, units } = face;
  const d = projectFlat(face, move);
  const length = lengthIn(d, units);
  const along = new Residuals(face.program);
  along.takeValues(d);
  const parallel = [...sides.keys()].filter((k) => {
    const change = along.values[k];
    return sides[k] === 0 && Math.abs(change) <= PARALLEL * length * units[k] && Number.isFinite(face.limit(k, change));
  });
  if (parallel.every((k) => along.values[k] === 0)) return d;
  for (const k of parallel) sides[k] = 1;
  face.factor();
  const kept = projectFlat(face, d);
  for (const k of parallel) sides[k] = 0;
  return lengthIn(kept, units) > length / 2 ? kept : d;
}
