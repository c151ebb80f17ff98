import { findNonFinite } from '../../input/vector.js';
import { mapOf, zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import { ForwardDifferences } from '../../problem/jacobian/forward.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import type { Residuals } from '../../problem/residuals.js';
import { lengthIn, maxAbs, norm } from '../../vectors.js';
import type { Start } from '../control.js';
import { isWide, makeJacobian } from '../fit/storage.js';

/** Where a gradient nearly vanishes, the distance to an equation's root is capped at this many times ‖x‖. */
const FURTHEST = 1e3;

/** Passes of row and column scaling. More would make the weights of a triangular system diverge. */
const PASSES = 5;

/** By the user's callback, or by forward differences. */
function jacobianAt(residuals: Residuals, box: Box, x: Float64Array): Jacobian {
  const { J, sweep } = makeJacobian(residuals, box, x);
  const r = residuals.keep(x);
  if (residuals.source.jacobian) residuals.callJacobian(x, J, box);
  else new ForwardDifferences(J, box, residuals, sweep).fill(x, r, norm(r), 1);
  return J;
}

/** One over each equation's change for a move of one unit in all variables. */
function rowWeights(J: Jacobian, r: Float64Array, x: Float64Array, units: Float64Array): Float64Array {
  const sizes = zeros(J.m);
  J.multiplyMagnitudes(units, sizes);
  const furthest = FURTHEST * Math.max(lengthIn(x, units), 1);
  return mapOf(sizes, (size, k) => {
    const weight = 1 / Math.max(size < Infinity ? size : 0, Math.abs(r[k]) / furthest);
    return weight < Infinity ? weight : 1;
  });
}

/** One over the 1-norm of each weighted column. */
function columnUnits(J: Jacobian, weights: Float64Array, weighted: Float64Array): Float64Array {
  J.weigh(weights, weighted);
  return mapOf(J.norms, (_, i) => {
    let sum = 0;
    for (let at = J.startOf(i), end = J.startOf(i + 1); at < end; at++) sum += Math.abs(weighted[at]);
    return sum > 0 && sum < Infinity ? 1 / sum : 1;
  });
}

/**
 * Divides each equation by the size of its gradient at x. Its residual is then a distance, whatever its unit. Where
 * steps do not depend on the variables' units either, those are balanced in turn (Sinkhorn and Knopp, 1967). Returns
 * the unweighted Jacobian, if it had to be taken.
 */
export function balanceEquations(
  residuals: Residuals,
  { box, x, scales }: Start,
  units: Float64Array,
): Jacobian | undefined {
  const r = residuals.keep(x);
  if (findNonFinite(r) >= 0 || maxAbs(r) === 0) return undefined;
  const J = jacobianAt(residuals, box, x);
  let weights = rowWeights(J, r, x, units);
  if (!scales.given && !isWide(J, box)) {
    const weighted = zeros(J.entries.length);
    for (let pass = 0; pass < PASSES; pass++) weights = rowWeights(J, r, x, columnUnits(J, weights, weighted));
  }
  residuals.weigh(weights, x);
  return J;
}
