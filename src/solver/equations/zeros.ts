import { mapOf, zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import { dot, isSame, maxAbs, scatter } from '../../vectors.js';
import type { Equations, Margins } from './margins.js';

// A variable whose root is 0 never gets a correct digit, so it cannot pass a relative test. Nor can an absolute one tell it
// from a root of 1e-25. Setting it to exactly 0 can.

/** A variable is tried at 0 once it is down to this share of its typical size. */
const NEAR_ZERO = 1e-10;

/** x with 0 for each tiny variable that may be 0. */
export function withoutTiny(margins: Margins, box: Box, x: Float64Array, share = NEAR_ZERO): Float64Array {
  const typical = margins.typicalAt(x);
  return mapOf(x, (value, i) => (Math.abs(value) <= share * typical[i] && box.clip(i, 0) === 0 ? 0 : value));
}

/** x with 0 for the tiny variables of the equations that do not hold, if those variables could account for them. */
export function withExactZeros(
  J: Jacobian,
  { box, margins }: Equations,
  x: Float64Array,
  r: Float64Array,
): Float64Array | undefined {
  const zeroed = withoutTiny(margins, box, x);
  if (isSame(zeroed, x)) return undefined;
  const isTiny = (i: number): boolean => zeroed[i] !== x[i];

  const [moves, tiny] = [margins.movesAt(x), mapOf(x, (value, i) => (isTiny(i) ? Math.abs(value) : 0))];
  // No row of |J| is larger than the lengths of the columns, so this mostly saves the products.
  if (maxAbs(r) > dot(J.norms, moves) + 2 * dot(J.norms, tiny)) return undefined;

  const [allowed, ofTiny, involved] = [zeros(J.m), zeros(J.m), zeros(J.n)];
  J.multiplyMagnitudes(moves, allowed);
  J.multiplyMagnitudes(tiny, ofTiny);
  if (r.some((value, k) => Math.abs(value) > allowed[k] + 2 * ofTiny[k])) return undefined;
  J.multiplyTransposed(
    mapOf(r, (value, k) => (Math.abs(value) > allowed[k] ? scatter(k) : 0)),
    involved,
  );
  const point = mapOf(x, (value, i) => (isTiny(i) && involved[i] !== 0 ? 0 : value));
  return isSame(point, x) ? undefined : point;
}
