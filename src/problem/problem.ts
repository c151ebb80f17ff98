import type { Box } from './box.js';
import type { Objective, Point } from './objective.js';
import type { Scales } from './scales.js';

/** What is to be minimised, where, and in which units. */
export interface Problem {
  readonly objective: Objective;
  readonly box: Box;
  readonly scales: Scales;
}

/** √ε: a slope below this share of what f and its curvature suggest can only build a barrier that rounding hides. */
const WEAK_SLOPE = 1.5e-8;

/** Whether a bound holds variable i by more than rounding. If not, its curvature decides whether it stays. */
export function isFirmlyHeld({ box, scales }: Problem, { x, f, g }: Point, diagonal: Float64Array, i: number): boolean {
  if (!box.blocks(i, x[i], g[i])) return false;
  const size = scales.of[i];
  return box.isFixed(i) || Math.abs(g[i]) > WEAK_SLOPE * (Math.abs(f) / size + Math.abs(diagonal[i]) * size);
}
