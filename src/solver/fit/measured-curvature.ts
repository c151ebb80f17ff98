import type { Backend } from '../../kernels/backend.js';
import { DenseCurvature } from '../../matrix/curvature/dense.js';
import { copyOf, zeros } from '../../pool.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import { runSync } from '../../task.js';
import { isSame } from '../../vectors.js';
import { measureHessian } from '../models/measured-hessian.js';

/** Measuring costs about n Jacobians, each of n calls if it is by differences. */
const MOST_PARAMETERS = { differenced: 100, given: 1000 };
/** With a unit diagonal, an eigenvalue above this is well above the errors of second differences. */
const CLEAR_EIGENVALUE = 1e-4;

/**
 * The full Hessian by finite differences, for a fit that is stuck with JᵀJ. With large residuals the term Σ rₖ·∇²rₖ can
 * make a minimum at which J is singular, where Gauss-Newton predicts a decrease that no step achieves.
 */
export class MeasuredCurvature {
  /** As last measured, if that was clearly positive definite. */
  H: DenseCurvature | undefined;
  private measuredAt: Float64Array | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly backend: Backend,
  ) {}

  /** Measures H at a new point. Returns whether it did, and found H clearly positive definite. */
  moveTo(point: Point, held: Float64Array): boolean {
    const { n } = this.problem.box;
    const most = MOST_PARAMETERS[this.problem.objective.differences ? 'differenced' : 'given'];
    if (n > most || (this.measuredAt && isSame(this.measuredAt, point.x))) return false;
    this.measuredAt = copyOf(point.x);
    const sides = copyOf(held);
    const entries = zeros(n * n);
    runSync(measureHessian(this.problem, point, this.problem.box.unfixed(), entries));
    const H = new DenseCurvature(this.backend, n);
    H.load(entries);
    const isDefinite =
      H.factor(
        sides,
        H.diagonal.map((entry) => -CLEAR_EIGENVALUE * Math.abs(entry)),
      ) < 0;
    this.H = isDefinite ? H : undefined;
    return isDefinite;
  }
}
