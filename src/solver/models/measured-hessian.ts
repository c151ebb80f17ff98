// Hessians by differences, on the `wanted` variables, which are in order; other entries of H are left alone.
// An entry that cannot be measured is 0, which only makes the model more cautious.

import { copyOf, zeros } from '../../pool.js';
import { FORWARD_STEP } from '../../problem/differences/differences.js';
import { Stencil } from '../../problem/differences/stencil.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import type { Task } from '../../task.js';
import { isSame } from '../../vectors.js';

/** Up to this many variables, measuring a Hessian costs little beside the rest of a run. */
export const CHEAP_TO_MEASURE = 20;
/** A second difference divides by h², so its step is this many times that of a first difference. */
const LENGTHENING = 4;
/** The step is not lengthened beyond this many scales. */
const LONGEST_SECOND_STEP = 0.01;

function finiteOrZero(value: number): number {
  return Number.isFinite(value) ? value : 0;
}

/** One more gradient for each variable. */
function* hessianFromGradients(
  problem: Problem,
  { x, g }: Point,
  wanted: readonly number[],
  H: Float64Array,
): Task<void> {
  const { box, scales, objective } = problem;
  const { n } = box;
  const stencil = new Stencil(box, (at, out) => objective.gradient(at, Number.NaN, out), n);
  stencil.centre(x, g);
  for (const i of wanted) {
    yield* stencil.line(i, FORWARD_STEP * scales.of[i]);
    for (const j of wanted) {
      const slope = finiteOrZero(stencil.slope[j]);
      H[i * n + j] = H[j * n + i] = j < i ? (H[i * n + j] + slope) / 2 : slope;
    }
  }
}

/**
 * Takes k·(k + 1) values of f for k variables, in opposite pairs along each axis and each diagonal. One-sided
 * differences would cost half, but their error swamps the small eigenvalues of an ill-conditioned problem.
 */
function* hessianFromValues(
  problem: Problem,
  point: Point,
  centralStep: (i: number) => number,
  wanted: readonly number[],
  H: Float64Array,
): Task<void> {
  const { box, scales, objective } = problem;
  const { n } = box;
  const [centre, steps, axisDifferences] = [copyOf(point.x), zeros(n), zeros(n)];
  for (const i of wanted) {
    const step = Math.max(centralStep(i), Math.min(LENGTHENING * centralStep(i), LONGEST_SECOND_STEP * scales.of[i]));
    const room = Math.min(2 * step, (box.upper[i] - box.lower[i]) / 2);
    centre[i] = box.pullInside(i, centre[i], room);
    steps[i] = centre[i] + room / 2 - centre[i];
  }
  const f = isSame(centre, point.x) ? point.f : yield* objective.value(centre);
  const moved = copyOf(centre);
  for (const [k, i] of wanted.entries()) {
    for (const j of wanted.slice(0, k + 1).reverse()) {
      let difference = 0;
      for (const sign of [1, -1, 0]) {
        moved[i] = box.clip(i, centre[i] + sign * steps[i]);
        moved[j] = box.clip(j, centre[j] + sign * steps[j]);
        if (sign !== 0) difference += (yield* objective.value(moved)) - f;
      }
      if (i === j) axisDifferences[i] = difference;
      else difference = (difference - axisDifferences[i] - axisDifferences[j]) / 2;
      H[i * n + j] = H[j * n + i] = finiteOrZero(difference / steps[i] / steps[j]);
    }
  }
}

export function measureHessian(problem: Problem, point: Point, wanted: readonly number[], H: Float64Array): Task<void> {
  const { differences } = problem.objective;
  if (!differences) return hessianFromGradients(problem, point, wanted, H);
  return hessianFromValues(problem, point, (i) => differences.centralStep(i), wanted, H);
}
