import { findNonFinite } from '../../input/vector.js';
import { copyOf, zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { andThen } from '../../task.js';
import { isSame, norm } from '../../vectors.js';
import type { Box } from '../box.js';

/** Writes a function's values at x to `out`: one for f, n for a gradient, or one for each residual. */
export type Sampler = (x: Float64Array, out: Float64Array) => Task<void>;

/** Where the two extra points of a parabola lie, in steps: around x if possible, else to one side. */
const PATTERNS = [
  [1, -1],
  [1, 2],
  [-1, -2],
] as const;

/** Times that a step is cut when the function is undefined on both sides. */
const RETREATS = 6;
const RETREAT_CUT = 16;
/** A step is at least this many times ε·|x|, so that it has two correct digits. */
const FEWEST_ROUNDINGS = 64;
/** The square of this step does not underflow. */
const SHORTEST_STEP = 1e-150;

/** Differences along one variable at a time, from points that are inside the box and where the function is finite. */
export class Stencil {
  readonly slope: Float64Array;
  /** Second derivatives; only `parabola` sets them. */
  readonly curvature: Float64Array;
  /** The step that the last difference really took. */
  step = 0;
  /**
   * The smaller of f(x ± h) − f(x) for the last parabola. With several outputs it is 0 if either side is unchanged, and
   * else NaN. It is also NaN after a one-sided difference.
   */
  leastRise = Number.NaN;
  /** The values at the centre. */
  readonly base: Float64Array;
  private readonly near: Float64Array;
  private readonly far: Float64Array;

  constructor(
    private readonly box: Box,
    private readonly sample: Sampler,
    outputs: number,
    /** Stencils that move different variables may share one. */
    private readonly point = zeros(box.n),
  ) {
    this.slope = zeros(outputs);
    this.curvature = zeros(outputs);
    this.base = zeros(outputs);
    this.near = zeros(outputs);
    this.far = zeros(outputs);
  }

  centre(x: Float64Array, values: Float64Array): void {
    this.point.set(x);
    this.base.set(values);
  }

  /** The smallest step that x's own rounding leaves meaningful. */
  shortest(i: number): number {
    return Math.max(FEWEST_ROUNDINGS * Number.EPSILON * Math.abs(this.point[i]), SHORTEST_STEP);
  }

  /** The distance to the further bound. */
  room(i: number): number {
    return Math.max(this.box.upper[i] - this.point[i], this.point[i] - this.box.lower[i]);
  }

  /** The response: how much the function changes over the last step, h·‖f′‖ + h²·‖f″‖ / 2. */
  response(): number {
    return this.step * (norm(this.slope) + (this.step * norm(this.curvature)) / 2);
  }

  secondDifference(): number {
    return this.step ** 2 * norm(this.curvature);
  }

  /** Sets both derivatives to 0, and records this step. */
  flatten(step: number): void {
    this.slope.fill(0);
    this.curvature.fill(0);
    this.step = step;
  }

  /** A one-sided difference. The slope is NaN if no usable point is found. */
  *line(i: number, wanted: number): Task<void> {
    const { slope, near, base } = this;
    let h = Math.min(Math.max(wanted, this.shortest(i)), this.room(i));
    for (let retreat = 0; retreat < RETREATS; retreat++, h /= RETREAT_CUT) {
      for (let sign = 1; sign >= -1; sign -= 2) {
        const offset = this.fits(i, sign * h) ? yield* this.probe(i, sign * h, near) : 0;
        if (offset === 0) continue;
        const perOffset = 1 / offset;
        for (let k = 0; k < slope.length; k++) slope[k] = (near[k] - base[k]) * perOffset;
        this.step = h;
        return;
      }
    }
    slope.fill(Number.NaN);
  }

  /** The slope and curvature from two more points, or the slope alone where two do not fit. */
  *parabola(i: number, wanted: number): Task<void> {
    const { slope, curvature, near, far, base } = this;
    let h = Math.min(Math.max(wanted, this.shortest(i)), this.room(i) / 2);
    for (let retreat = 0; retreat < RETREATS; retreat++, h /= RETREAT_CUT) {
      for (const [first, second] of PATTERNS) {
        if (!this.fits(i, first * h) || !this.fits(i, second * h)) continue;
        const a = yield* this.probe(i, first * h, near);
        const b = a === 0 ? 0 : yield* this.probe(i, second * h, far);
        if (b === 0 || b === a) continue;
        const [perA, perB, perGap] = [1 / a, 1 / b, 2 / (a - b)];
        for (let k = 0; k < slope.length; k++) {
          const secant = (near[k] - base[k]) * perA;
          curvature[k] = (secant - (far[k] - base[k]) * perB) * perGap;
          slope[k] = secant - (curvature[k] * a) / 2;
        }
        this.leastRise = a * b < 0 ? this.findLeastRise() : Number.NaN;
        this.step = h;
        return;
      }
    }
    this.leastRise = Number.NaN;
    curvature.fill(0);
    yield* this.line(i, wanted);
  }

  /** Improves the last parabola's slope by a second one, so that their errors in h² cancel. */
  *richardson(i: number): Task<void> {
    const coarse = copyOf(this.slope);
    const { step, slope } = this;
    yield* this.parabola(i, step / 2);
    if (this.step === step / 2) for (let k = 0; k < slope.length; k++) slope[k] += (slope[k] - coarse[k]) / 3;
  }

  /** Writes the function's values with variable i at `value`. */
  sampleAt(i: number, value: number, out: Float64Array): Task<void> {
    const { point } = this;
    const centre = point[i];
    point[i] = value;
    return andThen(this.sample(point, out), () => {
      point[i] = centre;
    });
  }

  private findLeastRise(): number {
    const { near, far, base } = this;
    if (base.length === 1) return Math.min(near[0], far[0]) - base[0];
    return isSame(near, base) || isSame(far, base) ? 0 : Number.NaN;
  }

  private fits(i: number, offset: number): boolean {
    return offset <= this.box.upper[i] - this.point[i] && offset >= this.box.lower[i] - this.point[i];
  }

  /** Samples at an offset. Returns the offset as it was rounded, or 0 if the point is of no use. */
  private *probe(i: number, offset: number, out: Float64Array): Task<number> {
    const centre = this.point[i];
    const moved = this.box.clip(i, centre + offset);
    if (moved === centre || !Number.isFinite(moved)) return 0;
    yield* this.sampleAt(i, moved, out);
    return findNonFinite(out) < 0 ? moved - centre : 0;
  }
}
