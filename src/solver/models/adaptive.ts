import type { Backend } from '../../kernels/backend.js';
import type { Curvature } from '../../matrix/curvature/curvature.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import { done, type Task } from '../../task.js';
import type { Context } from '../context.js';
import { Handover } from '../steps/handover.js';
import type { DefaultStepper } from '../steps/stepper.js';
import { EstimatedHessian } from './estimated-hessian.js';
import { LimitedMemory } from './limited-memory.js';
import { CHEAP_TO_MEASURE } from './measured-hessian.js';
import type { Model } from './model.js';

/** The number of steps that limited memory keeps. */
export const DEFAULT_MEMORY = 10;
/** Beyond this order a dense model would take more than 400 MB that nobody asked for. */
export const LARGEST_DENSE = 4000;
/** Beyond this order limited memory takes less time than dense BFGS, and about as many gradients. */
const FEW_VARIABLES = 10;
/** The fewest steps between measurements of the Hessian: enough for Newton's method to converge, if it is going to. */
const ROUND = 20;
/** By timing: this many entries of a dense update cost as much as one variable of a limited-memory step. */
const UPDATE_SPEED = 20;
/** By timing: two factorizations of order k cost as much as k³ / this variables of a limited-memory step. */
const FACTOR_SPEED = 2000;

/**
 * The default model. It starts with quasi-Newton updates, and measures the Hessian by finite differences whenever the
 * steps since the last measurement have cost as much as one. So it never spends much more than the better choice would
 * have. Costs are operation counts, not times, so runs are reproducible.
 */
export class Adaptive implements Model {
  private readonly limited: LimitedMemory | undefined;
  /** Once it exists, it stays the model. */
  private dense: EstimatedHessian | undefined;
  private current: Model;
  private steps = 0;
  private measuredAtStep = 0;
  /** The number of steps after the last measurement at which to consider another. */
  private wait = ROUND;

  constructor(
    private readonly problem: Problem,
    memory: number,
    private readonly backend: Backend,
    /** A definite matrix to start from. */
    guess?: Float64Array,
  ) {
    const mostDense = problem.objective.differences ? CHEAP_TO_MEASURE : FEW_VARIABLES;
    if (problem.box.n > mostDense && !guess) this.current = this.limited = new LimitedMemory(problem, memory, backend);
    else this.current = this.dense = new EstimatedHessian(problem, 'bfgs', backend, guess);
  }

  get H(): Curvature {
    return this.current.H;
  }

  get movesPerReview(): number {
    return this.current.movesPerReview;
  }

  stepper(context: Context): DefaultStepper {
    const first = this.current.stepper(context);
    return this.dense ? first : new Handover(context, first, () => this.dense?.stepper(context));
  }

  knowsCurvature(free: number): boolean {
    return this.current.knowsCurvature(free);
  }

  update(point: Point): Task<void> {
    if (!this.dense) this.current.update(point);
    const waited = this.steps++ - this.measuredAtStep;
    if (waited >= this.wait) this.reconsider(point, waited);
    return this.dense?.update(point) ?? done(undefined);
  }

  improve(point: Point, isCandidate: boolean): boolean {
    if (this.dense) return this.dense.improve(point, isCandidate);
    if (isCandidate && this.countFree(point) > CHEAP_TO_MEASURE) return false;
    this.measure(point);
    return true;
  }

  wantsSample(): boolean {
    return !!this.current.wantsSample?.();
  }

  forget(): void {
    this.current.forget?.();
  }

  release(): void {
    this.limited?.release();
  }

  private measure(point: Point): void {
    if (!this.dense) {
      this.dense = new EstimatedHessian(this.problem, 'bfgs', this.backend);
      this.dense.beginAt(point, this.H.diagonal);
      this.current = this.dense;
    }
    this.dense.measureNext();
    this.measuredAtStep = this.steps - 1;
    this.wait = ROUND;
  }

  /** The cost depends on the number of free variables, which is too expensive to count at every step. */
  private reconsider(point: Point, waited: number): void {
    const cost = this.costOfMeasuring(point);
    if (waited >= cost) this.measure(point);
    else this.wait = Math.min(cost, waited + ROUND);
  }

  /** The cost of a measurement, in steps. Without a gradient it takes k·(k + 1) values of f, and a step takes 2n. */
  private costOfMeasuring(point: Point): number {
    const { box, objective } = this.problem;
    const free = this.countFree(point);
    const gradients = objective.differences ? (free * (free + 1)) / 2 / box.n : free;
    return Math.max(gradients, this.costOfDenseStep(free));
  }

  /** In limited-memory steps: an update of order n², and two factorizations. */
  private costOfDenseStep(free: number): number {
    const { n } = this.problem.box;
    return n / UPDATE_SPEED + free ** 3 / n / FACTOR_SPEED;
  }

  private countFree({ x, g }: Point): number {
    const { box } = this.problem;
    let free = 0;
    for (let i = 0; i < box.n; i++) if (!box.blocks(i, x[i], g[i])) free++;
    return free;
  }
}
