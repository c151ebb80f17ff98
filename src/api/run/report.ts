import type { Box } from '../../problem/box.js';
import type { Point } from '../../problem/objective.js';
import type { Iteration } from '../../types/minimize.js';

type Place = Pick<Iteration, 'x' | 'f' | 'gradient' | 'optimality' | 'active'>;

/** What results and iterations say of a point, in arrays of their own. */
export function reportPoint(box: Box, { x, f, g, fullGradient = g }: Point): Place {
  return {
    x: x.slice(),
    f,
    gradient: fullGradient.slice(),
    optimality: box.optimality(x, g),
    active: box.active(x, g),
  };
}
