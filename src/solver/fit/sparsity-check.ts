import { copyOf, mapOf, zeros } from '../../pool.js';
import { SparseJacobian } from '../../problem/jacobian/sparse-jacobian.js';
import { done, type Task } from '../../task.js';
import { norm, scatter } from '../../vectors.js';
import type { Inquiry, ProbeResult } from '../verdict/probe.js';
import { PROPORTIONAL } from '../verdict/probes/smoothness.js';
import { NOISE_MARGIN } from '../verdict/verdict.js';
import type { Linearization } from './linearization.js';

// A pattern that leaves out a real dependence makes J wrong, and so the point at which Jᵀr vanishes.

/**
 * A row is suspect if J mispredicts its change by this fraction of its terms, which exceeds forward differences' error.
 */
const SUSPECT = 1e-6;
/** Each suspect costs a call, and a row with a kink is one too. */
const MOST_SUSPECTS = 8;

/** The rows whose derivative along a random direction J predicts worst. */
function findSuspects(linear: Linearization, J: SparseJacobian, x: Float64Array, move: Float64Array): number[] {
  const { residuals } = linear;
  const r = residuals.keep(x);
  const [near, far] = [1, 2].map((times) => {
    const [point, miss] = [mapOf(x, (value, i) => value + times * move[i]), zeros(J.m)];
    residuals.sample(point, miss);
    J.mismatch(
      r,
      mapOf(point, (value, i) => value - x[i]),
      miss,
      miss,
    );
    return miss;
  });
  const reach = mapOf(x, (value, i) => SUSPECT * Math.abs(move[i]) + NOISE_MARGIN * Number.EPSILON * Math.abs(value));
  const allowed = zeros(J.m);
  J.multiplyMagnitudes(reach, allowed);
  for (let k = 0; k < J.m; k++) allowed[k] += NOISE_MARGIN * Number.EPSILON * Math.abs(r[k]) + Number.MIN_VALUE;
  // This combination of the two mismatches cancels the second-order term.
  const excess = mapOf(near, (miss, k) => Math.abs(2 * miss - far[k] / 2) / allowed[k]);
  const suspects: number[] = [];
  for (let k = 0; k < J.m; k++) if (excess[k] > 1) suspects.push(k);
  return suspects.sort((a, b) => excess[b] - excess[a]).slice(0, MOST_SUSPECTS);
}

/** A variable outside the pattern of row k to which that residual responds. */
function findMissing(
  linear: Linearization,
  J: SparseJacobian,
  x: Float64Array,
  move: Float64Array,
  k: number,
): number | undefined {
  const { columnStarts, row } = J.sparsity;
  const { residuals } = linear;
  const found = zeros(J.m);
  const changeBy = (variables: number[], share = 1): number => {
    const point = copyOf(x);
    for (const i of variables) point[i] += share * move[i];
    residuals.sample(point, found);
    return found[k] - residuals.keep(x)[k];
  };
  let outside = Array.from(x.keys()).filter((i) => !row.subarray(columnStarts[i], columnStarts[i + 1]).includes(k));
  let change = changeBy(outside);
  // Noise and rounding do not grow in proportion to the move.
  if (change === 0 || !(Math.abs(changeBy(outside, 2) / change - 2) < PROPORTIONAL)) return undefined;
  while (outside.length > 1) {
    const half = outside.slice(0, outside.length >> 1);
    const part = changeBy(half);
    [outside, change] =
      Math.abs(part) > Math.abs(change - part) ? [half, part] : [outside.slice(half.length), change - part];
  }
  return outside[0];
}

export function checkSparsity({ context }: Inquiry, linear: Linearization): Task<ProbeResult> {
  const { J } = linear;
  if (!(J instanceof SparseJacobian)) return done(undefined);
  const { box, point } = context;
  const { x } = point;
  const r = linear.residuals.keep(x);
  linear.moveTo(x);
  J.centre(x, r, norm(r));
  const move = mapOf(x, (value, i) => {
    const step = scatter(i) * J.balancedStep(i, value, J.roundingOf(i), 2);
    return [step, -step].find((own) => box.clip(i, value + 2 * own) === value + 2 * own) ?? 0;
  });
  for (const residual of findSuspects(linear, J, x, move)) {
    const variable = findMissing(linear, J, x, move, residual);
    if (variable !== undefined) return done({ kind: 'wrong-pattern', variable, residual });
  }
  return done(undefined);
}
