// The roots of f(λ) = 1 + Σ wⱼ / (pⱼ − λ), for ascending poles p and positive weights w. One lies after each pole.
import type { Basis } from '../../../kernels/spectral/band.js';
import type { Poles, Roots, SecularSums } from '../../../kernels/spectral/secular.js';
import { zeros } from '../../../pool.js';

/** pⱼ − pₖ */
function gap({ values, halves }: Poles, j: number, k: number): number {
  return (values[j] - values[k]) * (halves[j] + halves[k]);
}

/** The rational model converges in about four steps. After this many, only bisection is trusted. */
const MOST_MODEL_STEPS = 30;
/** The extra steps are enough to bisect first the exponent of a number and then its mantissa. */
const MOST_STEPS = MOST_MODEL_STEPS + 70;
/** If a step keeps the sign of f and more than this fraction of its size, the other model is tried. */
const POOR_PROGRESS = 0.1;
/**
 * A step below this fraction of the offset is the last. No pole is nearer than the origin, so the relative error is
 * then about its square.
 */
const LAST_STEP = 1e-9;

class Equation {
  origin = 0;
  /** f, and the sum of the sizes of its terms. */
  private f = 0;
  private size = 0;
  /** What the poles up to `split`, and those after it, add to f′. */
  private leftSlope = 0;
  private rightSlope = 0;
  private split = 0;

  constructor(
    private readonly poles: Poles,
    private readonly weights: Float64Array,
    private readonly terms: SecularSums,
  ) {}

  /** The offset of root i from `origin`, which this sets. */
  solve(i: number): number {
    const { poles, weights } = this;
    const isLast = i === weights.length - 1;
    this.origin = i;
    if (weights.length === 1) return weights[0];
    this.split = isLast ? i - 1 : i;
    let far = isLast ? weights.reduce((sum, weight) => sum + weight) : gap(poles, i + 1, i) / 2;
    this.evaluate(far);
    if (this.f < 0 && !isLast) {
      this.origin = i + 1;
      far = -far;
    }
    let offset = far;
    // Nearer than this, the origin's term outweighs all those of the other sign.
    let near = ((far < 0 ? -1 : 1) * weights[this.origin]) / (2 * this.size);
    let isExactAtOrigin = true;
    for (let step = 0; step < MOST_STEPS && !this.isRoot(offset); step++) {
      const before = this.f;
      let next = step < MOST_MODEL_STEPS ? offset + this.correction(offset, isExactAtOrigin, isLast) : far;
      if (Math.abs(next - offset) < LAST_STEP * Math.abs(offset) && step < MOST_MODEL_STEPS) return next;
      if (!(next / near > 1 && next / far < 1)) next = near * Math.sqrt(far / near);
      if (next === offset) break;
      offset = next;
      this.evaluate(offset);
      if (this.f > 0 === offset > 0) far = offset;
      else near = offset;
      if (step > 0 && this.f / before > POOR_PROGRESS) isExactAtOrigin = !isExactAtOrigin;
    }
    return offset;
  }

  private evaluate(offset: number): void {
    this.terms.evaluate(this.origin, offset, this.split);
    const { sums } = this.terms;
    this.f = 1 + sums[0] + sums[2];
    this.size = 1 + Math.abs(sums[0]) + Math.abs(sums[2]);
    this.leftSlope = sums[1];
    this.rightSlope = sums[3];
  }

  /** Whether f is within its own rounding, and that of the offset. */
  private isRoot(offset: number): boolean {
    const slope = this.leftSlope + this.rightSlope;
    return Math.abs(this.f) <= Number.EPSILON * (2 * this.size + Math.abs(offset) * slope);
  }

  /**
   * The step to the root of a model with f's value and slope, made of a constant and the two nearest poles. Either the
   * origin keeps its true weight (the fixed-weight method), or each pole stands for all those on its side (the middle
   * way of Li, 1993).
   */
  private correction(offset: number, isExactAtOrigin: boolean, isLast: boolean): number {
    const { f, origin, split } = this;
    const isLeft = origin === split;
    const slope = this.leftSlope + this.rightSlope;
    const ofSide = isLeft ? this.leftSlope : this.rightSlope;
    const ofOrigin = isExactAtOrigin ? this.weights[origin] / offset / offset : ofSide;
    const toOther = gap(this.poles, isLeft ? split + 1 : split, origin) - offset;
    // The step η solves a·η² − b·η + c = 0.
    const a = f + offset * ofOrigin - toOther * (slope - ofOrigin);
    const b = (toOther - offset) * f + offset * toOther * slope;
    const c = -offset * toOther * f;
    const root = (isLast ? -1 : 1) * Math.sqrt(Math.abs(b * b - 4 * a * c));
    return b * root > 0 ? (2 * c) / (b + root) : (b - root) / (2 * a);
  }
}

/** The roots, and the weights for which they are exact. */
export function solveSecular(
  basis: Basis,
  poles: Poles,
  weights: Float64Array,
): { roots: Roots; weights: Float64Array } {
  const count = weights.length;
  const terms = basis.secular(poles, weights);
  const equation = new Equation(poles, weights, terms);
  const roots = { values: zeros(count), halves: zeros(count), offsets: zeros(count) };
  for (let i = 0; i < count; i++) {
    roots.offsets[i] = equation.solve(i);
    roots.values[i] = poles.values[equation.origin];
    roots.halves[i] = poles.halves[equation.origin];
  }
  return { roots, weights: terms.exactWeights(roots) };
}
