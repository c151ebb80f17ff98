import type { Curvature } from '../../matrix/curvature/curvature.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import type { Inverse } from './inverse.js';
import { ILL_CONDITIONED, type NormalMatrix, type StepMetric } from './normal-matrix.js';

/** A normal matrix that finds the rank of J from its columns. */
export abstract class ColumnNormal implements NormalMatrix {
  abstract readonly H: Curvature;
  dependent: number[] = [];
  nullVectors: Float64Array[] = [];
  leastPivot = 1;
  isLost = false;

  constructor(
    protected readonly J: Jacobian,
    protected readonly metric: StepMetric,
  ) {}

  abstract load(entries: Float64Array, held: Float64Array): void;

  abstract magnifiedError(held: Float64Array): number;

  abstract invert(held: Float64Array): Inverse;

  isDeficient(): boolean {
    return this.dependent.length > 0;
  }

  isWellConditioned(): boolean {
    return !this.isDeficient() && this.leastPivot >= ILL_CONDITIONED;
  }

  rank(): number {
    let rank = -this.dependent.length;
    for (let i = 0; i < this.J.n; i++) if (this.J.norms[i] > 0) rank++;
    return rank;
  }

  /** Clears the rank information, after H has been loaded with a new J. */
  protected renew(): void {
    this.metric.follow(this.H);
    this.dependent = [];
    this.nullVectors = [];
    this.leastPivot = 1;
    this.isLost = false;
  }

  /** The norm of a weighted column's error. */
  protected errorOf(i: number): number {
    const { errors, norms } = this.J;
    return norms[i] > 0 ? (errors[i] / norms[i]) * Math.sqrt(this.H.diagonal[i]) : 0;
  }
}
