import type { Task } from '../../../task.js';
import { scaleInto } from '../../../vectors.js';
import type { Context } from '../../context.js';
import { type Outcome, RETREAT } from '../stepper.js';
import { LevenbergMarquardt } from './levenberg-marquardt.js';
import { FIRST_SHIFT, LARGEST_SHIFT } from './model-step.js';
import { NearBounds } from './near-bounds.js';

/** The longest axis, in the variable's scales; it is what a variable without bounds gets. */
const LONGEST_AXIS = 10;
/** A variable within this many scales of a bound counts as on it. */
const TOUCHING = 1e-10;
/** The semi-axis of a variable on a bound is its scale divided by this. */
const AXES_PER_SCALE = 100;
/** A step covers at most 1 / this of the distance to a bound (thesis, V.3). */
const BOUND_MARGIN = 1.1;
/** A step is solved again with a larger shift if its `overshoot` exceeds this (thesis, V.3). */
const LARGEST_OVERSHOOT = 1.5;

/**
 * The thesis's own method (IV.3, with the changes of V.3): Levenberg-Marquardt steps in an ellipsoid inside the box.
 */
export class Interior extends LevenbergMarquardt {
  readonly held: Float64Array;
  private readonly nearBounds: NearBounds;

  constructor(
    context: Context,
    private readonly isSphere: boolean,
    isEager: boolean,
  ) {
    super(context);
    this.nearBounds = new NearBounds(context, isEager);
    this.held = this.nearBounds.held;
  }

  override *next(): Task<Outcome> {
    const { system, nearBounds, d } = this;
    while (!nearBounds.update()) {
      if (!nearBounds.refine()) return 'stuck';
      this.nextShift = Math.min(this.nextShift ?? Infinity, FIRST_SHIFT);
    }
    yield* this.updateModel();
    for (let i = 0; i < d.length; i++) system.scale[i] = this.isSphere ? 1 : 1 / this.axis(i);
    system.held.set(this.held);

    this.solveDefinite(this.nextShift);
    let t = this.overshoot();
    while (t > LARGEST_OVERSHOOT && this.shift < LARGEST_SHIFT) {
      this.solveDefinite(RETREAT * this.shift);
      t = this.overshoot();
    }
    if (t > 1) scaleInto(d, 1 / t, d);
    return yield* this.tryAndSteer();
  }

  override axes(): Float64Array {
    return this.isSphere ? super.axes() : Float64Array.from(this.system.scale, (scale) => 1 / scale);
  }

  /** The distance to the nearer bound. On the bound that would be 0, and the variable could never leave. */
  private axis(i: number): number {
    const { point, box, scales } = this.context;
    const distance = Math.min(point.x[i] - box.lower[i], box.upper[i] - point.x[i]);
    const scale = scales.of[i];
    return distance > TOUCHING * scale ? Math.min(distance, LONGEST_AXIS * scale) : scale / AXES_PER_SCALE;
  }

  /** t: how far d goes, as a multiple of the way that it may go towards the first bound. */
  private overshoot(): number {
    const { point, box } = this.context;
    let t = 0;
    for (let i = 0; i < box.n; i++) {
      const step = this.d[i];
      const room = step > 0 ? box.upper[i] - point.x[i] : point.x[i] - box.lower[i];
      if (step !== 0) t = Math.max(t, (BOUND_MARGIN * Math.abs(step)) / room);
    }
    return t;
  }
}
