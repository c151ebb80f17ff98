// Solves a definite system with factors in float32, refined in float64 (Langou and others, 2006).
// It gives an answer as good as that of factors in float64, or none: the caller then makes those.
import type { Float32Factors, Workspace } from '../../kernels/backend.js';
import { copyOf, zeros } from '../../pool.js';
import { addScaled, norm, scatter } from '../../vectors.js';

/** With a unit diagonal, the factors are those of a matrix within about n times this of A. */
export const SINGLE_ROUNDOFF = 2 ** -24;

/** The kernels drop entries below this share of that rounding. */
const FLUSHED_SHARE = 2 ** -16;

/** The probe's part along a given direction is below this with a chance of about as much. */
const UNLIKELY_PART = 1e-8;

/** A correction leaves a residual of float32's rounding of itself. At this share of x, that is a quarter of float64's. */
const SETTLED_SHARE = 2 ** -31;

/** The rounding of a residual, beside the magnitudes of its terms. */
const RESIDUAL_ROUNDING = 4 * Number.EPSILON;

/** Each step of the probe must shrink its residual at least this much, so that a stall can be told from progress. */
const SLOWEST_RATE = 1 / 8;

/** The probe, and each solve, must gain about this many bits. */
const BITS_TO_GAIN = 32;

/** A trial on this share of the rows costs about 1%, and most often shows a matrix that is too ill-conditioned. */
const TRIAL_SHARE = 1 / 8;

/** About how many steps take as long as float32 saves, at order n. Factoring in float64 takes twice that. */
export function stepsSaved(n: number): number {
  return n / 40;
}

/** Entry (i, j) of the matrix in a workspace, on either side of the diagonal. */
export function symmetricEntry(workspace: Workspace, i: number, j: number): number {
  return i < j ? workspace.entry(j, i) : workspace.entry(i, j);
}

/** It is valid as long as its workspace, and until that is factored. */
export class Refiner {
  /** How many it has taken, each a solve and a product. */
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

  /** Replaces b by A⁻¹·b. Returns false, with b as it was, if some entry does not settle. */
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
   * Positive pivots in float32 prove little, and b may have no part along the direction that is at fault. So this
   * refines a probe that has a part along every one. If the factors are those of A + E and A is not definite, no step
   * shrinks that part of the residual, and each correction is at least that part over ‖E‖.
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
   * Each row is judged beside its own terms, so that small entries of x are as accurate as float64 would make them.
   * What was dropped from the factors can carry a share of the whole correction, which has this size, into any row.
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

  /** Whether row i of the residual is only rounding. An entry that cancellation has made small settles no further. */
  private isRounding(i: number, b: Float64Array, x: Float64Array): boolean {
    const needed = Math.abs(this.residual[i]) / RESIDUAL_ROUNDING;
    let terms = Math.abs(b[i]);
    for (let j = 0; j < x.length && terms < needed; j++) terms += Math.abs(symmetricEntry(this.workspace, i, j) * x[j]);
    return terms >= needed;
  }
}
