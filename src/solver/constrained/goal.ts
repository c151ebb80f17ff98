import { checkSymmetric } from '../../input/symmetry.js';
import { findNonFinite } from '../../input/vector.js';
import { subtractRows } from '../../matrix/products.js';
import { zeros } from '../../pool.js';
import type { Evaluator, Iterate } from '../../problem/constraints/evaluator.js';
import type { Derivative, UserFunctions } from '../../problem/user-functions.js';
import { done, type Task } from '../../task.js';
import { dot } from '../../vectors.js';
import type { Engine } from './engine.js';

/** What is known of a goal's Hessian without learning it. */
export interface KnownCurvature {
  /** If not, it is Gauss-Newton's. */
  readonly isExact: boolean;
  fill(point: Iterate, out: Float64Array): Task<void>;
}

/** The user's Hessian of f. */
export function givenCurvature(user: UserFunctions, hessian: Derivative): KnownCurvature {
  return {
    isExact: true,
    *fill({ x }, out) {
      const H = user.caller.lend(out.length);
      yield* user.hessian(hessian, x, H);
      if (findNonFinite(H) < 0) checkSymmetric(H, x.length, 'hessian(x)', Infinity);
      out.set(H);
    },
  };
}

/** What a descent minimises, within the box and these limits of the rows. */
export interface Goal {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly known: KnownCurvature | undefined;
  value(point: Iterate): number;
  gradient(point: Iterate): Float64Array;
  /** The change of the value that rounding or noise hides. */
  error(point: Iterate): number;
}

/** The user's problem. */
export function leastValue({ rows, objective }: Evaluator, known: KnownCurvature | undefined): Goal {
  const { lower, upper } = rows;
  return { lower, upper, known, value: ({ f }) => f, gradient: ({ g }) => g, error: (point) => objective.error(point) };
}

/** Half the sum of the squares of the rows' excesses, in these units. The rows that are kept stay constraints. */
export class LeastViolation implements Goal, KnownCurvature {
  readonly isExact = false;
  readonly known = this;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private readonly weights: Float64Array;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly engine: Engine,
    readonly units: Float64Array,
    kept: readonly number[],
  ) {
    const { m, lower, upper } = evaluator.rows;
    this.lower = zeros(m).fill(-Infinity);
    this.upper = zeros(m).fill(Infinity);
    this.weights = units.map((unit) => 1 / unit);
    for (const k of kept) [this.lower[k], this.upper[k], this.weights[k]] = [lower[k], upper[k], 0];
  }

  /** How far each row must rise to meet its limits, in its unit. */
  shortfalls({ c }: Iterate): Float64Array {
    const { lower, upper } = this.evaluator.rows;
    return c.map((value, k) => (Math.min(Math.max(value, lower[k]), upper[k]) - value) * this.weights[k]);
  }

  value(point: Iterate): number {
    const shortfalls = this.shortfalls(point);
    return dot(shortfalls, shortfalls) / 2;
  }

  gradient(point: Iterate): Float64Array {
    const g = zeros(point.x.length);
    const pulls = this.shortfalls(point).map((shortfall, k) => shortfall * this.weights[k]);
    subtractRows(point.J, pulls, g);
    return g;
  }

  error(point: Iterate): number {
    const { evaluator, weights } = this;
    const errors = evaluator.terms(point).map((size, k) => (Number.EPSILON * size + evaluator.noise[k]) * weights[k]);
    return Number.EPSILON * this.value(point) + dot(errors, this.shortfalls(point).map(Math.abs));
  }

  fill(point: Iterate, out: Float64Array): Task<void> {
    const { n } = this.evaluator.rows;
    const weights = this.shortfalls(point).map((shortfall, k) => (shortfall ? this.weights[k] ** 2 : 0));
    this.engine.gram(point.J, n, weights, out);
    return done(undefined);
  }
}

/** The gradient of the Lagrangian: the part of the goal's that the rows do not hold with the multipliers y. */
export function unheldGradient(goal: Goal, point: Iterate, y: Float64Array): Float64Array {
  const g = goal.gradient(point).slice();
  subtractRows(point.J, y, g);
  return g;
}
