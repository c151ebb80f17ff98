import type { ShiftedSystem } from '../../matrix/curvature/shifted-system.js';
import { zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Point } from '../../problem/objective.js';
import { clear, copy } from '../../vectors.js';

/** The primal-dual active-set method gives way to `descend` after this many rounds without fewer wrong sides. */
const GUESSING_PATIENCE = 3;
/** Descent gets this many rounds, and one more for each variable. */
const SPARE_ROUNDS = 50;
/** Backtracking along the projected path divides the step by this factor. */
const PATH_CUT = 3;
/** Below this fraction of the path, the step goes to the first bound instead. */
const SHORTEST_PATH = 1e-3;

/**
 * Minimises g·d + ½ d·(H + μS²)·d with x + d in the box. It costs factorizations but no values of f,
 * and only the free block has to be positive definite.
 */
export class BoxQp {
  readonly d: Float64Array;
  /** −1 or 1 for a variable held at its lower or upper bound, 0 for a free one. */
  readonly side: Float64Array;
  /** The limits on d. Equal limits pin a variable. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** False if the rounds ran out, so that d lowers the model without minimising it. */
  isExact = true;
  /** g·d and d·H·d */
  slope = 0;
  curvature = 0;
  private shift = 0;
  private ridge = 0;
  /** The model's gradient at the point last given to `valueAt`. */
  private readonly modelGradient: Float64Array;
  private readonly target: Float64Array;
  private readonly candidate: Float64Array;
  private g: Float64Array;

  constructor(
    private readonly system: ShiftedSystem,
    private readonly box: Box,
  ) {
    const { n } = box;
    this.d = this.g = zeros(n);
    this.side = zeros(n);
    this.low = zeros(n);
    this.high = zeros(n);
    this.modelGradient = zeros(n);
    this.target = zeros(n);
    this.candidate = zeros(n);
    this.low.fill(-Infinity);
    this.high.fill(Infinity);
  }

  /**
   * Centres the problem on a point, which must stay as it is while it is solved. A step may go `share` of the way to a
   * bound.
   */
  centre({ x, g }: Point, share = 1): void {
    const { box } = this;
    const { lower, upper, n } = box;
    this.g = g;
    const { low, high, side } = this;
    for (let i = 0; i < n && !box.isOpen; i++) {
      const below = lower[i] - x[i];
      const above = upper[i] - x[i];
      low[i] = share * below;
      high[i] = share * above;
      side[i] = (below === 0 || above === 0) && box.blocks(i, x[i], g[i]) ? box.side(i, x[i], g[i]) : 0;
    }
  }

  /**
   * Starts from the sides of the last call. Returns false, with the system's failed factors, if a free block is not
   * definite.
   */
  solve(shift: number, ridge: number): boolean {
    this.shift = shift;
    this.ridge = ridge;
    this.isExact = true;
    // Guessing all sides at once (a primal-dual active set) usually ends in a few rounds, but it can cycle.
    for (let fewest = Infinity, patience = GUESSING_PATIENCE; patience >= 0; ) {
      if (!this.solveFace(this.d)) return false;
      const value = this.finishValue(this.d);
      const wrong = this.box.isOpen ? 0 : this.correctSides();
      // With every variable free the model is convex, whatever rounding makes of its value.
      if (wrong === 0 && (value <= 0 || !this.side.some(Boolean))) return true;
      if (wrong === 0) break;
      if (wrong < fewest) fewest = wrong;
      else patience--;
    }
    return this.descend();
  }

  /** Brings a step within the limits. */
  clip(d: Float64Array): void {
    const { low, high } = this;
    for (let i = 0; i < d.length; i++) d[i] = Math.min(Math.max(d[i], low[i]), high[i]);
  }

  /**
   * The minimiser with the held variables at their bounds and the others unlimited. Leaves H·out in `modelGradient`.
   */
  private solveFace(out: Float64Array): boolean {
    const { system, g, box, side, low, high } = this;
    const { n } = box;
    copy(system.held, side);
    if (!system.factor(this.shift, this.ridge)) return false;
    clear(out);
    for (let i = 0; i < n && !box.isOpen; i++) if (side[i] !== 0) out[i] = side[i] < 0 ? low[i] : high[i];
    system.minimizeOnFace(g, out, this.modelGradient);
    return true;
  }

