import { copyOf, zeros } from '../pool.js';
import { larger, lengthIn, maxAbs, smaller, TINY } from '../vectors.js';
import type { Box } from './box.js';

/** A variable's scale is at most this many times √(range of f / |Hᵢᵢ|), the move that changes f by about its range. */
const CURVATURE_SLACK = 1e3;
/** A semi-axis is at most this many times that move. A valley runs further than the diagonal of H suggests. */
const AXIS_SLACK = 30;
/** A scale is at least this fraction of |x|, or steps relative to it would be lost in the rounding of x. */
const LEAST_SHARE = 1e-5;
/** A move is significant if it changes f by this fraction of what a move of the steepest variable does. */
const SHARE_OF_STEEPEST = 1e-3;
/** A significant move also changes f by this fraction of |f|. */
const SHARE_OF_VALUE = 1e-6;

/**
 * The scale of each variable: the size of a typical move, which makes the solver independent of units. A length "in
 * scales" is max |dᵢ| / of[i]. Curvature sets the scale where it is known. |x| depends on the origin, so it serves only
 * as a limit and a fallback.
 */
export class Scales {
  /** The scales, in which difference steps, probes and tolerances are measured. */
  readonly of: Float64Array;
  /** The semi-axes of the trust region at radius 1: moves that each change f by about the same amount. */
  readonly axes: Float64Array;
  /** The size of a variable while it is near zero. */
  private readonly typical: Float64Array;
  /** `typical` as it was at the start. */
  readonly first: Float64Array;
  /** The scale assumed for a small variable until f shows it to be too large: 1, unless all of x0 is smaller. */
  private granted = 1;

  constructor(
    private readonly box: Box,
    x0: Float64Array,
    /** The user's scales, which override all this. */
    readonly given?: Float64Array,
  ) {
    this.of = zeros(box.n);
    this.axes = zeros(box.n);
    this.typical = zeros(box.n);
    for (let i = 0; i < box.n; i++) this.typical[i] = Math.abs(x0[i]) > TINY ? Math.abs(x0[i]) : 1;
    this.first = copyOf(this.typical);
    this.follow(x0);
  }

  /**
   * Adjusts the scales by the first gradient. A start of 1e-17 may mean a tiny unit or merely a small value: if a move
   * of that size hardly changes f, it is the latter.
   */
  weigh(x0: Float64Array, f: number, g: Float64Array): void {
    const { typical, box } = this;
    const steepest = box.optimality(x0, g, this.of);
    const noticeable = Math.max(SHARE_OF_STEEPEST * steepest, SHARE_OF_VALUE * Math.abs(f));
    // If f is sensitive to any variable at its present scale, all variables may have units that small.
    this.granted = steepest > SHARE_OF_VALUE * Math.abs(f) ? Math.min(maxAbs(x0) || 1, 1) : 1;
    for (let i = 0; noticeable > 0 && i < box.n; i++) {
      typical[i] = Math.max(typical[i], Math.min(this.granted, noticeable / Math.abs(g[i])));
    }
    this.first.set(typical);
    this.follow(x0);
  }

  /** Sets the scale that variable i has while it is near zero. */
  expect(i: number, size: number): void {
    this.typical[i] = this.first[i] = size;
    this.granted = Math.min(this.granted, size);
  }

  /** For a run in another box that carries on from this one. */
  within(box: Box, x: Float64Array): Scales {
    const scales = new Scales(box, x, this.given);
    for (let i = 0; i < box.n; i++) scales.expect(i, Math.min(this.typical[i], Math.abs(x[i]) || Infinity));
    scales.follow(x);
    return scales;
  }

  lengthOf(move: Float64Array): number {
    return lengthIn(move, this.of);
  }

  /** Updates the scales for x, using the Hessian's diagonal if there is one. `range` is the typical size of f. */
  follow(x: Float64Array, diagonal?: Float64Array, range = 0): void {
    const { of, axes, typical, granted, given } = this;
    const { lower, upper, n } = this.box;
    for (let i = 0; i < n; i++) {
      const magnitude = Math.abs(x[i]);
      let size = larger(magnitude, typical[i]);
      let axis = size;
      if (given) {
        axis = given[i];
        size = larger(axis, LEAST_SHARE * magnitude);
      } else if (diagonal && range > 0) {
        const length = Math.sqrt(range / Math.abs(diagonal[i])) + TINY;
        if (size < granted && size < length) size = smaller(length, granted);
        axis = smaller(AXIS_SLACK * length, size);
        if (CURVATURE_SLACK * length < size) size = Math.max(CURVATURE_SLACK * length, LEAST_SHARE * magnitude);
      }
      const width = upper[i] - lower[i] > TINY ? upper[i] - lower[i] : Infinity;
      of[i] = smaller(width, size);
      axes[i] = smaller(width, axis);
    }
  }
}
