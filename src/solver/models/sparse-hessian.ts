import { numberError } from '../../input/describe.js';
import type { SparseMatrix } from '../../input/sparse-matrix.js';
import { findNonFinite } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import type { PatternCurvature } from '../../matrix/sparse-solving.js';
import { solvingOf } from '../../matrix/sparse-solving.js';
import { mapOf, zeros } from '../../pool.js';
import { FORWARD_STEP } from '../../problem/differences/differences.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import type { Derivative, UserFunctions } from '../../problem/user-functions.js';
import type { Task } from '../../task.js';
import { maxAbs, scatter } from '../../vectors.js';
import type { Context } from '../context.js';
import { Ellipsoid } from '../steps/ellipsoid.js';
import { NEWTON_RULES } from '../steps/rules.js';
import type { DefaultStepper } from '../steps/stepper.js';
import { mayBeInfinite } from './given-hessian.js';
import { HessianProducts } from './hessian-products.js';
import type { Model } from './model.js';

/** A product that misses the measured H by this share of its terms shows a dependence that the pattern lacks. */
const MISMATCH = 0.01;
/** Differences leave errors of up to this share of the largest row's terms in every row. */
const DIFFERENCE_ERROR = 1e-4;

/** The Hessian on the user's pattern: from a callback, or by differences that move many variables at once. */
export class SparseHessian implements Model {
  readonly movesPerReview = 1;
  readonly H: PatternCurvature;
  private isConfirmed = true;

  constructor(
    private readonly user: UserFunctions,
    private readonly sparsity: SparseMatrix,
    private readonly hessian: Derivative | undefined,
    private readonly problem: Problem,
    backend: Backend,
    /** Whether the first point is the user's own. */
    private isAtStart: boolean,
  ) {
    this.H = solvingOf(sparsity).curvature(backend, sparsity, user.triangle);
  }

  *update(point: Point): Task<void> {
    if (!this.hessian) return yield* this.measure(point);
    const values = yield* this.user.sparseHessian(this.hessian, point.x, this.sparsity);
    if (findNonFinite(values) >= 0) this.replaceInfinities(point.x, values);
    this.H.load(values, 'hessian(x)');
    this.isAtStart = false;
  }

  stepper(context: Context): DefaultStepper {
    return new Ellipsoid(context, NEWTON_RULES);
  }

  knowsCurvature(): boolean {
    return this.isConfirmed;
  }

  private replaceInfinities(x: Float64Array, values: Float64Array): void {
    const { columnStarts, row } = this.sparsity;
    for (let j = 0; j < x.length; j++) {
      for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) {
        if (Number.isFinite(values[at])) continue;
        if (!mayBeInfinite(this.problem.box, x, row[at], j, this.isAtStart))
          throw numberError(`hessian(x)[${row[at]}][${j}]`, 'a finite number', values[at]);
        values[at] = 0;
      }
    }
  }

  /**
   * Measures H by differences, and checks the pattern with one more product along a random direction. If that fails,
   * the verdict does not trust H.
   */
  private *measure(point: Point): Task<void> {
    const { H, problem } = this;
    const { box, scales } = problem;
    const fixed = mapOf(point.x, (_, i) => Number(box.lower[i] === box.upper[i]));
    const steps = mapOf(fixed, (isFixed, i) => (isFixed ? 0 : scales.of[i]));
    if (maxAbs(steps) === 0) return;
    // Entries of H need more digits than a probe's products do, so this uses the step of a dense measurement.
    const products = new HessianProducts(problem, point, fixed, FORWARD_STEP);
    yield* H.measure(steps, (v, out) => products.multiply(v, out));

    const v = mapOf(steps, (step, i) => step * scatter(i));
    const [measured, expected, terms] = [zeros(box.n), zeros(box.n), zeros(box.n)];
    yield* products.multiply(v, measured);
    H.multiply(v, expected);
    H.multiplyMagnitudes(steps, terms);
    const error = DIFFERENCE_ERROR * maxAbs(mapOf(terms, (size, i) => size * steps[i]));
    this.isConfirmed = steps.every(
      (step, i) => (Math.abs(measured[i] - expected[i]) - MISMATCH * terms[i]) * step <= error,
    );
  }
}
