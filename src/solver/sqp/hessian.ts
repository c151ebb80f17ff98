import { DenseCurvature } from '../../matrix/curvature/dense.js';
import { zeros } from '../../pool.js';
import type { Evaluator, Iterate } from '../../problem/constraints/evaluator.js';
import { lagrangianGradient } from '../../problem/constraints/evaluator.js';
import type { Task } from '../../task.js';
import { addScaled, scaleInto } from '../../vectors.js';
import type { Engine } from '../engine.js';
import { guessDiagonal } from '../models/first-guess.js';
import { QuasiNewton } from '../models/quasi-newton.js';

/** The Gauss-Newton matrix is used while steps lower f by this fraction, and BFGS otherwise (Fletcher and Xu, 1987). */
const QUICK_FALL = 0.2;
/** A known matrix that is singular is made definite with this share of its diagonal, or of a guess at it. */
const DEFINITE_SHARE = 1e-10;
/**
 * The most that `stiffen` scales B by. A guess from a gradient that is all difference error is about this much too
 * small.
 */
const MOST_STIFFENING = 1e9;

/** What is known of f's Hessian without learning it. */
export interface KnownCurvature {
  /** If not, it is Gauss-Newton's. */
  readonly isExact: boolean;
  fill(point: Iterate, out: Float64Array): Task<void>;
}

/** A definite model B of the Lagrangian's Hessian. */
export class LagrangianHessian {
  readonly B: Float64Array;
  private readonly H: DenseCurvature;
  private readonly learner: QuasiNewton;
  /**
   * `QuasiNewton` takes differences of gradients, so this accumulates the changes of the Lagrangian's gradient, each
   * with the multipliers of its own step.
   */
  private readonly slopes: Float64Array;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly engine: Engine,
    private readonly known: KnownCurvature | undefined,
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
    const { known, slopes } = this;
    const isKnownEnough = known?.isExact
      ? this.evaluator.functions.curved.every((k) => y[k] === 0)
      : to.f < (1 - QUICK_FALL) * from.f;
    if (isKnownEnough && (yield* this.takeKnown(to))) return;
    addScaled(slopes, slopes, 1, lagrangianGradient(to, y));
    addScaled(slopes, slopes, -1, lagrangianGradient(from, y));
    this.learner.update({ x: to.x, f: to.f, g: slopes });
    this.H.load(this.B);
  }

  stiffen(factor: number): void {
    if (factor > 1 && factor < Infinity) scaleInto(this.B, Math.min(factor, MOST_STIFFENING), this.B);
    this.H.load(this.B);
  }

  private guess(point: Iterate): Float64Array {
    return guessDiagonal(this.evaluator, point, zeros(point.x.length));
  }

  /** Returns false, and leaves B as it is, unless there is a known matrix that is semidefinite. */
  private *takeKnown(point: Iterate): Task<boolean> {
    if (!this.known) return false;
    const { n } = this.evaluator.box;
    const known = zeros(n * n);
    yield* this.known.fill(point, known);
    this.guess(point).forEach((entry, i) => {
      known[i * n + i] += DEFINITE_SHARE * (known[i * n + i] || entry);
    });
    if (!this.engine.factor(known, n)) return false;
    this.B.set(known);
    this.carryOn(point, 'learnt');
    return true;
  }

  private carryOn(point: Iterate, origin: 'guessed' | 'learnt'): void {
    this.learner.beginAt({ x: point.x, f: point.f, g: this.slopes }, origin);
    this.H.load(this.B);
  }
}
