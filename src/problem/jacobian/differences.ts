import { zeros } from '../../pool.js';
import { dot } from '../../vectors.js';
import type { Box } from '../box.js';
import type { Residuals } from '../residuals.js';
import { CentralDifferences } from './central.js';
import { STRAIGHT } from './central-column.js';
import { ForwardDifferences } from './forward.js';
import type { Jacobian } from './jacobian.js';
import type { Sweep } from './sweep.js';

/** Forward differences of a clean model miss by a few roundings. A miss by this many is a sign of noise. */
const NOISY = 1e3;

/** Fills J by differences: forward while that will do, then central. */
export class JacobianDifferences {
  isForward = true;
  private readonly forward: ForwardDifferences;
  private central: CentralDifferences | undefined;
  /** Where J was last filled. */
  private readonly filledAt: Float64Array;
  /** The length of the residuals there, and where J was last improved. */
  private residualNorm = 0;
  private improvedAtNorm = 0;
  private isFirst = true;
  private isChecked = false;
  /** Whether rounding explains what a check of the last J showed. */
  private isQuiet = false;
  /** Central differences that the end of a run has asked for stay. */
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

  /** The length of the residuals' errors, if it has been measured, or else 0. */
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
    if (this.isForward) this.forward.fill(x, r, residualNorm, Math.max(this.central?.loudness ?? 0, 1));
    // A first J that is all noise would spoil the region for good. Central differences measure that noise.
    if (this.isFirst && this.forward.mismatch(x, r) > NOISY * J.rounding(x, residualNorm)) this.isForward = false;
    this.isFirst = false;
    if (!this.isForward) {
      this.central ??= new CentralDifferences(J, this.sweep);
      this.central.fill(x, r, residualNorm, this.isQuiet);
    }
    filledAt.set(x);
    this.isChecked = this.isQuiet = false;
    return true;
  }

  /**
   * Measures the errors of forward differences, which until then are only expected. Returns false if a column is zero,
   * and so has none.
   */
  check(x: Float64Array, r: Float64Array): boolean {
    if (this.J.idle(this.box).length > 0) return false;
    if (!this.isChecked) this.isQuiet = this.forward.check(x, r) <= STRAIGHT * this.J.rounding(x, this.residualNorm);
    this.isChecked = true;
    return true;
  }

  /**
   * Whether the next J at x can be better than the last: by central differences, or by another search for an effect.
   */
  improve(x: Float64Array, isFinal: boolean): boolean {
    const idle = this.J.idle(this.box);
    this.isFinal ||= isFinal;
    // Steps that only shuffle the errors could otherwise each earn another search, and that another step.
    const errors = Math.max(this.J.rounding(x, this.residualNorm), this.noise);
    const hasMoved = Math.abs(this.residualNorm - this.improvedAtNorm) > errors;
    if (!this.isForward && !(idle.length > 0 && hasMoved)) return false;
    this.isForward = false;
    for (const i of idle) this.central?.forget(i);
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

  /** Within its steps, a forward difference is as good for one point as for another. */
  private isCurrent(x: Float64Array): boolean {
    for (let i = 0; i < x.length; i++) {
      if (!(Math.abs(x[i] - this.filledAt[i]) <= (this.isForward ? this.forward.steps[i] : 0))) return false;
    }
    return true;
  }
}
