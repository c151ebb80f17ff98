import { type Curvature, diagonalWeight } from '../../matrix/curvature/curvature.js';
import type { ShiftedSystem } from '../../matrix/curvature/shifted-system.js';
import { zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Point } from '../../problem/objective.js';
import { addScaled, clear, copy, dot } from '../../vectors.js';
import { BoxQp } from './box-qp.js';
import { LARGEST_RADIUS, type NewtonStep, RETREAT } from './stepper.js';

/** A step within this factor of the radius is good enough: the radius is only a guess itself. */
const LENGTH_SLACK = 1.25;
/** The `precision` of an H that is stored explicitly. */
const DENSE_PRECISION = 1e-14;
/**
 * Once the free block proves singular or indefinite, it gets a ridge: its diagonal grows by this many times H's
 * precision, so that a semidefinite block can be factored.
 */
const RIDGE_FACTOR = 10;
/**
 * Negative curvature below this fraction of the diagonal may be an error of H. It gets a ridge too, since following it
 * would slide along a line of equal minima. The verdict tests it with values of f.
 */
export const FAINT_CURVATURE = 1e-4;
const MAX_SHIFTS = 50;
/**
 * A shift of this fraction of the largest scaled gradient entry counts as 0, but keeps a singular block's step finite.
 */
const NEGLIGIBLE_SHIFT = 1e-20;
export const LEAST_SHIFT = 1e-200;
/** The steepest slope over the radius is the shift for H = 0, so a search for one starts this many times lower. */
const SHIFT_UNDERSHOOT = 10;
/** The search ends once the shifts that are too small and too large are within this factor. */
const CLOSED_BRACKET = 1.5;
/** Bisection cuts the upper end by no more than this, since the lower may be 0. */
const DEEPEST_BISECTION = 1e3;
/** Each move along negative curvature that is tried is this many times shorter than the last. */
const CURVATURE_CUT = 8;
/** The shortest such move, as a fraction of the radius. */
const SHORTEST_CURVATURE_MOVE = 1e-4;
/** Such a move must gain this fraction of Σ |Hᵢᵢ|·dᵢ², or the gain may be rounding error. */
const REAL_GAIN = 1e-12;

/**
 * The step that minimises the model over the box and, roughly, over the ellipsoid ‖S·d‖ ≤ radius with
 * S = 1 / axes. It searches for the shift μ at which the box-constrained minimiser is that long.
 */
export class BoundedStep {
  readonly d: Float64Array;
  shift = 0;
  /** g·d */
  slope = 0;
  /** The decrease of the model along d. */
  decrease = 0;
  /** The predicted decrease, capped at −g·d. Negative curvature adds nothing to it, since that may be an error of H. */
  private firstOrderDecrease = 0;
  /** Whether the radius, rather than the model, ended the step. */
  isLimited = false;
  isExact = true;
  /** ‖S·d‖ */
  length = 0;
  private readonly qp: BoxQp;
  /** The most negative curvature met in this search, per unit of ‖S·z‖², and its direction. */
  private curvature = 0;
  private readonly z: Float64Array;
  private readonly spare: Float64Array;

  constructor(
    readonly system: ShiftedSystem,
    private readonly box: Box,
  ) {
    this.qp = new BoxQp(system, box);
    this.d = zeros(box.n);
    this.z = zeros(box.n);
    this.spare = zeros(box.n);
  }

  /** A radius at which every variable may move by its axis. */
  get naturalRadius(): number {
    return Math.sqrt(this.box.n);
  }

  /**
   * An infinite radius asks for Newton's step, and means the natural radius where the model is not convex. The step may
   * go `share` of the way to a bound.
   */
  solve(point: Point, H: Curvature, axes: Float64Array, radius: number, firstShift = 0, share = 1): void {
    this.system.H = H;
    this.system.setAxes(axes);
    this.qp.centre(point, share);
    this.findShift(point, axes, radius, firstShift);
    this.firstOrderDecrease = Math.min(this.decrease, -this.slope);
    const reach = radius === Infinity ? this.naturalRadius : radius;
    if (this.curvature < 0 && this.length < reach / 2) this.addNegativeCurvature(point.g, reach);
  }

  newtonStep(point: Point, H: Curvature, axes: Float64Array): NewtonStep {
    this.solve(point, H, axes, Infinity);
    // Negative curvature is left to the probes, which test it with values of f.
    return { d: this.d, decrease: this.decrease, predicted: this.isExact ? this.firstOrderDecrease : Infinity };
  }

  /** Whether the last step took variable i to one of its limits. */
  isHeld(i: number): boolean {
    return this.d[i] <= this.qp.low[i] || this.d[i] >= this.qp.high[i];
  }

  /** Whether a variable that is not on a bound has gone as far towards it as it may. */
  meetsBound(): boolean {
    return !this.box.isOpen && this.d.some((move, i) => move !== 0 && this.isHeld(i));
  }

