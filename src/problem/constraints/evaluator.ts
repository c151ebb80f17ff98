import { findNonFinite } from '../../input/vector.js';
import { times } from '../../matrix/products.js';
import { copyOf, zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { scatter } from '../../vectors.js';
import type { Box } from '../box.js';
import { Differences, FORWARD_STEP } from '../differences/differences.js';
import { Stencil } from '../differences/stencil.js';
import { takeGradient } from '../gradient.js';
import type { Objective } from '../objective.js';
import type { Problem } from '../problem.js';
import type { Scales } from '../scales.js';
import type { Rows } from './entries.js';
import type { ConstraintFunctions } from './functions.js';

/** A point with f, the rows' values c, and their derivatives once it has been differentiated. */
export interface Iterate {
  readonly x: Float64Array;
  readonly f: number;
  readonly c: Float64Array;
  g: Float64Array;
  J: Float64Array;
}

/** Finds f, the constraints and their derivatives, and knows their errors. */
export class Evaluator implements Problem {
  readonly rows: Rows;
  /** The error of each row beyond its rounding, as last measured. */
  readonly noise: Float64Array;
  isForward: boolean;
  private readonly stencil: Stencil;
  /** One set of steps must serve all rows. It is the one that suits a sum of them, with these weights. */
  private readonly stepFinder: Differences;
  private weights: Float64Array;
  private centre: Float64Array;
  private areStepsStale = true;

  constructor(
    readonly objective: Objective,
    readonly box: Box,
    readonly scales: Scales,
    readonly functions: ConstraintFunctions,
  ) {
    this.rows = functions.rows;
    const { m } = this.rows;
    this.isForward = !!objective.differences || functions.differenced.length > 0;
    this.noise = this.weights = this.centre = zeros(m);
    this.stencil = new Stencil(box, (x, out) => functions.sample(x, out), m);
    this.stepFinder = new Differences(box, scales, (x, out) => this.sampleSum(x, out), 0);
  }

  /** f is NaN, and is not called, where a constraint is undefined. */
  *at(x: Float64Array, values?: Float64Array): Task<Iterate> {
    const c = values ?? (yield* this.functions.values(x));
    const g = zeros(x.length).fill(Number.NaN);
    const f = findNonFinite(c) < 0 ? yield* this.objective.value(x, g) : Number.NaN;
    return { x, f, c, g, J: this.rows.A };
  }

  /** Takes the derivatives at the current point or near it. Returns whether they can be used. */
  *differentiate(point: Iterate, current: Iterate): Task<boolean> {
    const { x, f } = point;
    const g = copyOf(point.g);
    const isUsable = yield* takeGradient(this, { x, f, g }, current);
    const J = isUsable ? yield* this.jacobian(point, current) : point.J;
    const isComplete = isUsable && findNonFinite(J) < 0;
    // Those that it has are better than none.
    if (isComplete || Number.isNaN(point.g[0]) || this.objective.isCombined) Object.assign(point, { g, J });
    return isComplete;
  }

  /** Whether the next derivatives at x will be more accurate than the last. */
  improve(x: Float64Array): boolean {
    const isBetter = !!this.objective.differences?.improve(x);
    const areRowsBetter = this.functions.differenced.length > 0 && this.stepFinder.improve(x);
    this.areStepsStale ||= areRowsBetter;
    this.isForward = false;
    return isBetter || areRowsBetter;
  }

  /** Takes the rows' measured noise. Returns whether differences will take other steps for it. */
  setNoise(noise: Float64Array, f: number): boolean {
    this.noise.set(noise);
    const loudest = noise.reduce((most, value, k) => Math.max(most, Math.abs(value * this.weights[k])), 0);
    const isNew = this.stepFinder.setNoise(loudest, f);
    this.areStepsStale ||= isNew;
    return isNew;
  }

  /** The step of the rows' central differences. */
  rowStep(i: number): number {
    return this.stepFinder.centralStep(i);
  }

  /** The size of each row's terms, which its rounding is a share of. */
  terms({ x, c, J }: Iterate): Float64Array {
    const sizes = zeros(c.length);
    times(J, x, zeros(c.length), sizes);
    return sizes.map((size, k) => size + Math.abs(c[k]));
  }

  private *jacobian({ x, c }: Iterate, current: Iterate): Task<Float64Array> {
    const { functions, stencil, box } = this;
    const { A, n } = this.rows;
    const { curved, differenced } = functions;
    if (curved.length === 0) return A;
    const J = copyOf(A);
    yield* functions.jacobian(x, J);
    if (differenced.length > 0) {
      if (!this.isForward && (this.stepFinder.improve(x) || this.areStepsStale)) yield* this.findSteps(x, c, current);
      stencil.centre(x, c);
      for (let i = 0; i < n; i++) {
        if (box.isFixed(i)) continue;
        yield* this.isForward
          ? stencil.line(i, FORWARD_STEP * this.scales.of[i])
          : stencil.parabola(i, this.rowStep(i));
        for (const k of differenced) J[k * n + i] = stencil.slope[k];
      }
    }
    for (let i = 0; i < n; i++) if (box.isFixed(i)) for (const k of curved) J[k * n + i] = 0;
    return J;
  }

  private *findSteps(x: Float64Array, c: Float64Array, current: Iterate): Task<void> {
    const terms = this.terms({ ...current, c, x: x.map((value, i) => Math.max(Math.abs(value), this.scales.axes[i])) });
    this.weights = zeros(c.length);
    for (const k of this.functions.differenced) this.weights[k] = scatter(k) / (terms[k] || 1);
    this.centre = c;
    this.areStepsStale = false;
    yield* this.stepFinder.gradient(x, 1, zeros(x.length));
  }

  /** It is 1 at the centre, like the terms of each row with its weight. */
  private *sampleSum(x: Float64Array, out: Float64Array): Task<void> {
    const c = copyOf(this.centre);
    yield* this.functions.sample(x, c);
    out[0] = 1 + c.reduce((sum, value, k) => sum + this.weights[k] * (value - this.centre[k]), 0);
  }
}
