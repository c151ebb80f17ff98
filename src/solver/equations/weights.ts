import { findNonFinite } from '../../input/vector.js';
import { mapOf, zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import { ForwardDifferences } from '../../problem/jacobian/forward.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import type { Residuals } from '../../problem/residuals.js';
import { lengthIn, maxAbs, norm } from '../../vectors.js';
import { makeJacobian } from '../fit/storage.js';

/** Where a slope all but vanishes, an equation's root is taken to be no further away than this many times x. */
const FURTHEST = 1e3;

/** By the user's callback, or by forward differences. */
function jacobianAt(residuals: Residuals, box: Box, x: Float64Array): Jacobian {
  const { source, caller } = residuals;
  const { J, sweep } = makeJacobian(residuals, box, x);
  const r = residuals.keep(x);
  if (source.jacobian) J.read((out) => source.jacobian?.(caller.begin('gradient', x), out), box);
  else new ForwardDifferences(J, box, residuals, sweep).fill(x, r, norm(r), 1);
  return J;
}

/**
 * Divides each equation by the size of its gradient at x. Its residual is then a distance in scales, whatever its unit.
 * Returns the unweighted Jacobian, if it had to be taken.
 */
export function balanceEquations(
  residuals: Residuals,
  box: Box,
  x: Float64Array,
  scale: Float64Array,
): Jacobian | undefined {
  residuals.weigh(undefined, x);
  const r = residuals.keep(x);
  if (findNonFinite(r) >= 0 || maxAbs(r) === 0) return undefined;
  const J = jacobianAt(residuals, box, x);
  const sizes = zeros(J.m);
  J.multiplyMagnitudes(scale, sizes);
  const furthest = FURTHEST * Math.max(lengthIn(x, scale), 1);
  const weightOf = (size: number, k: number): number => {
    const weight = 1 / Math.max(size < Infinity ? size : 0, Math.abs(r[k]) / furthest);
    return weight < Infinity ? weight : 1;
  };
  residuals.weigh(mapOf(sizes, weightOf), x);
  return J;
}
