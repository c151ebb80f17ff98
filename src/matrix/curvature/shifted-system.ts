import { zeros } from '../../pool.js';
import { addScaled, dot, maxAbs, norm, scaleInto } from '../../vectors.js';
import type { Curvature } from './curvature.js';

/** (H + μS²)·d = b on a set of free variables, for many shifts μ and sets, and any form of H. */
export class ShiftedSystem {
  /** The diagonal of S, for the owner to fill. */
  readonly scale: Float64Array;
  /** 0 for each free variable, for the owner to fill. */
  readonly held: Float64Array;
  /** What the last `factor` added to the diagonal. */
  readonly added: Float64Array;
  isShifted = false;
  private failed = -1;
  private readonly spare: Float64Array;

  constructor(
    public H: Curvature,
    readonly n: number,
    /** Systems may share one. */
    readonly tally = { factorizations: 0 },
  ) {
    this.scale = zeros(n).fill(1);
    this.held = zeros(n);
    this.added = zeros(n);
    this.spare = zeros(n);
  }

  /** S = 1 / axes */
  setAxes(axes: Float64Array): void {
    for (let i = 0; i < this.n; i++) this.scale[i] = 1 / axes[i];
  }

  /** d·H·d */
  curvature(d: Float64Array): number {
    this.H.multiply(d, this.spare);
    return dot(d, this.spare);
  }

  /** The fall of the model g·d + ½ d·H·d. */
  modelDecrease(g: Float64Array, d: Float64Array): number {
    return -dot(g, d) - this.curvature(d) / 2;
  }

  /** Whether the free block of H + shift·S² + ridge·|diag H| has only positive pivots. */
  factor(shift: number, ridge = 0): boolean {
    const { held, added, scale, n } = this;
    const { diagonal } = this.H;
    const wasShifted = this.isShifted;
    let hasFree = false;
    for (let i = 0; i < n && !hasFree; i++) hasFree = held[i] === 0;
    this.isShifted = shift !== 0 || ridge !== 0;
    if (this.isShifted)
      for (let i = 0; i < n; i++) added[i] = shift * scale[i] * scale[i] + ridge * Math.abs(diagonal[i]);
    else if (wasShifted) added.fill(0);
    this.failed = this.H.factor(held, added);
    if (hasFree) this.tally.factorizations++;
    return this.failed < 0;
  }

  /**
   * After `factor` has succeeded: completes d, which holds the moves of the held variables and 0 for the
   * free ones, so that it minimises the shifted model with gradient g. Writes H·d too.
   */
  minimizeOnFace(g: Float64Array, d: Float64Array, Hd: Float64Array): void {
    const { H } = this;
    const isMoved = maxAbs(d) > 0;
    if (isMoved) {
      H.multiply(d, Hd);
      addScaled(Hd, Hd, 1, g);
    }
    H.solve(isMoved ? Hd : g, -1, Hd);
    addScaled(d, d, 1, Hd);
    H.multiply(d, Hd);
  }

  /**
   * After `factor` has failed: writes the z with ‖S·z‖ = 1 along which the bad pivot is the
   * curvature of the shifted matrix. Returns z·H·z, so no shift below its negative can succeed.
   */
  failedDirection(z: Float64Array): number {
    const { failed, spare } = this;
    spare.fill(0)[failed] = 1;
    this.H.multiply(spare, z);
    this.H.solve(z, -1, z);
    z[failed] = 1;
    scaleInto(z, 1 / this.length(z), z);
    return this.curvature(z);
  }

  /** One step of inverse iteration: turns z towards the direction of least curvature, with ‖S·z‖ = 1. */
  inverseIterate(z: Float64Array): void {
    for (let i = 0; i < this.n; i++) z[i] = z[i] * this.scale[i] * this.scale[i];
    this.H.solve(z, 1, z);
    scaleInto(z, 1 / this.length(z), z);
  }

  /** ‖S·d‖ */
  length(d: Float64Array): number {
    return norm(d, this.scale);
  }

  /** Newton's estimate, from the factors at `shift` and their solution d, of the shift that gives ‖S·d‖ = radius. */
  shiftForRadius(shift: number, d: Float64Array, radius: number): number {
    const { spare, scale, n } = this;
    const length = this.length(d);
    for (let i = 0; i < n; i++) spare[i] = ((d[i] * scale[i]) / length) * scale[i];
    this.H.solve(spare, 1, spare);
    let slope = 0;
    for (let i = 0; i < n; i++) slope += spare[i] * ((d[i] * scale[i]) / length) * scale[i];
    return shift + (length - radius) / radius / slope;
  }
}
