import type { Backend } from '../../backend/backend.js';
import type { Box } from '../../box.js';
import type { Curvature } from '../../curvature/curvature.js';
import type { Context } from '../../optimize/context.js';
import type { Model } from '../../optimize/model/model.js';
import type { Point } from '../../optimize/problem/objective.js';
import type { Problem } from '../../optimize/problem/problem.js';
import type { DefaultStepper } from '../../optimize/step/stepper.js';
import { copyOf, zeros } from '../../pool.js';
import { done, type Task } from '../../task.js';
import { norm } from '../../vectors.js';
import { GeodesicSteps } from '../geodesic-steps.js';
import type { Linearization } from './linearization.js';
import { MeasuredCurvature } from './measured-curvature.js';

/**
 * A column's curvature is probed at this share of the length that is expected of it, and again nearer if that was too
 * far.
 */
const PROBE = 0.01;
const MAX_PROBES = 4;
/** A probe was near enough if the length that it finds is this many times its own. */
const NEAR_ENOUGH = 8;
/** A departure from the tangent counts if it is this many times the errors. */
const SIGNIFICANT = 3;
/** A parameter that grows by more in one step has rather come from near 0. */
const FASTEST_GROWTH = 10;

/**
 * H = JᵀJ. Each axis of its trust region is the shortest move yet seen that would change the residuals by their own
 * length (Moré, 1978). That lets a parameter of little effect move far, so it is cut to the move that changes the
 * parameter's column by as much as itself. Neither depends on a parameter's unit or origin. An axis grows only with its
 * parameter, so that a rate or a resistance can cross decades in few steps.
 */
export class GaussNewton implements Model {
  readonly movesPerReview = 1;
  readonly axes: Float64Array;
  private readonly limits: Float64Array;
  /** The point of the last `update`. */
  private readonly last: Float64Array;
  private readonly box: Box;
  private readonly measured: MeasuredCurvature;

  constructor(
    private readonly linear: Linearization,
    problem: Problem,
    backend: Backend,
  ) {
    this.box = problem.box;
    this.axes = zeros(this.box.n);
    this.limits = zeros(this.box.n).fill(Infinity);
    this.last = zeros(this.box.n);
    this.measured = new MeasuredCurvature(problem, backend);
  }

  get H(): Curvature {
    return this.measured.H ?? this.linear.normal.H;
  }

  update(point: Point): Task<void> {
    const { linear } = this;
    const { x, f } = point;
    linear.residuals.keep(x);
    linear.moveTo(x);
    if (this.measured.H) this.measure(point);
    for (let i = 0; i < x.length; i++) {
      const growth = Math.abs(x[i] / this.last[i]);
      if (growth > 1 && growth < Infinity) this.limits[i] *= Math.min(growth, FASTEST_GROWTH);
      this.limit(i, Math.sqrt((2 * f) / this.H.diagonal[i]), x[i]);
    }
    this.last.set(x);
    return done(undefined);
  }

  stepper(context: Context): DefaultStepper {
    return new GeodesicSteps(context, this.linear, (x) => this.probeCurvature(x));
  }

  knowsCurvature(): boolean {
    return true;
  }

  /** A point that JᵀJ takes for a minimum needs no more. Any other gets the whole Hessian. */
  improve(point: Point, isCandidate: boolean): boolean {
    return !isCandidate && this.measure(point);
  }

  /** Cuts the axes by the columns' curvature, at the price of about one call for each. */
  private probeCurvature(x: Float64Array): void {
    const { linear, box } = this;
    const { J, residuals } = linear;
    linear.moveTo(x);
    const r = residuals.at(x);
    const noise = Math.max(linear.noise(x), Number.EPSILON * norm(r));
    const point = copyOf(x);
    const bend = zeros(J.m);
    for (let i = 0; i < J.n; i++) {
      let wanted = PROBE * J.expectedLength(i, x[i], noise);
      let length = 0;
      for (let count = 0; J.norms[i] > 0 && count < MAX_PROBES && !(length > NEAR_ENOUGH * wanted); count++) {
        if (count > 0) wanted *= PROBE;
        point[i] = box.clip(i, x[i] + (box.upper[i] - x[i] >= x[i] - box.lower[i] ? wanted : -wanted));
        const h = point[i] - x[i];
        residuals.sample(point, bend);
        for (let k = 0; k < J.m; k++) bend[k] -= r[k] + h * J.columns[i][k];
        const size = norm(bend);
        length = size <= SIGNIFICANT * (noise + Math.abs(h) * J.errors[i]) ? Infinity : (h * h * J.norms[i]) / size;
      }
      point[i] = x[i];
      this.limit(i, length, x[i]);
    }
  }

  private measure(point: Point): boolean {
    const isNew = this.measured.moveTo(point, this.linear.held);
    // Measuring by the user's Jacobian has taken J elsewhere.
    this.linear.moveTo(point.x);
    return isNew;
  }

  private limit(i: number, length: number, value: number): void {
    const { limits } = this;
    if (length > 0 && length < limits[i]) limits[i] = length;
    this.axes[i] = limits[i] < Infinity ? limits[i] : Math.abs(value) || 1;
  }
}
