// The direction in which f curves least, where a saddle, an inflection or a plateau would show.

import type { Curvature } from '../../../matrix/curvature/curvature.js';
import { zeros } from '../../../pool.js';
import type { Task } from '../../../task.js';
import { addScaled, dot, scatter } from '../../../vectors.js';
import type { Context } from '../../context.js';
import { HessianProducts } from '../../models/hessian-products.js';
import { LEAST_SHIFT } from '../../steps/bounded-step.js';

/** A ridge that lets a semidefinite Hessian be factored, relative to its diagonal and to its largest scaled entry. */
export const SEMIDEFINITE_RIDGE = 1e-13;
/** Each inverse iteration improves the direction by the ratio of the eigenvalues, and only large ratios matter. */
const INVERSE_ITERATIONS = 3;
/** Finds a negative eigenvalue of about a hundredth of the largest, at a tenth of what a run costs. */
const MOST_PRODUCTS = 20;
/**
 * A random vector's component along a given direction is rarely below this fraction of the average, even where two
 * entries cancel.
 */
const LEAST_OVERLAP = 0.01;

/** Finds the direction of least curvature from an accurate H. Writes it, one scale long, and returns its curvature. */
export function leastCurvatureOfMatrix(context: Context, H: Curvature, held: Float64Array, z: Float64Array): number {
  const { scales } = context;
  const system = context.newSystem();
  system.H = H;
  system.setAxes(scales.of);
  let largest = 0;
  for (let i = 0; i < z.length; i++) {
    z[i] = scatter(i) * scales.of[i];
    if (!held[i]) largest = Math.max(largest, Math.abs(system.H.diagonal[i]) * scales.of[i] ** 2);
  }
  system.held.set(held);
  if (!system.factor(Math.max(SEMIDEFINITE_RIDGE ** 2 * largest, LEAST_SHIFT), SEMIDEFINITE_RIDGE))
    return system.failedDirection(z);
  for (let k = 0; k < INVERSE_ITERATIONS; k++) system.inverseIterate(z);
  return system.curvature(z);
}

/**
 * Finds it from a few gradients, by conjugate gradients on H·z = r for a random r. They stop at negative curvature, or
 * when the residual is too small to hide any: the residual polynomial is at least 1 at every negative eigenvalue.
 */
export function* leastCurvatureByProducts(
  context: Context,
  H: Curvature,
  held: Float64Array,
  z: Float64Array,
): Task<void> {
  const { n } = context.box;
  const D = H.diagonal.map((entry) => Math.abs(entry) || 1);
  const r = D.map((entry, i) => (held[i] ? 0 : scatter(i) * Math.sqrt(entry)));
  const p = r.map((entry, i) => entry / D[i]);
  const Hp = zeros(n);
  const products = new HessianProducts(context, context.point, held);
  let residual = dot(r, p);
  const enough = LEAST_OVERLAP ** 2 / 2;
  z.fill(0);
  for (let count = 0; count < MOST_PRODUCTS && residual > enough; count++) {
    yield* products.multiply(p, Hp);
    const curvature = dot(p, Hp);
    if (!(curvature > 0)) {
      z.set(p);
      break;
    }
    addScaled(z, z, residual / curvature, p);
    addScaled(r, r, -residual / curvature, Hp);
    const before = residual;
    residual = 0;
    for (let i = 0; i < n; i++) residual += (r[i] / D[i]) * r[i];
    for (let i = 0; i < n; i++) p[i] = r[i] / D[i] + (residual / before) * p[i];
  }
}
