import { subtractRows } from '../../matrix/products.js';
import { copyOf, mapOf, zeros } from '../../pool.js';
import type { Iterate } from '../../problem/constraints/evaluator.js';
import type { LocalRows } from '../../problem/constraints/local-rows.js';
import { CENTRAL_STEP } from '../../problem/differences/calibration.js';
import type { Differencing } from '../../problem/objective.js';
import { Objective, type Point } from '../../problem/objective.js';
import type { Task } from '../../task.js';
import { dot, isSame, norm } from '../../vectors.js';
import type { Engine } from '../engine.js';
import type { KnownCurvature } from '../sqp/hessian.js';

/** Half the sum of the squared scaled violations. It is NaN wherever f is not finite. */
export class Violation extends Objective implements KnownCurvature {
  readonly isBoundedBelow = true;
  readonly isCombined = false;
  readonly isExact = false;
  readonly isDifferenced: boolean;
  readonly differences: Differencing | undefined;
  hasMetUndefined = false;
  /** The last points that were evaluated and differentiated. */
  private valued: Iterate;
  private differentiated: Iterate;
  private readonly weights: Float64Array;

  constructor(
    private readonly local: LocalRows,
    private readonly engine: Engine,
  ) {
    super();
    const { evaluator, point } = local;
    this.valued = this.differentiated = point;
    this.weights = mapOf(local.rowUnits, (unit) => 1 / unit);
    for (const k of local.keptRows()) this.weights[k] = 0;
    this.isDifferenced = evaluator.functions.differenced.length > 0;
    if (!this.isDifferenced) return;
    const centralStep = (i: number): number => CENTRAL_STEP * evaluator.scales.of[i];
    this.differences = { improve: (x) => evaluator.improve(x), extrapolate: () => false, centralStep };
  }

  /** The scaled change that each row needs to satisfy its limits. */
  shortfalls(c: Float64Array): Float64Array {
    const { lower, upper } = this.local.evaluator.rows;
    return mapOf(c, (value, k) => (Math.min(Math.max(value, lower[k]), upper[k]) - value) * this.weights[k]);
  }

  *value(x: Float64Array): Task<number> {
    const { f, c } = yield* this.evaluate(x);
    this.hasMetUndefined ||= !Number.isFinite(f);
    return Number.isFinite(f) ? norm(this.shortfalls(c)) ** 2 / 2 : Number.NaN;
  }

  *gradient(x: Float64Array, _f: number, out: Float64Array): Task<void> {
    const point = yield* this.evaluate(x);
    const isUsable =
      Number.isFinite(point.f) && (yield* this.local.evaluator.differentiate(point, this.differentiated));
    out.fill(isUsable ? 0 : Number.NaN);
    if (!isUsable) return;
    this.differentiated = point;
    subtractRows(
      point.J,
      mapOf(this.shortfalls(point.c), (shortfall, k) => shortfall * this.weights[k]),
      out,
    );
  }

  /** The point of the problem itself, with its derivatives. */
  *iterateAt(x: Float64Array): Task<Iterate> {
    if (!isSame(this.differentiated.x, x)) yield* this.gradient(x, Number.NaN, zeros(x.length));
    return this.differentiated;
  }

  rounding({ f }: Point): number {
    const { differentiated, weights } = this;
    const { evaluator } = this.local;
    const errors = mapOf(
      evaluator.terms(differentiated),
      (terms, k) => (Number.EPSILON * terms + evaluator.noise[k]) * weights[k],
    );
    return Number.EPSILON * f + dot(errors, mapOf(this.shortfalls(differentiated.c), Math.abs));
  }

  refuseStart(f: number, g: Float64Array): never {
    return this.local.evaluator.objective.refuseStart(f, g);
  }

  /** The Gauss-Newton matrix JᵀWJ of the violated rows. */
  *fill({ x }: Iterate, out: Float64Array): Task<void> {
    const { c, J } = yield* this.iterateAt(x);
    this.engine.gram(
      J,
      x.length,
      mapOf(this.shortfalls(c), (shortfall, k) => (shortfall ? this.weights[k] ** 2 : 0)),
      out,
    );
  }

  private *evaluate(x: Float64Array): Task<Iterate> {
    if (!isSame(this.valued.x, x)) this.valued = yield* this.local.evaluator.at(copyOf(x));
    return this.valued;
  }
}
