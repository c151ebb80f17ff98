import type { Backend } from '../../kernels/backend.js';
import type { Curvature } from '../../matrix/curvature/curvature.js';
import { zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Stencil } from '../../problem/differences/stencil.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import { andThen, done, type Task } from '../../task.js';
import { norm } from '../../vectors.js';
import type { Context } from '../context.js';
import type { Model } from '../models/model.js';
import type { DefaultStepper } from '../steps/stepper.js';
import { GeodesicSteps } from './geodesic-steps.js';
import type { Linearization } from './linearization.js';
import { MeasuredCurvature } from './measured-curvature.js';

/**
 * A column's curvature is first sampled at this fraction of its `expectedLength`. The sample is repeated nearer if that
 * was too far, or further out if no curvature was visible.
 */
const PROBE = 0.01;
const MAX_PROBES = 4;
/** A sample was near enough if the length that it gives is this many times its own distance. */
const NEAR_ENOUGH = 8;
/** A departure from the tangent counts if it is this many times the errors. */
const SIGNIFICANT = 3;
/** An axis grows by at most this factor per step. A parameter that grows faster has probably come from near 0. */
const FASTEST_GROWTH = 10;

/**
 * The Gauss-Newton model H = JᵀJ. Each semi-axis of its trust region is the smallest ‖r‖ / ‖Jᵢ‖ seen so far (Moré,
 * 1978). That would let a parameter with a small column move far, so it is capped at the move over which the column
 * changes by its own norm. Neither depends on a parameter's unit or origin. An axis grows only with its parameter, so
 * that a rate or a resistance can cross decades in few steps.
 */
export class GaussNewton implements Model {
  readonly movesPerReview = 1;
  readonly axes: Float64Array;
  private readonly limits: Float64Array;
  /** Each parameter's largest magnitude since its axis was last cut, so that oscillation does not count as growth. */
  private readonly sizes: Float64Array;
  private readonly box: Box;
  private readonly measured: MeasuredCurvature;

  constructor(
    private readonly linear: Linearization,
    problem: Problem,
    backend: Backend,
    /** Axes that override all this. */
    private readonly given = problem.scales.given,
  ) {
    this.box = problem.box;
    this.axes = zeros(this.box.n);
    this.limits = zeros(this.box.n).fill(Infinity);
    this.sizes = zeros(this.box.n);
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
      const growth = Math.abs(x[i]) / this.sizes[i];
      if (growth > 1) this.sizes[i] = Math.abs(x[i]);
      if (growth > 1 && growth < Infinity) this.limits[i] *= Math.min(growth, FASTEST_GROWTH);
      this.limit(i, Math.sqrt((2 * f) / this.H.diagonal[i]), x[i]);
    }
    return done(undefined);
  }

  stepper(context: Context): DefaultStepper {
    return new GeodesicSteps(context, this.linear, this.given ? undefined : (x) => this.probeCurvature(x));
  }

  knowsCurvature(): boolean {
    return true;
  }

  /** Whether the whole Hessian has been measured, and is clearly definite. */
  get isDefinite(): boolean {
    return !!this.measured.H;
  }

  /** Measures the full Hessian, unless JᵀJ already shows the point to be a minimum. */
  improve(point: Point, isCandidate: boolean): boolean {
    return !isCandidate && this.measure(point);
  }

  /** Cuts the axes by the columns' curvature, at the price of about one call for each. */
  private probeCurvature(x: Float64Array): void {
    const { linear } = this;
    linear.moveTo(x);
    const r = linear.residuals.at(x);
    const noise = Math.max(linear.noise(x), Number.EPSILON * norm(r));
    const columns = this.box.unfixed().filter((i) => linear.J.norms[i] > 0);
    linear.sweep.run(columns, x, r, (i, stencil) =>
      andThen(this.straightLength(x, i, stencil, noise), (length) => this.limit(i, length, x[i])),
    );
  }

  /** The move over which a column changes by its own norm. `noise` is the norm of the residuals' errors. */
  private *straightLength(x: Float64Array, i: number, stencil: Stencil, noise: number): Task<number> {
    const { box } = this;
    const { J } = this.linear;
    const remainder = zeros(stencil.base.length);
    const way = box.upper[i] - x[i] >= x[i] - box.lower[i] ? 1 : -1;
    let wanted = PROBE * J.expectedLength(i, x[i], noise);
    let length = Infinity;
    for (let count = 0; count < MAX_PROBES; count++) {
      const moved = box.clip(i, x[i] + way * wanted);
      const h = moved - x[i];
      yield* stencil.sampleAt(i, moved, remainder);
      for (let k = 0; k < remainder.length; k++) remainder[k] -= stencil.base[k] + h * J.columns[i][k];
      const [size, errors] = [norm(remainder), noise + Math.abs(h) * J.errors[i]];
      if (size <= SIGNIFICANT * errors) {
        // A small column's curvature can hide in its errors, so it is known to be linear only up to this distance.
        const known = (h * h * J.norms[i]) / errors;
        if (length < Infinity || known >= this.limits[i] || Math.abs(h) < wanted / 2) break;
        wanted = known;
      } else {
        length = (h * h * J.norms[i]) / size;
        if (length > NEAR_ENOUGH * wanted) break;
        wanted *= PROBE;
      }
    }
    return length;
  }

  private measure(point: Point): boolean {
    const isNew = this.measured.moveTo(point, this.linear.held);
    // Measuring by the user's Jacobian has taken J elsewhere.
    this.linear.moveTo(point.x);
    return isNew;
  }

  private limit(i: number, length: number, value: number): void {
    const { limits } = this;
    if (length > 0 && length < limits[i]) {
      limits[i] = length;
      this.sizes[i] = Math.abs(value);
    }
    this.axes[i] = this.given?.[i] ?? (limits[i] < Infinity ? limits[i] : Math.abs(value) || 1);
  }
}
