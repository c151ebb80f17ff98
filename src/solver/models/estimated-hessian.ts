import type { Backend } from '../../kernels/backend.js';
import { DenseCurvature } from '../../matrix/curvature/dense.js';
import { copyOf, zeros } from '../../pool.js';
import type { Point } from '../../problem/objective.js';
import { isFirmlyHeld, type Problem } from '../../problem/problem.js';
import { done, type Task } from '../../task.js';
import type { Context } from '../context.js';
import { Ellipsoid } from '../steps/ellipsoid.js';
import { NEWTON_RULES, QUASI_NEWTON_RULES } from '../steps/rules.js';
import type { DefaultStepper } from '../steps/stepper.js';
import { guessDiagonal } from './first-guess.js';
import { CHEAP_TO_MEASURE, measureHessian } from './measured-hessian.js';
import type { Model } from './model.js';
import { QuasiNewton } from './quasi-newton.js';

/** A measured Hessian stays valid for points within this many scales. */
const MEASUREMENT_REACH = 1e-3;

/** A dense Hessian from quasi-Newton updates, or measured by finite differences. */
export class EstimatedHessian implements Model {
  readonly movesPerReview = 1;
  readonly H: DenseCurvature;
  private readonly entries: Float64Array;
  private readonly learner: QuasiNewton | null;
  private hasBegun = false;
  /** The diagonal is NaN for the variables that were left out. */
  private measured: { x: Float64Array; diagonal: Float64Array } | undefined;
  private isMeasurementDue = false;

  constructor(
    private readonly problem: Problem,
    rule: 'bfgs' | 'sr1' | 'finite-difference',
    backend: Backend,
    /** A definite matrix to start from. */
    private guess?: Float64Array,
  ) {
    const { n } = problem.box;
    this.H = new DenseCurvature(backend, n);
    this.entries = zeros(n * n);
    this.learner = rule === 'finite-difference' ? null : new QuasiNewton(rule, problem, this.H, this.entries);
  }

  update(point: Point): Task<void> {
    const { learner, problem } = this;
    if (learner && this.guess) {
      this.entries.set(this.guess);
      this.H.load(this.entries);
      learner.beginAt(point, 'learnt');
      [this.guess, this.hasBegun] = [undefined, true];
    } else if (learner && !this.hasBegun) this.beginAt(point, guessDiagonal(problem, point, zeros(problem.box.n)));
    else if (!this.isMeasurementDue || this.measured) learner?.update(point);
    if (!learner || this.isMeasurementDue) return this.measure(point);
    this.H.load(this.entries);
    return done(undefined);
  }

  stepper(context: Context): DefaultStepper {
    return new Ellipsoid(context, this.learner ? QUASI_NEWTON_RULES : NEWTON_RULES);
  }

  /** A small learnt matrix is measured before any verdict. */
  knowsCurvature(free: number): boolean {
    return !this.learner || free <= CHEAP_TO_MEASURE;
  }

  /** Starts afresh from a diagonal. */
  beginAt(point: Point, diagonal: Float64Array): void {
    const { n } = this.problem.box;
    this.entries.fill(0);
    for (let i = 0; i < n; i++) this.entries[i * n + i] = diagonal[i];
    this.learner?.beginAt(point, 'guessed');
    this.hasBegun = true;
  }

  forget(): void {
    this.hasBegun = false;
    this.measured = undefined;
  }

  measureNext(): void {
    this.isMeasurementDue = true;
  }

  improve(point: Point, isCandidate: boolean): boolean {
    if (!this.learner || this.isMeasurementDue) return false;
    const free = this.freeAmong(this.problem.box.unfixed(), point);
    if (isCandidate && free.length > CHEAP_TO_MEASURE) return false;
    this.isMeasurementDue = !free.every((i) => this.standsFor(point.x, i));
    return this.isMeasurementDue;
  }

  private freeAmong(variables: number[], point: Point): number[] {
    return variables.filter((i) => !isFirmlyHeld(this.problem, point, this.H.diagonal, i));
  }

  /** Whether the last measurement holds for a variable. Updates can ruin an indefinite matrix within a few steps. */
  private standsFor(x: Float64Array, i: number): boolean {
    const { measured } = this;
    return (
      !!measured &&
      Math.abs(x[i] - measured.x[i]) <= MEASUREMENT_REACH * this.problem.scales.of[i] &&
      Math.abs(this.H.diagonal[i] - measured.diagonal[i]) <= Math.abs(measured.diagonal[i]) / 2
    );
  }

  private *measure(point: Point): Task<void> {
    const { learner, problem, entries, H } = this;
    const all = problem.box.unfixed();
    const free = learner ? this.freeAmong(all, point) : all;
    // A few variables on bounds cost one gradient each, which is less than learning their coupling once they are freed.
    const wanted = !problem.objective.differences && 2 * free.length > all.length ? all : free;
    // Updated entries of a variable on a bound would not match the measured ones, and could make every step short.
    if (learner) this.beginAt(point, H.diagonal.map(Math.abs));
    yield* measureHessian(problem, point, wanted, entries);
    learner?.beginAt(point, 'measured');
    H.load(entries);
    const diagonal = zeros(point.x.length).fill(Number.NaN);
    for (const i of wanted) diagonal[i] = H.diagonal[i];
    this.measured = { x: copyOf(point.x), diagonal };
    this.isMeasurementDue = false;
  }
}
