import { zeros } from '../../pool.js';
import { FORWARD_STEP } from '../../problem/differences/differences.js';
import { dot, norm } from '../../vectors.js';
import { STEP_TOLERANCES } from '../verdict/examiner.js';
import type { Progress } from '../verdict/verdict.js';
import { unheldGradient } from './goal.js';
import type { Step, Subproblem } from './subproblem.js';

/** In large units of f no gradient is within the tolerance, and this share of a negligible fall stands in for that. */
const FAR_BELOW = 1e-4;

/** The errors of the rows and of x blur the result if they are worth this share of the goal's size. */
const BLUR = 1e-3;
/** Where no step works, this share of the tolerance may be left to gain. */
const LEFT_OVER = 0.01;

export interface Prospect extends Progress {
  /** A fall that the tolerance does not ask for. */
  readonly negligible: number;
  readonly isBlurred: boolean;
}

/** What a step says of its point, in the terms of the verdict without constraints. `range` is the goal's so far. */
export function progressOf(
  local: Subproblem,
  step: Step,
  tolerance: number,
  range: number,
  isStuck: boolean,
): Prospect {
  const { evaluator, goal, point, B } = local;
  const { box, scales, objective, functions } = evaluator;
  const { x } = point;
  const { d, y, curvature } = step;
  const { n } = box;
  const unheld = unheldGradient(goal, point, y);
  const changes = local.predict(d).map((value, k) => Math.abs(value - point.c[k]));
  const pulls = y.map(Math.abs);
  // The ways to the active limits count for themselves, so that a rise to one cannot hide a fall along it.
  let predicted = curvature / 2 + dot(pulls, changes);
  const rowError = dot(pulls, local.rowErrors);
  let blur = rowError;
  let [doubt, rise] = [0, 0];
  const sizes = zeros(n);
  for (let i = 0; i < n; i++) {
    if (step.solution.sides[i] !== 0) predicted += Math.abs(unheld[i] * d[i]);
    else blur += B[i * n + i] * (Number.EPSILON * x[i]) ** 2;
    sizes[i] = Math.min(scales.of[i], Math.max(Math.abs(x[i]), 1));
    rise += B[i * n + i] * Math.max(Math.abs(x[i]), Math.min(scales.first[i], 1)) ** 2;
    const slopeError =
      (objective.differences ? goal.error(point) / objective.differences.centralStep(i) : 0) +
      (functions.differenced.length > 0 ? rowError / evaluator.rowStep(i) : 0);
    doubt += slopeError * Math.abs(d[i]);
  }
  const isShort = d.every((move, i) => Math.abs(move) <= STEP_TOLERANCES * tolerance * sizes[i]);
  // It is what a relative error of x of the tolerance would cost, where the curvature is not singular.
  const negligible = tolerance ** 2 * Math.min(range, rise);
  const magnitude = Math.abs(goal.value(point));
  const size = range + magnitude + norm(goal.gradient(point), scales.axes) || Infinity;
  const isLittle = predicted <= tolerance * Math.max(range, magnitude);
  return {
    isStuck,
    isGradientSmall: (box.isOptimal(x, unheld, tolerance) && isLittle) || predicted <= FAR_BELOW * negligible,
    isStepShort: (isShort && predicted <= tolerance * range) || predicted <= negligible,
    // Where no step works, the errors of differences may account for what was promised.
    isReductionSmall:
      (predicted <= doubt && isLittle) || predicted <= LEFT_OVER * tolerance * Math.min(range, magnitude),
    negligible,
    isBlurred:
      blur > BLUR * size || (functions.differenced.length > 0 && FORWARD_STEP * norm(y, local.rowUnits) > size),
    predicted,
    error: goal.error(point) + blur,
  };
}
