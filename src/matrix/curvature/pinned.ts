import { mapOf, zeros } from '../../pool.js';
import { addScaled, dot, isSame, norm, orthonormalize, scaleInto } from '../../vectors.js';
import type { SparseGram } from '../sparse-solving.js';
import type { Curvature } from './curvature.js';

/** Each pinned variable costs a few solves for every factorization, so with more pins than this, none is restored. */
export const MOST_RESTORED = 64;
/**
 * Each round of refinement gains at least two digits, the margin by which the unpinned variables' curvature exceeds
 * rounding.
 */
const MOST_ROUNDS = 8;
/** After a failed factorization, the multiple of the diagonal that is added grows by this factor. */
const RIDGE_GROWTH = 100;

/**
 * H = JᵀJ for a sparse J whose columns may be dependent, or nearly so. Fixing a few variables at 0 ("pinning" them)
 * leaves a matrix whose factors are accurate. Their contribution is then restored through J itself, with an error of
 * κ(J)·ε rather than κ²·ε. Solutions have no component in the null space of J.
 */
export class PinnedCurvature implements Curvature {
  readonly precision = Number.EPSILON ** 2;
  readonly diagonal: Float64Array;
  /** For the owner to fill. */
  pins: number[] = [];
  /** For the owner to fill: the curvature that each variable needs for the factors to be accurate. */
  readonly floor: Float64Array;
  /** For the owner to fill: the possible error in J·z for a unit move z of each variable. */
  readonly tolerance: Float64Array;
  /** After `factor`: the direction z of each pin for which J·z ≠ 0, with zᵀ·H·z = 1. Each adds z·zᵀ to H⁻¹. */
  weak: { pin: number; z: Float64Array }[] = [];
  /** After `factor`: the direction z of each pin for which J·z = 0 within `tolerance`. */
  idle: { pin: number; z: Float64Array }[] = [];
  /**
   * An orthonormal basis of diag(metric)·z for the `idle` directions. It is valid while the same variables are held.
   */
  private basis: Float64Array[] = [];
  private readonly held: Float64Array;
  private readonly added: Float64Array;
  private isCurrent = false;

  constructor(
    private readonly gram: SparseGram,
    /** The weight of each variable in the length of a solution. */
    private readonly metric: Float64Array,
  ) {
    this.diagonal = gram.diagonal;
    [this.floor, this.tolerance, this.held, this.added] = [0, 1, 2, 3].map(() => zeros(metric.length));
  }

  /** For when J or the pins have changed. */
  forget(): void {
    this.isCurrent = false;
    this.basis = [];
  }

  multiply(x: Float64Array, out: Float64Array): void {
    this.gram.multiply(x, out);
  }

  /** 1 for each variable that is held, has no effect or is one of `pins`, and 0 for the others. */
  maskOf(held: Float64Array, pins: readonly number[]): Float64Array {
    const mask = zeros(held.length);
    for (let i = 0; i < mask.length; i++) mask[i] = held[i] === 0 && this.diagonal[i] > 0 ? 0 : 1;
    for (const i of pins) mask[i] = 1;
    return mask;
  }

  /** It cannot fail. */
  factor(held: Float64Array, added: Float64Array): number {
    const { gram, floor, diagonal } = this;
    const own = this.maskOf(held, []);
    const isHeldAlike = isSame(own, this.held);
    // A shift can do the work of a pin.
    const pins = this.pins.filter((i) => own[i] === 0 && added[i] <= floor[i]);
    const mask = pins.length > 0 ? this.maskOf(held, pins) : own;
    if (this.isCurrent && isHeldAlike && gram.isFactored(mask, added)) return -1;

    if (!isHeldAlike) this.basis = [];
    this.held.set(own);
    this.added.set(added);
    for (let ridge = gram.precision; gram.factor(mask, this.added) >= 0 && ridge < 1; ridge *= RIDGE_GROWTH)
      addScaled(this.added, added, ridge, diagonal);
    this.weak = [];
    this.idle = [];
    if (pins.length <= MOST_RESTORED) for (const pin of pins) this.restore(pin);
    if (this.idle.length > 0)
      this.basis = orthonormalize(
        this.idle.map(({ z }) => z),
        this.metric,
      );
    this.isCurrent = true;
    return -1;
  }

  solve(b: Float64Array, factor: number, out: Float64Array): void {
    const { basis, metric, held } = this;
    if (basis.length === 0) {
      this.solvePinned(b, factor, out);
      return;
    }
    const project = (v: Float64Array): Float64Array => {
      for (const other of basis) addScaled(v, v, -dot(v, other), other);
      return v;
    };
    const weighted = project(mapOf(b, (entry, i) => (held[i] ? 0 : entry / metric[i])));
    this.solvePinned(
      mapOf(weighted, (entry, i) => entry * metric[i]),
      factor,
      out,
    );
    const shortest = project(mapOf(out, (entry, i) => entry * metric[i]));
    for (let i = 0; i < out.length; i++) out[i] = held[i] ? 0 : shortest[i] / metric[i];
  }

  /**
   * After `factor`: given the pinned entries of z, sets the others to minimise ‖J·z‖. Returns whether that is then 0
   * within `tolerance`. Solving with JᵀJ squares the condition number, and refinement undoes that (Björck, 1987).
   */
  complete(z: Float64Array): boolean {
    const { gram, added } = this;
    const change = zeros(z.length);
    for (let round = 0, last = Infinity; round < MOST_ROUNDS; round++) {
      gram.multiply(z, change);
      for (let i = 0; i < z.length; i++) change[i] += added[i] * z[i];
      this.solvePinned(change, -1, change);
      addScaled(z, z, 1, change);
      const length = gram.lengthOf(z);
      if (length <= norm(z, this.tolerance)) return true;
      if (!(length < last / 2)) break;
      last = length;
    }
    return false;
  }

  private restore(pin: number): void {
    const z = zeros(this.diagonal.length);
    z[pin] = 1;
    if (this.complete(z)) this.idle.push({ pin, z });
    else {
      scaleInto(z, 1 / Math.hypot(this.gram.lengthOf(z), norm(z, mapOf(this.added, Math.sqrt))), z);
      this.weak.push({ pin, z });
    }
  }

  /** Solves with the `idle` pins fixed at 0. */
  private solvePinned(b: Float64Array, factor: number, out: Float64Array): void {
    const parts = this.weak.map(({ z }) => factor * dot(z, b));
    this.gram.solve(b, factor, out);
    for (const [k, { z }] of this.weak.entries()) addScaled(out, out, parts[k], z);
  }
}
