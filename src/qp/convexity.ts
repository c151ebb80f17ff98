import type { Kkt } from '../matrix/kkt.js';
import { zeros } from '../pool.js';
import type { Program } from './program.js';

/** The convexity of H on the null space of the equalities and the fixed variables. */
export interface Convexity {
  readonly isStrict: boolean;
  /** A diagonal shift that makes H convex, if rounding has made it slightly indefinite. */
  readonly shift?: Float64Array | undefined;
  /** A variable that moves along a direction of negative curvature, if one remains after the shift. */
  readonly concaveIn?: number | undefined;
}

/** `roundingShift` gives a diagonal that is larger than the effect of H's rounding. */
export function findConvexity(
  { n, m, H, lower, upper }: Program,
  kkt: Kkt,
  roundingShift: () => Float64Array,
): Convexity {
  if (!H) return { isStrict: false };
  const [primalShift, dualShift] = [zeros(n), zeros(m)];
  for (let i = 0; i < n; i++) if (lower[i] === upper[i]) primalShift[i] = Infinity;
  for (let k = 0; k < m; k++) if (lower[n + k] < upper[n + k]) dualShift[k] = Infinity;
  const { isFlat, concaveIn } = kkt.factor(primalShift, dualShift);
  if (concaveIn === undefined && !isFlat) return { isStrict: true };
  // The variables that were left out as flat may hide a negative curvature of the others.
  const shift = roundingShift();
  for (let i = 0; i < n; i++) primalShift[i] += shift[i];
  // Eliminating the equalities adds rounding of its own, so they are used only for an H that needs them.
  const isSemidefinite = kkt.factor(primalShift, zeros(m).fill(Infinity)).concaveIn === undefined;
  return {
    isStrict: false,
    shift: concaveIn === undefined ? undefined : shift,
    concaveIn: isSemidefinite ? undefined : kkt.factor(primalShift, dualShift).concaveIn,
  };
}
