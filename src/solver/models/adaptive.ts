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
/** The least wait between measurements: enough for Newton's method to finish, where it is going to. */
const ROUND = 20;
/** As timed: the entries of an update, and the k³ of two factorizations, that cost as much as one variable's step. */
const UPDATE_SPEED = 20;
const FACTOR_SPEED = 2000;

/**
 * The default: it starts cheaply, and measures the Hessian each time that steps have cost as much as that does.
 * So it never spends much more than the better choice would have. It goes by counts, not the clock, so runs repeat.
 */
export class Adaptive implements Model {
  private readonly limited: LimitedMemory | undefined;
  /** Once there is one, it is the model for good. */
  private dense: EstimatedHessian | undefined;
  private current: Model;
  private steps = 0;
  private measuredAtStep = 0;
  /** In steps after the last measurement. */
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

  /** The price changes with the free variables, and counting them at every step would cost a fair part of it. */
  private reconsider(point: Point, waited: number): void {
    const price = this.priceOfMeasuring(point);
    if (waited >= price) this.measure(point);
    else this.wait = Math.min(price, waited + ROUND);
  }

  /** In steps. Without a gradient, the k·(k + 1) values of f stand against 2n for a step by central differences. */
  private priceOfMeasuring(point: Point): number {
    const { box, objective } = this.problem;
    const free = this.countFree(point);
    const gradients = objective.differences ? (free * (free + 1)) / 2 / box.n : free;
    return Math.max(gradients, this.priceOfDenseStep(free));
  }

  /** In limited-memory steps: an update of order n², and two factorizations. */
  private priceOfDenseStep(free: number): number {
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
