import { DenseCurvature } from '../../matrix/curvature/dense.js';
import { times } from '../../matrix/products.js';
import { copyOf, zeros } from '../../pool.js';
import type { Evaluator, Iterate } from '../../problem/constraints/evaluator.js';
import type { Task } from '../../task.js';
import { addScaled, dot, scaleInto } from '../../vectors.js';
import { guessDiagonal } from '../models/first-guess.js';
import { QuasiNewton } from '../models/quasi-newton.js';
import type { Engine } from './engine.js';
import { rowOf, subtract } from './face.js';
import { type Goal, unheldGradient } from './goal.js';

/** Gauss-Newton's matrix serves while steps gain this share of the value, and else BFGS (Fletcher and Xu, 1987). */
const QUICK_FALL = 0.2;
/** A known matrix that is singular is made definite with this share of its diagonal, or of a guess at it. */
const DEFINITE_SHARE = 1e-10;
const REPAIR_GROWTH = 100;
/** A guess from slopes that are only the errors of differences is too small by about this factor. */
const MOST_STIFFENING = 1e9;

/** A definite model B of the Lagrangian's Hessian. */
export class LagrangianHessian {
  readonly B: Float64Array;
  private readonly H: DenseCurvature;
  private readonly learner: QuasiNewton;
  /** The learner takes differences of gradients. This adds up the changes, each with the multipliers of its step. */
  private readonly slopes: Float64Array;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly engine: Engine,
    private readonly goal: Goal,
  ) {
    const { n } = evaluator.box;
    this.B = zeros(n * n);
    this.H = new DenseCurvature(engine.backend, n);
    this.learner = new QuasiNewton('bfgs', evaluator, this.H, this.B);
    this.slopes = zeros(n);
  }

  get diagonal(): Float64Array {
    return this.H.diagonal;
  }

  /** Starts afresh. */
  *beginAt(point: Iterate): Task<void> {
    if (yield* this.takeKnown(point)) return;
    this.B.fill(0);
    this.guess(point).forEach((entry, i, { length }) => {
      this.B[i * length + i] = entry;
    });
    this.carryOn(point, 'guessed');
  }

  *update(from: Iterate, to: Iterate, y: Float64Array): Task<void> {
    const { goal, slopes } = this;
    const isKnownEnough = goal.known?.isExact
      ? this.evaluator.functions.curved.every((k) => y[k] === 0)
      : goal.value(to) < (1 - QUICK_FALL) * goal.value(from);
    if (isKnownEnough && (yield* this.takeKnown(to))) return;
    addScaled(slopes, slopes, 1, unheldGradient(goal, to, y));
    addScaled(slopes, slopes, -1, unheldGradient(goal, from, y));
    this.learner.update({ ...to, g: slopes });
    this.H.load(this.B);
    // Rounding can spoil an update of a matrix that was measured to be nearly 0, and no later one would mend that.
    if (!this.engine.factor(this.B, slopes.length)) yield* this.beginAt(to);
  }

  stiffen(factor: number): void {
    if (factor > 1 && factor < Infinity) scaleInto(this.B, Math.min(factor, MOST_STIFFENING), this.B);
    this.H.load(this.B);
  }

  /** Makes DᵀBD = M for the moves D, whose duals E have DᵀE = I. */
  replace(point: Iterate, moves: Float64Array[], duals: Float64Array[], M: Float64Array): void {
    const { B } = this;
    const { n } = this.evaluator.box;
    const product = zeros(n);
    const add = (u: Float64Array, factor: number, v: Float64Array): void => {
      for (let i = 0; i < n; i++) subtract(rowOf(B, n, i), -factor * u[i], v);
    };
    const diagonal = copyOf(this.diagonal);
    for (const move of moves) {
      times(B, move, product);
      const curvature = dot(move, product);
      if (curvature > 0) add(product, -1 / curvature, product);
    }
    duals.forEach((dual, a) => {
      product.fill(0);
      for (let b = 0; b < duals.length; b++) subtract(product, -M[a * duals.length + b], duals[b]);
      add(dual, 1, product);
    });
    // Rounding may have left less than nothing of what was taken out.
    for (let share = Number.EPSILON; share < MOST_STIFFENING; share *= REPAIR_GROWTH) {
      for (let i = 0; i < n; i++) B[i * n + i] += share * diagonal[i];
      if (this.engine.factor(B, n)) break;
    }
    this.carryOn(point, 'learnt');
  }

  private guess(point: Iterate): Float64Array {
    return guessDiagonal(this.evaluator, { ...point, g: this.goal.gradient(point) }, zeros(point.x.length));
  }

  /** Returns false, and leaves B as it is, unless there is a known matrix that is semidefinite. */
  private *takeKnown(point: Iterate): Task<boolean> {
    if (!this.goal.known) return false;
    const { n } = this.evaluator.box;
    const known = zeros(n * n);
    yield* this.goal.known.fill(point, known);
    this.guess(point).forEach((entry, i) => {
      known[i * n + i] += DEFINITE_SHARE * (known[i * n + i] || entry);
    });
    if (!this.engine.factor(known, n)) return false;
    this.B.set(known);
    this.carryOn(point, 'learnt');
    return true;
  }

  private carryOn(point: Iterate, origin: 'guessed' | 'learnt'): void {
    this.learner.beginAt({ ...point, g: this.slopes }, origin);
    this.H.load(this.B);
  }
}
