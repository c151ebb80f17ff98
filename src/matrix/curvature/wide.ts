import { smallestEigenvalue } from '../../linalg/symmetric/conditioning.js';
import { mapOf, zeros } from '../../pool.js';
import { isSame, maxAbs, TINY } from '../../vectors.js';
import type { RowSpace } from '../row-space.js';
import type { Curvature } from './curvature.js';

/** Woodbury's formula loses about log₁₀ ‖K‖ digits, so it is used only while K's diagonal is below this. */
const MOST_CANCELLATION = 1e8;

/**
 * H = JᵀJ for a J with fewer rows than columns, solved through the smaller K = J·W²·Jᵀ. Without a shift, that gives the
 * solution for which ‖W⁻¹·d‖ is least. Where the free columns leave K singular, another form of H takes over.
 */
export class WideCurvature implements Curvature {
  readonly precision = Number.EPSILON ** 2;
  /** For the owner to fill. */
  readonly diagonal: Float64Array;
  /** For the owner to set: with a unit diagonal, K is singular if it has an eigenvalue below this. */
  level = 0;
  /** How many rows the free variables of the last `factor` can change, or undefined if those rows are dependent. */
  rank: number | undefined;
  /** The diagonal of W, with 0 for a held variable. */
  private weights: Float64Array | undefined;
  private K: Curvature | undefined;
  private isShifted = false;
  private readonly image: Float64Array;
  private readonly spare: Float64Array;

  constructor(
    private readonly J: RowSpace,
    /** The weight of each variable in the length of a solution. */
    private readonly metric: Float64Array,
    private readonly fallback: () => Curvature,
  ) {
    this.diagonal = zeros(metric.length);
    this.spare = zeros(metric.length);
    this.image = zeros(J.rows);
  }

  /** For when J has changed. */
  forget(): void {
    this.weights = undefined;
  }

  multiply(x: Float64Array, out: Float64Array): void {
    this.J.apply(x, this.image);
    this.J.applyTransposed(this.image, out);
  }

  factor(held: Float64Array, added: Float64Array): number {
    return this.factorRows(held, added) ? -1 : this.fallback().factor(held, added);
  }

  /** Returns whether K is nonsingular. With a shift, W² = diag(added)⁻¹, and K has the identity added. */
  factorRows(held: Float64Array, added: Float64Array): boolean {
    const { diagonal, metric } = this;
    const isFree = (i: number): boolean => held[i] === 0 && diagonal[i] > 0;
    const isShifted = diagonal.some((entry, i) => isFree(i) && added[i] > Number.EPSILON * entry);
    const weights = mapOf(metric, (weight, i) =>
      isFree(i) ? 1 / (isShifted ? Math.sqrt(added[i]) + TINY : weight) : 0,
    );
    const isKnown = !!this.weights && isShifted === this.isShifted && isSame(weights, this.weights);
    if (isKnown && this.rank === undefined) return false;

    const K = (isKnown && this.K) || this.J.gram(weights);
    [this.K, this.weights, this.isShifted] = [K, weights, isShifted];
    const idle = mapOf(K.diagonal, (entry) => Number(entry === 0));
    const isFactored = K.factor(idle, zeros(idle.length).fill(Number(isShifted))) < 0;
    if (isFactored && isKnown) return true;
    const sizes = mapOf(K.diagonal, (entry) => entry && Math.sqrt(entry + Number(isShifted)));
    const isNonsingular = isFactored && smallestEigenvalue({ solve: (y) => K.solve(y, 1, y) }, sizes) > this.level;
    this.rank = isNonsingular ? idle.reduce((count, isIdle) => count + 1 - isIdle, 0) : undefined;
    return isNonsingular;
  }

  solve(b: Float64Array, factor: number, out: Float64Array): void {
    const { J, K, weights, image, spare } = this;
    if (this.rank === undefined || !K || !weights) {
      this.fallback().solve(b, factor, out);
      return;
    }
    for (let i = 0; i < spare.length; i++) spare[i] = weights[i] && weights[i] * b[i] * weights[i];
    J.apply(spare, image);
    K.solve(image, 1, image);
    // For b = Jᵀ·r and no shift, that solve gave r, and a second gives K⁻¹·r. A negligible shift is treated as none.
    const isWoodbury = this.isShifted && maxAbs(K.diagonal) < MOST_CANCELLATION;
    if (!isWoodbury) K.solve(image, 1, image);
    J.applyTransposed(image, spare);
    for (let i = 0; i < spare.length; i++)
      out[i] = weights[i] && factor * weights[i] * (isWoodbury ? b[i] - spare[i] : spare[i]) * weights[i];
  }
}
