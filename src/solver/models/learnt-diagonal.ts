import type { VectorStore } from '../../kernels/vectors/store.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import { sampleIndex } from '../../vectors.js';
import { guessDiagonal } from './first-guess.js';

/** The weight that a step keeps with each newer one: about ten steps count, since the Hessian changes. */
const STEP_FADING = 0.9;
/**
 * Entries within this factor of their mean are treated as equal. Uneven ones would split the clusters of eigenvalues
 * that make L-BFGS converge fast.
 */
const SAME_SCALE = 10;
/** The mean is over about this many variables: it only has to be right to a factor of two. */
const MEAN_SAMPLE = 128;
/** Logarithms are slow, so factors are multiplied up until their product is this far from 1. */
const LARGEST_PRODUCT = 1e200;

/**
 * The scale of each variable's curvature, as √(Σ yᵢ² / Σ sᵢ²) over recent steps s and changes y of the gradient.
 * For a diagonal Hessian that is right after a few steps, whatever n is.
 */
export class LearntDiagonal {
  private readonly yy: Float64Array;
  private readonly ss: Float64Array;
  private mean = 0;

  /** Writes to D, a vector of the store, and takes two more. */
  constructor(
    private readonly store: VectorStore,
    private readonly D: Float64Array,
  ) {
    this.yy = store.take();
    this.ss = store.take();
  }

  /** Initialises D with `guessDiagonal`. */
  begin(problem: Problem, point: Point): void {
    guessDiagonal(problem, point, this.D);
    this.mean = 0;
  }

  /** Updates D for a pair with s·y = sy > 0, shrinks it towards its mean, and scales it so that yᵀD⁻¹y = s·y. */
  learn(s: Float64Array, y: Float64Array, sy: number): void {
    const { store, D, yy, ss } = this;
    if (this.mean === 0) this.countGuess(y, sy);
    const mean = this.findMean(s, y, 1 / sy);
    const sum = store.learnDiagonal(D, yy, ss, s, y, { fading: STEP_FADING, weight: 1 / sy, mean, spread: SAME_SCALE });
    if (sum > 0 && sum / sy < Infinity) store.scale(D, sum / sy);
  }

  /** The guess, scaled to fit the first pair, counts as one step. */
  private countGuess(y: Float64Array, sy: number): void {
    const { D, yy, ss } = this;
    let sum = 0;
    for (let i = 0; i < D.length; i++) sum += (y[i] / D[i]) * y[i];
    for (let i = 0; i < D.length; i++) {
      const entry = (sum / sy) * D[i];
      yy[i] = entry / D.length;
      ss[i] = 1 / (entry * D.length);
    }
    this.mean = D[0];
  }

  /** The geometric mean of the diagonal after this pair, over a sample of the variables with yᵢ ≠ 0. */
  private findMean(s: Float64Array, y: Float64Array, weight: number): number {
    const { yy, ss } = this;
    let [count, logarithm, product] = [0, 0, 1];
    for (let k = 0; k < s.length && count < MEAN_SAMPLE; k++) {
      const i = sampleIndex(k, s.length, MEAN_SAMPLE);
      if (y[i] === 0) continue;
      const square = (STEP_FADING * yy[i] + y[i] * weight * y[i]) / (STEP_FADING * ss[i] + s[i] * weight * s[i]);
      if (!(square > 0 && square < Infinity)) continue;
      count++;
      if (!(product * square < LARGEST_PRODUCT && product * square > 1 / LARGEST_PRODUCT)) {
        logarithm += Math.log(product);
        product = 1;
      }
      product *= square;
    }
    if (count > 0) this.mean = Math.exp((logarithm + Math.log(product)) / count / 2);
    return this.mean;
  }
}
