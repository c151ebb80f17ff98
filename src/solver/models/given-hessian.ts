import { checkSymmetric } from '../../input/symmetry.js';
import type { Backend } from '../../kernels/backend.js';
import { DenseCurvature } from '../../matrix/curvature/dense.js';
import type { Box } from '../../problem/box.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import type { Derivative, UserFunctions } from '../../problem/user-functions.js';
import type { Task } from '../../task.js';
import type { Context } from '../context.js';
import { Ellipsoid } from '../steps/ellipsoid.js';
import { NEWTON_RULES } from '../steps/rules.js';
import type { DefaultStepper } from '../steps/stepper.js';
import type { Model } from './model.js';

/**
 * Whether entry (i, j) of a user's Hessian may be non-finite, and is then taken as 0. Curvature can be infinite where f
 * is finite, as for x^1.5 at 0, so it counts as a mistake only at the start and with neither variable on a bound.
 */
export function mayBeInfinite(box: Box, x: Float64Array, i: number, j: number, isAtStart: boolean): boolean {
  return !isAtStart || box.side(i, x[i], 0) !== 0 || box.side(j, x[j], 0) !== 0;
}

export class GivenHessian implements Model {
  readonly movesPerReview = 1;
  readonly H: DenseCurvature;
  private readonly entries: Float64Array;

  constructor(
    private readonly user: UserFunctions,
    private readonly hessian: Derivative,
    private readonly problem: Problem,
    backend: Backend,
    /** Whether the first point is the user's own. */
    private isAtStart: boolean,
  ) {
    const { box } = problem;
    this.H = new DenseCurvature(backend, box.n);
    this.entries = user.caller.lend(box.n ** 2);
  }

  *update({ x }: Point): Task<void> {
    const { entries, H } = this;
    yield* this.user.hessian(this.hessian, x, entries);
    let asymmetry = H.load(entries);
    if (!Number.isFinite(asymmetry)) {
      this.replaceInfinities(x);
      asymmetry = H.load(entries);
    }
    checkSymmetric(entries, x.length, 'hessian(x)', asymmetry);
    this.isAtStart = false;
  }

  stepper(context: Context): DefaultStepper {
    return new Ellipsoid(context, NEWTON_RULES);
  }

  knowsCurvature(): boolean {
    return true;
  }

  private replaceInfinities(x: Float64Array): void {
    const { entries } = this;
    const { box } = this.problem;
    const { n } = box;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        if (!Number.isFinite(entries[i * n + j] - entries[j * n + i]) && mayBeInfinite(box, x, i, j, this.isAtStart))
          entries[i * n + j] = entries[j * n + i] = 0;
      }
    }
  }
}