  /** Brings another step within the limits of the last. */
  clip(d: Float64Array): void {
    this.qp.clip(d);
  }

  /** The semi-axes of the last trust region, at this radius. */
  semiAxes(radius: number): Float64Array {
    return Float64Array.from(this.system.scale, (scale) => radius / scale);
  }

  /** Leaves d = 0, marked inexact, if no shift works. */
  private findShift({ x, g }: Point, axes: Float64Array, wanted: number, firstShift: number): void {
    const { qp, system, spare } = this;
    const steepest = this.box.optimality(x, g, axes);
    const { precision = DENSE_PRECISION } = system.H;
    let radius = wanted;
    let shift = firstShift;
    let ridge = 0;
    // Shifts up to `low` fail or give too long a step, and from `high` on too short a one. `floor` stands for 0.
    let low = -1;
    let high = Infinity;
    let floor = 0;
    this.clear();

    for (let count = 0; count < MAX_SHIFTS; count++) {
      const isSolved = qp.solve(shift, ridge);
      const curvature = isSolved ? qp.curvature : system.failedDirection(spare);
      const weight = diagonalWeight(system.H, isSolved ? qp.d : spare);
      const isLostInRounding = !(Math.abs(curvature) >= precision * weight);
      const share = curvature / weight;
      const isFaint = !isSolved && share < -precision && share > -FAINT_CURVATURE && -RIDGE_FACTOR * share > ridge;
      if (isFaint || (ridge === 0 && (isLostInRounding || !isSolved))) {
        ridge = RIDGE_FACTOR * (isFaint ? -share : precision);
        floor = Math.max(NEGLIGIBLE_SHIFT * (steepest || diagonalWeight(system.H, axes)), LEAST_SHIFT);
        if (isFaint || isLostInRounding || curvature >= 0) {
          shift = Math.max(shift, floor);
          continue;
        }
      }
      let next = Number.NaN;
      if (isSolved) {
        const length = system.length(qp.d);
        const isShort = length < radius / LENGTH_SLACK;
        if (length <= radius * LENGTH_SLACK && length < Infinity) {
          this.take(shift <= floor ? 0 : shift, length, curvature, isShort);
          if (!isShort || shift <= floor) return;
          high = shift;
        } else {
          low = shift;
          radius = Math.min(radius, LARGEST_RADIUS);
        }
        next = system.shiftForRadius(shift, qp.d, radius);
        if (isShort && low < 0 && !(next > floor)) next = floor;
      } else {
        this.noteCurvature(curvature);
        if (radius === Infinity) radius = this.naturalRadius;
        low = Math.max(shift, -curvature || 0);
        if (high === Infinity) next = Math.max(low * 2 ** Math.max(count - 1, 1), steepest / radius / SHIFT_UNDERSHOOT);
      }
      if (high <= CLOSED_BRACKET * low) return;
      if (next > low && next < high) shift = next;
      else if (high < Infinity)
        shift = Math.max(Math.sqrt(Math.max(low, 0)) * Math.sqrt(high), high / DEEPEST_BISECTION);
      else shift = Math.max(RETREAT * shift, steepest / radius / SHIFT_UNDERSHOOT);
    }
  }

  private clear(): void {
    clear(this.d);
    this.shift = this.length = this.slope = this.decrease = this.curvature = 0;
    this.isLimited = this.isExact = false;
  }

  private take(shift: number, length: number, curvature: number, isShort: boolean): void {
    const { qp } = this;
    const { slope } = qp;
    this.slope = slope;
    copy(this.d, qp.d);
    this.shift = shift;
    this.length = length;
    // A minimiser gains at least half of the linear term; rounding in the curvature must not hide that.
    this.decrease = Math.max(-slope - curvature / 2, -slope / 2);
    this.isLimited = !isShort && shift > 0;
    this.isExact = qp.isExact;
  }

  private noteCurvature(curvature: number): void {
    if (!(curvature < this.curvature)) return;
    this.curvature = curvature;
    this.z.set(this.spare);
  }

  /** Extends d along ±z, as far as the box allows, if that lowers the model. */
  private addNegativeCurvature(g: Float64Array, reach: number): void {
    const { d, z, spare, qp, system } = this;
    for (let distance = reach - this.length; distance > SHORTEST_CURVATURE_MOVE * reach; distance /= CURVATURE_CUT) {
      const before = this.decrease;
      for (const sign of [1, -1]) {
        addScaled(spare, d, sign * distance, z);
        qp.clip(spare);
        const decrease = system.modelDecrease(g, spare);
        if (!(decrease > this.decrease + REAL_GAIN * diagonalWeight(system.H, spare))) continue;
        this.decrease = decrease;
        qp.d.set(spare);
      }
      if (this.decrease > before) {
        d.set(qp.d);
        this.length = system.length(d);
        this.slope = dot(g, d);
        this.isLimited = this.length > reach / 2;
        return;
      }
    }
  }
}
