import { readChoice, readPositive } from '../input/options.js';
import type { FitOptions, LossName } from '../types/fit.js';

/** A loss ρ(z) of z = (r / scale)², as SciPy defines them. */
interface Shape {
  value(z: number): number;
  /** ρ′ */
  slope(z: number): number;
  /** ρ′ + 2z·ρ″: the second derivative of the cost with respect to r. */
  curvature(z: number): number;
}

const SHAPES: Record<Exclude<LossName, 'linear'>, Shape> = {
  huber: {
    value: (z) => (z <= 1 ? z : 2 * Math.sqrt(z) - 1),
    slope: (z) => (z <= 1 ? 1 : 1 / Math.sqrt(z)),
    curvature: (z) => (z <= 1 ? 1 : 0),
  },
  'soft-l1': {
    // 2·(√(1 + z) − 1), without the cancellation
    value: (z) => (2 * z) / (Math.sqrt(1 + z) + 1),
    slope: (z) => 1 / Math.sqrt(1 + z),
    curvature: (z) => (1 + z) ** -1.5,
  },
  cauchy: {
    value: (z) => Math.log1p(z),
    slope: (z) => 1 / (1 + z),
    curvature: (z) => (1 - z) / (1 + z) ** 2,
  },
};

/** This many terms are summed directly between Kahan corrections, which are slow since each depends on the last. */
const PLAIN_TERMS = 4;

/** The cost ½·Σ scale²·ρ((rᵢ / scale)²), and the weight of each residual in its derivatives. */
export class Loss {
  readonly isLinear: boolean;
  private readonly name: LossName;
  private readonly shape: Shape | null;
  readonly scale: number;
  /** Whether an outlier's influence falls to 0 as it grows, which creates local minima. */
  readonly isRedescending: boolean;

  constructor({ loss, lossScale = 1 }: Pick<FitOptions, 'loss' | 'lossScale'>) {
    const name = readChoice(loss, 'loss', ['linear', 'huber', 'soft-l1', 'cauchy']) ?? 'linear';
    this.name = name;
    this.shape = name === 'linear' ? null : SHAPES[name];
    this.isRedescending = name === 'cauchy';
    this.isLinear = this.shape === null;
    this.scale = readPositive(lossScale, 'lossScale');
  }

  /** The same loss, with at least this scale. */
  noNarrowerThan(scale: number): Loss {
    return new Loss({ loss: this.name, lossScale: Math.max(this.scale, scale) });
  }

  cost(residuals: Float64Array): number {
    const { shape, scale } = this;
    // Compensated, so that the noise of the cost does not grow with the number of points.
    let sum = 0;
    let lost = 0;
    for (let k = 0; k < residuals.length; ) {
      let term = -lost;
      for (const end = Math.min(k + PLAIN_TERMS, residuals.length); k < end; k++) {
        const r = residuals[k];
        term += shape ? scale * scale * shape.value((r / scale) ** 2) : r * r;
      }
      const next = sum + term;
      lost = next - sum - term;
      sum = next;
    }
    return sum / 2;
  }

  /** The cost's derivative with respect to each residual. */
  slopes(residuals: Float64Array): Float64Array {
    const { shape, scale } = this;
    return shape ? residuals.map((r) => r * shape.slope((r / scale) ** 2)) : residuals;
  }

  /** The weight ρ′ + 2z·ρ″ of r in JᵀWJ. It is at least floor·ρ′, so that JᵀWJ stays positive semidefinite. */
  curvatureWeight(r: number, floor: number): number {
    const z = (r / this.scale) ** 2;
    return this.shape ? Math.max(this.shape.curvature(z), floor * this.shape.slope(z)) : 1;
  }
}