  /** The model's value at d. Leaves its gradient in `modelGradient`. */
  private valueAt(d: Float64Array): number {
    this.system.H.multiply(d, this.modelGradient);
    return this.finishValue(d);
  }

  /** `valueAt`, where `modelGradient` already holds H·d. */
  private finishValue(d: Float64Array): number {
    const { system, g, modelGradient } = this;
    const { added, isShifted, n } = system;
    let slope = 0;
    let curvature = 0;
    let extra = 0;
    for (let i = 0; i < n; i++) {
      const move = d[i];
      const product = modelGradient[i];
      const shifted = isShifted ? added[i] * move : 0;
      const gradient = g[i];
      slope += gradient * move;
      curvature += product * move;
      extra += shifted * move;
      modelGradient[i] = gradient + (product + shifted);
    }
    this.slope = slope;
    this.curvature = curvature;
    return slope + (curvature + extra) / 2;
  }

  /**
   * Frees the held variables that the model pulls into the box, holds the free ones that d takes out of it, and counts
   * both.
   */
  private correctSides(): number {
    const { side, modelGradient, d, low, high } = this;
    let count = 0;
    for (let i = 0; i < side.length; i++) {
      const held = side[i];
      if (held === 0 ? d[i] >= low[i] && d[i] <= high[i] : !(held * modelGradient[i] > 0 && low[i] < high[i])) continue;
      side[i] = held !== 0 ? 0 : d[i] < low[i] ? -1 : 1;
      count++;
    }
    return count;
  }

  /**
   * Projected Newton steps, which always lower the model. Variables are only released at the minimiser
   * of a face, so no face recurs (Moré and Toraldo, 1989).
   */
  private descend(): boolean {
    const { d, target, side, low, high } = this;
    this.clip(d);
    if (!(this.valueAt(d) < 0)) d.fill(0);
    let faceValue = Infinity;
    this.holdTouched();
    for (let round = 0; round < SPARE_ROUNDS + d.length; round++) {
      if (!this.solveFace(target)) return false;
      if (this.advance()) {
        const value = this.finishValue(d);
        if (!(value < faceValue)) return true;
        faceValue = value;
        if (this.correctSides() === 0) return true;
      } else {
        // A variable that is on a bound but heading inwards has not been stopped by it.
        for (let i = 0; i < d.length; i++) {
          if (side[i] === 0)
            side[i] = d[i] <= low[i] && target[i] < low[i] ? -1 : d[i] >= high[i] && target[i] > high[i] ? 1 : 0;
        }
      }
    }
    this.valueAt(d);
    this.isExact = false;
    return true;
  }

  private holdTouched(): void {
    const { d, side, low, high } = this;
    for (let i = 0; i < d.length; i++) side[i] = d[i] <= low[i] ? -1 : d[i] >= high[i] ? 1 : 0;
  }

  /** Moves d along the projected path to `target`, at least as far as the first bound. Returns whether it got there. */
  private advance(): boolean {
    const { d, target, candidate, low, high } = this;
    const reach = (i: number): number =>
      target[i] < low[i]
        ? (low[i] - d[i]) / (target[i] - d[i])
        : target[i] > high[i]
          ? (high[i] - d[i]) / (target[i] - d[i])
          : Infinity;
    const place = (t: number): void => {
      for (let i = 0; i < d.length; i++) {
        candidate[i] = t >= reach(i) ? (target[i] < low[i] ? low[i] : high[i]) : d[i] + t * (target[i] - d[i]);
      }
    };
    let firstBound = Infinity;
    for (let i = 0; i < d.length; i++) firstBound = Math.min(firstBound, reach(i));
    if (firstBound === Infinity) {
      d.set(target);
      return true;
    }
    const value = this.valueAt(d);
    for (let t = 1; ; t /= PATH_CUT) {
      const isLast = t <= firstBound || t < SHORTEST_PATH;
      place(isLast ? firstBound : t);
      if (isLast || this.valueAt(candidate) < value) break;
    }
    d.set(candidate);
    return false;
  }
}
