import { lagrangianGradient } from '../../problem/constraints/evaluator.js';
import { FORWARD_STEP } from '../../problem/differences/differences.js';
import { norm } from '../../vectors.js';
import { STEP_TOLERANCES } from '../verdict/examiner.js';
import type { Progress } from '../verdict/verdict.js';
import type { Step, Subproblem } from './subproblem.js';

/** The minimum is unresolved if the errors of the rows and of x change f by this fraction of its size. */
const BLUR = 1e-3;

export interface StepProgress extends Progress {
  /** Whether the multipliers are so large that the errors of the rows hide the minimum. */
  readonly isBlurred: boolean;
}

/** The convergence measures of an SQP step, in the form that the verdict takes. `range` is the range of f so far. */
export function progressOf(
  { local, B }: Subproblem,
  step: Step,
  tolerance: number,
  range: number,
  isStuck: boolean,
): StepProgress {
  const { evaluator, point } = local;
  const { box, scales, objective, functions } = evaluator;
  const { x, c } = point;
  const { d, y } = step;
  const { n } = box;
  const g = lagrangianGradient(point, y);
  const ahead = local.predict(d);
  // Moves onto active constraints count by absolute value, so that a rise towards one cannot hide a decrease along it.
  let [predicted, blur, rise, isShort] = [step.curvature / 2, 0, 0, true];
  for (let k = 0; k < y.length; k++) {
    predicted += Math.abs(y[k] * (ahead[k] - c[k]));
    blur += Math.abs(y[k]) * local.errors[k];
  }
  for (let i = 0; i < n; i++) {
    if (step.solution.sides[i] !== 0) predicted += Math.abs(g[i] * d[i]);
    else blur += B[i * n + i] * (Number.EPSILON * x[i]) ** 2;
    rise += B[i * n + i] * Math.max(Math.abs(x[i]), Math.min(scales.first[i], 1)) ** 2;
    isShort &&= Math.abs(d[i]) <= STEP_TOLERANCES * tolerance * Math.min(scales.of[i], Math.max(Math.abs(x[i]), 1));
  }
  // `tolerance`²·`rise` is the change of f for a relative error `tolerance` in x, where the curvature is not singular.
  const isNegligible = predicted <= tolerance ** 2 * Math.min(range, rise);
  const size = range + Math.abs(point.f) + norm(point.g, scales.axes) || Infinity;
  const isReductionSmall = predicted <= tolerance * Math.max(range, Math.abs(point.f));
  return {
    isStuck,
    isGradientSmall: isNegligible || (isReductionSmall && box.isOptimal(x, g, tolerance)),
    isStepShort: isNegligible || (isReductionSmall && isShort),
    isReductionSmall,
    isBlurred:
      blur > BLUR * size || (functions.differenced.length > 0 && FORWARD_STEP * norm(y, local.rowUnits) > size),
    predicted,
    error: objective.error(point) + blur,
  };
}
