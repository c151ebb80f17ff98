import { mapOf, zeros } from '../../pool.js';
import { COARSEST_ROUNDING } from '../../roots/verdict.js';
import type { Equations } from './margins.js';

// An equation that is 0 all around x may truly reach 0, as max(t, 0) does, or only underflow, as exp(−t) does.

/** The segment from the start to x is bisected this many times, to find where the equation becomes 0. */
const HALVINGS = 30;
/** The equation is sampled again this many final intervals before the point where it becomes 0. */
const STEP_BACK = 1024;
/** One that truly reaches 0 is at least this many times larger there. */
const CLEAR_GROWTH = 4;

/** Whether equation k, which has the value `first` at the start, is 0 at x only by underflow or rounding. */
export function hasUnderflowed(
  { residuals, box, margins }: Equations,
  x: Float64Array,
  k: number,
  first: number,
): boolean {
  const way = mapOf(x, (value, i) => value - margins.x0[i]);
  const [point, found] = [zeros(x.length), zeros(residuals.count)];
  const valueAt = (t: number): number => {
    box.move(point, margins.x0, t, way);
    residuals.sample(point, found);
    return Math.abs(found[k] / (residuals.weights?.[k] ?? 1));
  };
  // A stretch of zeros that ends again is the rounding of a root.
  if (valueAt(2) > 0) return false;
  let [inner, last, width] = [0, Math.abs(first), 1];
  for (let count = 0; count < HALVINGS; count++) {
    width /= 2;
    const value = valueAt(inner + width);
    if (value !== 0) [inner, last] = [inner + width, value];
  }
  const isStep = last > COARSEST_ROUNDING * Math.abs(first);
  return !isStep && valueAt(Math.max(inner - STEP_BACK * width, 0)) < CLEAR_GROWTH * last;
}
