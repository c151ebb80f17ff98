import type { Curvature } from '../matrix/curvature/curvature.js';
import { ShiftedSystem } from '../matrix/curvature/shifted-system.js';
import type { Point } from '../problem/objective.js';
import type { Problem } from '../problem/problem.js';
import { andThen, done, type Task } from '../task.js';
import type { Context } from './context.js';
import type { Start } from './control.js';
import type { Engine } from './engine.js';
import type { Model } from './models/model.js';
import { Position } from './position.js';

/** A run is near convergence once a move lowers f by less than this fraction, or is shorter than √this scales. */
const SETTLING = 1e-7;

/** The loop's side of the context: its position, and the model there. */
export class State extends Position implements Context {
  private isModelCurrent = false;
  private isSettling = false;

  constructor(
    problem: Problem,
    readonly model: Model,
    { x, history }: Start,
    tolerance: number,
    private readonly engine: Engine,
  ) {
    super(problem, x, tolerance, history);
  }

  get axes(): Float64Array {
    return this.model.axes ?? this.scales.axes;
  }

  curvature(): Task<Curvature> {
    const { model, point } = this;
    if (this.isModelCurrent) return done(model.H);
    return andThen(model.update(point), () => {
      if (this.isReviewDue()) this.scales.follow(point.x, model.H.diagonal, this.range());
      this.isModelCurrent = true;
      return model.H;
    });
  }

  newSystem(): ShiftedSystem {
    return new ShiftedSystem(this.model.H, this.box.n, this.engine);
  }

  /**
   * Switches to central differences and a measured Hessian near convergence. The verdict needs them anyway, and taken
   * now they end the run in one or two Newton steps. With a user's gradient, quasi-Newton steps continue instead: they
   * are cheap, and do not slide along a line of equal minima.
   */
  prepareDerivatives({ x, f }: Point, length: number): void {
    const { differences } = this.objective;
    const wasSettling = this.isSettling;
    this.isSettling = this.point.f - f < SETTLING * Math.abs(f) || length * length < SETTLING;
    if (!differences || wasSettling || !this.isSettling || !this.model.improve?.(this.point, true)) return;
    differences.improve(x);
    this.isModelCurrent = false;
  }

  override isReviewDue(): boolean {
    const { moves } = this.history;
    return moves % this.model.movesPerReview === 0 || moves === 1;
  }

  override replace(next: Point): void {
    super.replace(next);
    this.isModelCurrent = false;
  }
}
