import type { Box } from '../../problem/box.js';
import type { Point } from '../../problem/objective.js';
import type { Iteration } from '../../types/minimize.js';

type Place = Pick<Iteration, 'x' | 'f' | 'gradient' | 'optimality' | 'active'>;

/** What results and iterations say of a point, in arrays of their own. No constraint holds `unheld` of the gradient. */
export function reportPoint(box: Box, { x, f, g }: Point, unheld = g): Place {
  return { x: x.slice(), f, gradient: g.slice(), optimality: box.optimality(x, unheld), active: box.active(x, unheld) };
}
