import { copyOf, zeros } from '../pool.js';
import { larger, lengthIn, maxAbs, smaller, TINY } from '../vectors.js';
import type { Box } from './box.js';

/** A variable's size is at most this many times the move that would change f by its whole range. */
const CURVATURE_SLACK = 1e3;
/** And its axis this many times: a valley runs further than the curvature along any one variable suggests. */
const AXIS_SLACK = 30;
/** A size is at least this share of |x|, or the steps that are measured in it would be lost in x's last digits. */
const LEAST_SHARE = 1e-5;
/** f feels a move that changes it by these shares of what the steepest variable does, and of itself. */
const FELT_BESIDE_OTHERS = 1e-3;
const FELT_BESIDE_VALUE = 1e-6;

/**
 * How far it is natural to move each variable, which makes units cancel. Curvature decides that where it is known.
 * |x| only says where a variable is, so it serves as a limit and as the last resort.
 */
export class Scales {
  /** What difference steps, probes and tolerances are measured in. */
  readonly of: Float64Array;
  /** The shape of the trust region: the moves that would each change f by as much. */
  readonly axes: Float64Array;
  /** The size of a variable while it is near zero. */
  private readonly typical: Float64Array;
  /** The same as it was at the start. */
  readonly first: Float64Array;
  /**
   * The size that a small variable is granted until f shows that it is too large: 1, unless the whole start is smaller.
   */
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
   * A start of 1e-17 may be a tiny unit or merely a small number: if f hardly feels a move of that size, it is the
   * latter.
   */
  weigh(x0: Float64Array, f: number, g: Float64Array): void {
    const { typical, box } = this;
    const steepest = box.optimality(x0, g, this.of);
    const noticeable = Math.max(FELT_BESIDE_OTHERS * steepest, FELT_BESIDE_VALUE * Math.abs(f));
    // If f feels any variable, its units may be everyone's.
    this.granted = steepest > FELT_BESIDE_VALUE * Math.abs(f) ? Math.min(maxAbs(x0) || 1, 1) : 1;
    for (let i = 0; noticeable > 0 && i < box.n; i++) {
      typical[i] = Math.max(typical[i], Math.min(this.granted, noticeable / Math.abs(g[i])));
    }
    this.first.set(typical);
    this.follow(x0);
  }

  /** Takes the size that a variable has proved to have while it is near zero. */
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

  /** Takes the scales at x, and from the Hessian's diagonal if there is one; `range` is the scale of f. */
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
