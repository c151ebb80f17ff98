import { findNonFinite } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { copyOf, zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import { JacobianDifferences } from '../../problem/jacobian/differences.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import type { Sweep } from '../../problem/jacobian/sweep.js';
import type { Loss } from '../../problem/loss.js';
import type { Residuals } from '../../problem/residuals.js';
import { isSame } from '../../vectors.js';
import type { Start } from '../control.js';
import { CHEAP_TO_MEASURE } from '../models/measured-hessian.js';
import type { NormalMatrix } from './normal-matrix.js';
import { StepMetric } from './normal-matrix.js';
import { findPlateau } from './plateau.js';
import { makeJacobian, makeNormal } from './storage.js';

/**
 * Outliers keep at least this fraction of their weight ψ(r) / r in the model. With more than half, a step cannot
 * overshoot so far that the loss rises.
 */
const WEIGHT_ON_THE_WAY = 0.6;
/** The fraction near convergence, where the true curvature gives faster steps. */
const LAST_WEIGHT = 0.01;
/** A fit is near convergence once a move changes f by less than this fraction. */
const SETTLING = 1e-4;

/** The residuals to first order around one point: J, the gradient g = Jᵀr and H = JᵀJ, each weighted by the loss. */
export class Linearization {
  readonly J: Jacobian;
  readonly sweep: Sweep;
  readonly g: Float64Array;
  readonly normal: NormalMatrix;
  /** Not 0 for each parameter that a bound holds. */
  readonly held: Float64Array;
  /** Where J comes from, unless the user gives it. */
  readonly differences: JacobianDifferences | undefined;
  /** The highest rank of J at any point so far. */
  highestRank = 0;
  /** The norms of J's columns at the start. */
  firstNorms: Float64Array | undefined;
  /** A parameter whose column is zero here but that has an effect further away, as of the last `lookForPlateau`. */
  plateau: number | undefined;
  /** The user's J at the start, if it has been called there to find the residuals' weights. */
  known: Jacobian | undefined;
  /** Whether the last move hardly changed f. It is only kept for a robust loss or a sparse J. */
  isSettling = false;
  private readonly at: Float64Array;
  private readonly box: Box;
  private readonly spare: Float64Array;
  /** J weighted by a robust loss. */
  private weighted: Float64Array | undefined;
  private lastCost = Infinity;

  constructor(
    readonly residuals: Residuals,
    readonly loss: Loss,
    { box, x, scales }: Start,
    backend: Backend,
    normalOf = (J: Jacobian, metric: StepMetric): NormalMatrix => makeNormal(backend, J, box, metric),
  ) {
    const { source, count } = residuals;
    this.box = box;
    ({ J: this.J, sweep: this.sweep } = makeJacobian(residuals, box, x));
    this.normal = normalOf(this.J, new StepMetric(box.n, scales.given));
    this.g = zeros(box.n);
    this.held = zeros(box.n);
    this.at = zeros(box.n).fill(Number.NaN);
    this.spare = zeros(count);
    if (!source.jacobian) this.differences = new JacobianDifferences(this.J, box, residuals, this.sweep);
  }

  isAt(x: Float64Array): boolean {
    return isSame(this.at, x);
  }

  /** Brings everything to x. If g comes out not finite, H stays as it was. */
  moveTo(x: Float64Array): void {
    if (this.isAt(x)) return;
    const { J, g, box, differences } = this;
    const r = this.residuals.at(x);
    this.at[0] = Number.NaN;
    if (this.normal.isWellConditioned()) differences?.relax();
    const isNew = differences ? differences.fill(x, r) : this.callJacobian(x);
    J.multiplyTransposed(this.loss.slopes(r), g);
    const held = zeros(J.n);
    for (let i = 0; i < J.n; i++) {
      held[i] = Number(box.blocks(i, x[i], g[i]));
      // An infinite slope into a bound, as of √x at 0, only says that the parameter stays there.
      if (held[i] && !Number.isFinite(g[i])) J.clear(i);
    }
    if (findNonFinite(J.norms) >= 0) return;
    if (!this.loss.isLinear || this.residuals.source.sparsity) this.noteCost(this.loss.cost(r));
    if (isNew || !this.loss.isLinear || !isSame(held, this.held)) this.load(r, held, this.outlierWeight);
    this.at.set(x);
    this.firstNorms ??= copyOf(J.norms);
    this.highestRank = Math.max(this.highestRank, this.normal.rank());
    // Rank deficiency may be an artefact of forward differences. With many parameters the check waits until the end,
    // or until f settles if J is sparse, since central differences then take few calls.
    const isCheap = J.n <= CHEAP_TO_MEASURE || (this.isSettling && !!this.residuals.source.sparsity);
    const isInDoubt = isCheap && this.normal.isDeficient();
    if (isInDoubt && differences?.isForward && this.improve(x, false)) this.moveTo(x);
  }

  /** Makes the next J at x better, if it can be. */
  improve(x: Float64Array, isFinal = true): boolean {
    if (!this.differences?.improve(x, isFinal)) return false;
    this.at[0] = Number.NaN;
    return true;
  }

  /** Tells a parameter that the model does not use from one that has been left on a plateau. */
  lookForPlateau(x: Float64Array): void {
    const zeroColumns = this.J.zeroColumns(this.box).filter((i) => this.box.side(i, x[i], 0) === 0);
    this.plateau = zeroColumns.length > 0 ? findPlateau(this, this.box, zeroColumns, x) : undefined;
  }

  /**
   * Makes H what the covariance needs: with the weights ψ(r) / r of the loss, and with every parameter that is on a
   * bound held.
   */
  finish(x: Float64Array): void {
    const held = zeros(x.length);
    for (let i = 0; i < x.length; i++) held[i] = Math.abs(this.box.side(i, x[i], 0));
    if (!this.loss.isLinear || !isSame(held, this.held)) this.load(this.residuals.final(x), held, 1);
  }

  /** Whether the free columns have rank m, which leaves no degree of freedom. */
  isSaturated(): boolean {
    const { J, held } = this;
    return J.m <= J.n && this.normal.rank() - J.countNonzero(held) >= J.m;
  }

  /** The norm of the residuals' errors near x. */
  noise(x: Float64Array): number {
    return Math.max(this.J.rounding(x, 0), this.differences?.noise ?? 0);
  }

  /**
   * Writes JᵀW·(found − r − J·d), where `found` holds the residuals at x + d. The second-order correction solves with
   * it.
   */
  gradientOfMismatch(x: Float64Array, d: Float64Array, found: Float64Array, out: Float64Array): void {
    const { J, spare, loss } = this;
    const r = this.residuals.keep(x);
    J.mismatch(r, d, found, spare);
    if (!loss.isLinear) for (let k = 0; k < J.m; k++) spare[k] *= loss.curvatureWeight(r[k], this.outlierWeight);
    J.multiplyTransposed(spare, out);
  }

  private noteCost(cost: number): void {
    this.isSettling = Math.abs(this.lastCost - cost) < SETTLING * cost;
    this.lastCost = cost;
  }

  private get outlierWeight(): number {
    return this.isSettling ? LAST_WEIGHT : WEIGHT_ON_THE_WAY;
  }

  private callJacobian(x: Float64Array): true {
    const { J, residuals, known } = this;
    this.known = undefined;
    const { weights } = residuals;
    if (known && weights && isSame(x, J.start)) J.adopt(known, weights);
    else residuals.callJacobian(x, J, this.box);
    return true;
  }

  private load(r: Float64Array, held: Float64Array, floor: number): void {
    const { loss, J, spare } = this;
    const { entries } = J;
    if (!loss.isLinear) {
      this.weighted ??= zeros(entries.length);
      for (let k = 0; k < J.m; k++) spare[k] = Math.sqrt(loss.curvatureWeight(r[k], floor));
      J.weigh(spare, this.weighted);
    }
    this.held.set(held);
    this.normal.load(this.weighted ?? entries, held);
  }
}
