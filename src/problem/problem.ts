import type { Box } from './box.js';
import type { Objective, Point } from './objective.js';
import type { Scales } from './scales.js';

/** What is to be minimised, where, and in which units. */
export interface Problem {
  readonly objective: Objective;
  readonly box: Box;
  readonly scales: Scales;
}

/**
 * √ε: a gradient entry below this fraction of what f and its curvature suggest raises f by less than rounding error.
 */
const WEAK_SLOPE = 1.5e-8;

/**
 * Whether variable i is on a bound with a clearly non-zero multiplier. Otherwise curvature decides whether it stays.
 */
export function isFirmlyHeld({ box, scales }: Problem, { x, f, g }: Point, diagonal: Float64Array, i: number): boolean {
  if (!box.blocks(i, x[i], g[i])) return false;
  const size = scales.of[i];
  return box.isFixed(i) || Math.abs(g[i]) > WEAK_SLOPE * (Math.abs(f) / size + Math.abs(diagonal[i]) * size);
}
