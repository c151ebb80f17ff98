import { zeros } from '../../pool.js';
import { dot } from '../../vectors.js';
import type { Box } from '../box.js';
import type { Residuals } from '../residuals.js';
import { CentralDifferences } from './central.js';
import { STRAIGHT } from './central-column.js';
import { ForwardDifferences } from './forward.js';
import type { Jacobian } from './jacobian.js';
import type { Sweep } from './sweep.js';

/** Without noise, J predicts a small move to a few rounding errors. A mismatch of this many is a sign of noise. */
const NOISY = 1e3;

/** Computes J by finite differences: forward while those suffice, then central. */
export class JacobianDifferences {
  isForward = true;
  private readonly forward: ForwardDifferences;
  private central: CentralDifferences | undefined;
  /** Where J was last filled. */
  private readonly filledAt: Float64Array;
  /** The norm of the residuals at `filledAt`, and at the point where J was last improved. */
  private residualNorm = 0;
  private improvedAtNorm = 0;
  private isFirst = true;
  private isChecked = false;
  /** Whether the last check of J found no mismatch beyond rounding error. */
  private isNoiseFree = false;
  /** Set once the convergence test has asked for central differences, which are then kept. */
  private isFinal = false;

  constructor(
    private readonly J: Jacobian,
    private readonly box: Box,
    residuals: Residuals,
    private readonly sweep: Sweep,
  ) {
    this.forward = new ForwardDifferences(J, box, residuals, sweep);
    this.filledAt = zeros(J.n).fill(Number.NaN);
  }

  /** The norm of the residuals' noise if it has been measured, and else 0. */
  get noise(): number {
    return this.isForward ? 0 : (this.central?.noise ?? 0);
  }

  /** The step that a search has found for a central difference, if there has been one. */
  centralStep(i: number): number | undefined {
    return this.central?.stepOf(i);
  }

  /** Brings J to x, where the residuals are r. Returns false if J could stay as it was. */
  fill(x: Float64Array, r: Float64Array): boolean {
    const { filledAt, J } = this;
    if (this.isCurrent(x)) return false;
    filledAt[0] = Number.NaN;
    const residualNorm = Math.sqrt(dot(r, r));
    this.residualNorm = residualNorm;
    if (this.isForward) this.forward.fill(x, r, residualNorm, Math.max(this.central?.noiseRatio ?? 0, 1));
    // A first J that is all noise would distort the trust region permanently. Central differences measure that noise.
    if (this.isFirst && this.forward.mismatch(x, r) > NOISY * J.rounding(x, residualNorm)) this.isForward = false;
    this.isFirst = false;
    if (!this.isForward) {
      this.central ??= new CentralDifferences(J, this.sweep);
      this.central.fill(x, r, residualNorm, this.isNoiseFree);
    }
    filledAt.set(x);
    this.isChecked = this.isNoiseFree = false;
    return true;
  }

  /**
   * Measures the errors of the forward differences, which until then are estimates. Returns false if a column is zero,
   * since its error cannot be measured.
   */
  check(x: Float64Array, r: Float64Array): boolean {
    if (this.J.zeroColumns(this.box).length > 0) return false;
    if (!this.isChecked)
      this.isNoiseFree = this.forward.check(x, r) <= STRAIGHT * this.J.rounding(x, this.residualNorm);
    this.isChecked = true;
    return true;
  }

  /**
   * Makes the next J at x more accurate, by central differences or by new steps for zero columns. Returns whether it
   * can.
   */
  improve(x: Float64Array, isFinal: boolean): boolean {
    const zeroColumns = this.J.zeroColumns(this.box);
    this.isFinal ||= isFinal;
    // A change within the errors does not count, or new searches and useless steps could trigger each other for ever.
    const errors = Math.max(this.J.rounding(x, this.residualNorm), this.noise);
    const hasMoved = Math.abs(this.residualNorm - this.improvedAtNorm) > errors;
    if (!this.isForward && !(zeroColumns.length > 0 && hasMoved)) return false;
    this.isForward = false;
    for (const i of zeroColumns) this.central?.forget(i);
    this.improvedAtNorm = this.residualNorm;
    this.filledAt[0] = Number.NaN;
    return true;
  }

  /** Goes back to forward differences, unless the run is ending. */
  relax(): void {
    if (this.isForward || this.isFinal) return;
    this.isForward = true;
    this.filledAt[0] = Number.NaN;
  }

  /** A forward-difference J stays valid while x moves by less than the difference steps. */
  private isCurrent(x: Float64Array): boolean {
    for (let i = 0; i < x.length; i++) {
      if (!(Math.abs(x[i] - this.filledAt[i]) <= (this.isForward ? this.forward.steps[i] : 0))) return false;
    }
    return true;
  }
}
