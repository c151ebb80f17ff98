import { isFirmlyHeld } from '../../../problem/problem.js';
import { scatter } from '../../../vectors.js';
import type { Inquiry } from '../probe.js';

export function isHeld({ context, model }: Inquiry, i: number): boolean {
  return isFirmlyHeld(context, context.point, model.H.diagonal, i);
}

export function countFree(inquiry: Inquiry): number {
  return inquiry.context.point.x.reduce((free, _, i) => free + Number(!isHeld(inquiry, i)), 0);
}

/** A pseudo-random direction. It leaves all bounds at once, since a product of variables may fall in no other way. */
export function randomDirection({ context: { scales, box, point } }: Inquiry): Float64Array {
  return scales.of.map((scale, i) => {
    const side = box.side(i, point.x[i], 0);
    return box.isFixed(i) ? 0 : scale * (side === 0 ? scatter(i) : -side * Math.abs(scatter(i)));
  });
}

/** x − x0, in the variables that no bound holds. */
export function displacement(inquiry: Inquiry): Float64Array {
  const { point, history } = inquiry.context;
  return point.x.map((value, i) => (isHeld(inquiry, i) ? 0 : value - history.x0[i]));
}

/** The first of Newton's step, `displacement` and `randomDirection` that is not zero. */
export function descentDirection(inquiry: Inquiry): Float64Array {
  const { newton } = inquiry;
  if (newton.d.some(Boolean)) return newton.d;
  const way = displacement(inquiry);
  return way.some(Boolean) ? way : randomDirection(inquiry);
}
