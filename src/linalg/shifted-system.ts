import type { Backend, Factors, HeldMatrix } from '../backend/backend.js';
import { checkSymmetric } from '../input/symmetry.js';
import { zeros } from '../pool.js';
import { isSafelyDefinite } from './conditioning.js';
import { dot, norm, scaleInto } from './vectors.js';

/**
 * (H + μS²)·d = b on a set of free variables, for one H and many shifts μ and sets.
 * The factors do not survive a user's callback, so `factor` and what uses it must not straddle one.
 */
export class ShiftedSystem {
  /** The diagonal of S, for the owner to fill. */
  readonly scale: Float64Array;
  H: Float64Array;
  factorizations = 0;
  private readonly held: HeldMatrix;
  private readonly free: number[] = [];
  private count = 0;
  private factors: Factors | undefined;
  private factoredRows = 0;
  private readonly compact: Float64Array;
  private readonly spare: Float64Array;

  constructor(
    backend: Backend,
    readonly n: number,
  ) {
    this.held = backend.hold(n);
    this.scale = zeros(n);
    this.compact = zeros(n);
    this.spare = zeros(n);
    this.H = this.spare;
    for (let i = 0; i < n; i++) this.scale[i] = 1;
    this.freeAll();
  }

  /** Takes H, which must stay unchanged until the next load. Returns what `HeldMatrix.load` does. */
  load(H: Float64Array): number {
    this.H = H;
    return this.held.load(H);
  }

  loadChecked(H: Float64Array, name: string): void {
    checkSymmetric(H, this.n, name, this.load(H));
  }

  diagonal(i: number): number {
    return this.H[i * this.n + i];
  }

  addedToDiagonal(i: number, shift: number, ridge: number): number {
    return shift * this.scale[i] * this.scale[i] + ridge * Math.abs(this.diagonal(i));
  }

  freeAll(): void {
    for (this.count = 0; this.count < this.n; this.count++) this.free[this.count] = this.count;
  }

  /** The largest of `measure` over the free variables, or 0. */
  maxOverFree(measure: (i: number) => number): number {
    let largest = 0;
    for (let k = 0; k < this.count; k++) largest = Math.max(largest, measure(this.free[k]));
    return largest;
  }

  /** Frees the variables whose entry is 0, and only those. */
  freeWhereZero(fixed: Float64Array): void {
    this.count = 0;
    for (let i = 0; i < this.n; i++) if (fixed[i] === 0) this.free[this.count++] = i;
  }

  multiply(x: Float64Array, out: Float64Array): void {
    this.held.multiply(x, out);
  }

  /** d·H·d */
  curvature(d: Float64Array): number {
    this.held.multiply(d, this.spare);
    return dot(d, this.spare);
  }

  /** The fall of the model g·d + ½ d·H·d. */
  modelDecrease(g: Float64Array, d: Float64Array): number {
    return -dot(g, d) - this.curvature(d) / 2;
  }

  /** Whether the free block of H + shift·S² + ridge·|diag H| has only positive pivots. */
  factor(shift: number, ridge = 0): boolean {
    const { free, count, compact } = this;
    for (let k = 0; k < count; k++) compact[k] = this.addedToDiagonal(free[k], shift, ridge);
    const workspace = this.held.gather(free, count, compact);
    this.factors = workspace;
    this.factoredRows = workspace.factorDefinite();
    if (count > 0) this.factorizations++;
    return this.factoredRows === count;
  }

  /** After `factor(shift)` has succeeded: whether that was more than the luck of rounding. */
  isSafelyDefinite(shift: number): boolean {
    const { free, count, compact } = this;
    for (let k = 0; k < count; k++) compact[k] = this.diagonal(free[k]) + this.addedToDiagonal(free[k], shift, 0);
    return isSafelyDefinite(this.factors as Factors, count, compact, 1);
  }

  /** out = factor·(H + μS²)⁻¹·b on the factored variables, and 0 elsewhere. `out` may be b. */
  solve(b: Float64Array, factor: number, out: Float64Array): void {
    const { free, factoredRows, compact } = this;
    for (let k = 0; k < factoredRows; k++) compact[k] = factor * b[free[k]];
    (this.factors as Factors).solve(compact);
    for (let i = 0, k = 0; i < this.n; i++) out[i] = k < factoredRows && free[k] === i ? compact[k++] : 0;
  }

  /**
   * After `factor` has failed: writes the z with ‖S·z‖ = 1 along which the bad pivot is the
   * curvature of the shifted matrix. Returns z·H·z, so no shift below its negative can succeed.
   */
  failedDirection(z: Float64Array): number {
    const failed = this.free[this.factoredRows];
    for (let i = 0; i < this.n; i++) z[i] = this.H[failed * this.n + i];
    this.solve(z, -1, z);
    z[failed] = 1;
    scaleInto(z, 1 / this.length(z), z);
    return this.curvature(z);
  }

  /** One step of inverse iteration: turns z towards the direction of least curvature, with ‖S·z‖ = 1. */
  sharpen(z: Float64Array): void {
    for (let i = 0; i < this.n; i++) z[i] = z[i] * this.scale[i] * this.scale[i];
    this.solve(z, 1, z);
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
    this.solve(spare, 1, spare);
    let slope = 0;
    for (let i = 0; i < n; i++) slope += spare[i] * ((d[i] * scale[i]) / length) * scale[i];
    return shift + (length - radius) / radius / slope;
  }
}
