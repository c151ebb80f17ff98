// Solves a definite system with factors in float32, refined in float64 (Langou and others, 2006).
// It gives an answer as good as that of factors in float64, or none: the caller then makes those.
import type { Float32Factors, Workspace } from '../../kernels/backend.js';
import { copyOf, zeros } from '../../pool.js';
import { addScaled, norm, scatter } from '../../vectors.js';

/** With a unit diagonal, the factors are those of a matrix within about n times this of A. */
export const SINGLE_ROUNDOFF = 2 ** -24;

/** The kernels flush to zero the entries below this fraction of `SINGLE_ROUNDOFF`. */
const FLUSHED_SHARE = 2 ** -16;

/** A random vector's component along a given direction is below this with about this probability. */
const UNLIKELY_PART = 1e-8;

/**
 * Refinement has converged once a correction is this fraction of x. The residual that it leaves is 2⁻²⁴ of that, or a
 * quarter of float64's unit roundoff.
 */
const SETTLED_SHARE = 2 ** -31;

/** The rounding error of a residual, relative to the sum of its terms' magnitudes. */
const RESIDUAL_ROUNDING = 4 * Number.EPSILON;

/**
 * Each step of the test for definiteness must shrink its residual at least this much, so that a stall can be told from
 * progress.
 */
const SLOWEST_RATE = 1 / 8;

/** The test for definiteness, and each solve, must gain about this many bits. */
const BITS_TO_GAIN = 32;

/** A trial on this fraction of the rows costs about 1%, and most often shows a matrix that is too ill-conditioned. */
const TRIAL_SHARE = 1 / 8;

/**
 * About how many refinement steps cost the time that factoring in float32 saves, at order n. Factoring in float64 takes
 * twice that time.
 */
export function stepsSaved(n: number): number {
  return n / 40;
}

/** Entry (i, j) of the matrix in a workspace, on either side of the diagonal. */
export function symmetricEntry(workspace: Workspace, i: number, j: number): number {
  return i < j ? workspace.entry(j, i) : workspace.entry(i, j);
}

/** Iterative refinement with float32 factors. It is valid as long as its workspace, and until that is factored. */
export class Refiner {
  /** The refinement steps so far, each a solve and a product. */
  steps = 0;
  private readonly inverseScale: Float64Array;
  private readonly residual: Float64Array;
  private readonly correction: Float64Array;

  /**
   * Undefined unless the matrix of order n in the workspace is positive definite, and so well-conditioned that this
   * many solves are quicker than factors in float64.
   */
  static of(workspace: Workspace, n: number, solves: number): Refiner | undefined {
    const bitsPerStep = Math.ceil(((solves + 1) * BITS_TO_GAIN) / (2 * stepsSaved(n)));
    const slowest = Math.min(SLOWEST_RATE, 2 ** -bitsPerStep);
    const ofOrder = (order: number): Refiner | undefined => {
      const factors = workspace.factorInFloat32(order);
      const refiner = factors && new Refiner(workspace, factors);
      return refiner?.provesDefinite(slowest) ? refiner : undefined;
    };
    return ofOrder(8 * Math.ceil((TRIAL_SHARE * n) / 8)) && ofOrder(n);
  }

  private constructor(
    private readonly workspace: Workspace,
    private readonly factors: Float32Factors,
  ) {
    const { scale } = factors;
    this.inverseScale = zeros(scale.length);
    for (let i = 0; i < scale.length; i++) this.inverseScale[i] = 1 / scale[i];
    this.residual = zeros(scale.length);
    this.correction = zeros(scale.length);
  }

  /** Replaces b by A⁻¹·b. Returns false, with b as it was, if some entry does not converge. */
  solve(b: Float64Array): boolean {
    const { factors, residual, correction, inverseScale } = this;
    const x = copyOf(b);
    factors.solve(x, x);
    for (let last = Infinity; ; ) {
      this.steps++;
      factors.residual(b, x, residual);
      factors.solve(residual, correction);
      addScaled(x, x, 1, correction);
      const size = norm(correction, inverseScale);
      const hasStalled = !(size < last / 2);
      if ((hasStalled || size <= SETTLED_SHARE * norm(x, inverseScale)) && this.isSettled(b, x, size)) break;
      if (hasStalled) return false;
      last = size;
    }
    b.set(x);
    return true;
  }

  /**
   * Positive pivots in float32 do not prove A definite, and b may have no component along the direction at fault. So
   * this refines a pseudo-random vector, which has one along every direction. If the factors are those of A + E and A
   * is not definite, no step shrinks that component of the residual, and each correction is at least that component
   * divided by ‖E‖.
   */
  private provesDefinite(slowestRate: number): boolean {
    const { factors, residual, correction, inverseScale } = this;
    const n = residual.length;
    for (let i = 0; i < n; i++) residual[i] = scatter(i) * inverseScale[i];
    for (let last = Infinity; ; this.steps++) {
      const size = norm(residual, factors.scale);
      if (!(size <= slowestRate * last)) return false;
      factors.solve(residual, correction);
      if (n * SINGLE_ROUNDOFF * norm(correction, inverseScale) <= UNLIKELY_PART) return true;
      factors.residual(residual, correction, residual);
      last = size;
    }
  }

  /**
   * A componentwise test of convergence, so that small entries of x are as accurate as float64 would make them. The
   * entries that were flushed to zero can carry a fraction of the whole correction, whose norm is `size`, into any row.
   */
  private isSettled(b: Float64Array, x: Float64Array, size: number): boolean {
    const { correction, inverseScale } = this;
    const { scale } = this.factors;
    for (let i = 0; i < x.length; i++) {
      const ownTerms = Math.abs(x[i]) * inverseScale[i] + Math.abs(b[i]) * scale[i];
      if (!(ownTerms < Infinity)) return false;
      const change = Math.abs(correction[i]) * inverseScale[i] + FLUSHED_SHARE * size;
      if (!(change <= SETTLED_SHARE * ownTerms || this.isRounding(i, b, x))) return false;
    }
    return true;
  }

  /**
   * Whether row i of the residual is only rounding. An entry that cancellation has made small cannot converge further.
   */
  private isRounding(i: number, b: Float64Array, x: Float64Array): boolean {
    const needed = Math.abs(this.residual[i]) / RESIDUAL_ROUNDING;
    let terms = Math.abs(b[i]);
    for (let j = 0; j < x.length && terms < needed; j++) terms += Math.abs(symmetricEntry(this.workspace, i, j) * x[j]);
    return terms >= needed;
  }
}
