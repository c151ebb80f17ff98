// Values of f along lines from x, at distances that are measured in scales.

import type { Task } from '../../../task.js';
import type { Inquiry, Lower, ProbeResult } from '../probe.js';
import { type Finding, NOISE_MARGIN } from '../verdict.js';

/** Ten times the longest step that counts as short, so beyond a minimum that is within the default tolerance. */
const NEAREST = 1e-6;
const FARTHEST = 1e4;
/**
 * If f is level over this distance, x is on a plateau rather than at a minimum, and a long stride may skip a minimum.
 */
export const WIDE = 0.01;
/**
 * An error in a line's direction makes any valley rise in the end. So f counts as level for ever if it is level over
 * this distance, and rises steeply in the opposite direction.
 */
const OPEN = 10;
/** A rise is steep if it is this many margins. */
const WALL = 1e6;
/** On an asymptote, f starts to rise within this distance back towards the origin, which is about one scale away. */
const BACK_TO_START = 3;
/** The relative width over which the edge of a plateau is judged. */
const EDGE_WIDTH = 1e-3;
/** A penalty grows by this factor within EDGE_WIDTH of where it sets in. An exponential needs 5 of its units. */
const SHARP_RISE = 100;
/** Noise is not always measured, so this share of f is allowed for a sum that has lost two or three digits. */
const CANCELLATION = 1e-13;
/** Below this, numbers lose digits. */
const UNDERFLOW = 1e-290;

/** The factor between distances where f is about to change, and over the range where other minima usually lie. */
const SHORT_STRIDE = 4;
/** The factor between distances elsewhere. */
const LONG_STRIDE = 30;
/** The factor between short distances while f does not change at all. */
const BLIND_STRIDE = 100;
/** f is about to change significantly once it has changed by its margin divided by this. */
const NEAR_RESPONSE = 100;

/** The margin: the smallest significant change of f, given its error. */
export function marginOf({ context, negligibleGain }: Inquiry, error: number): number {
  return NOISE_MARGIN * Math.max(error, negligibleGain) + CANCELLATION * Math.abs(context.point.f) + UNDERFLOW;
}

/** Half of a line. */
export class Ray {
  end: 'rises' | 'undefined' | 'bound' | 'never' = 'never';
  /** f is level up to the distance `level`, and differs from f(x) by `rise` at the distance `beyond`. */
  level = 0;
  private beyond = Infinity;
  private rise = 0;
  /** The variable that moves most, for its scale at the start. */
  readonly variable: number;
  private readonly u: Float64Array;
  private readonly margin: number;
  private lower: Lower | undefined;

  constructor(
    private readonly inquiry: Inquiry,
    direction: Float64Array,
    sign = 1,
  ) {
    const { box, point, scales, objective } = inquiry.context;
    const { x } = point;
    const u = direction.map((entry, i) => (box.blocks(i, x[i], -sign * entry) ? 0 : sign * entry));
    const length = scales.lengthOf(u) || 1;
    let variable = 0;
    for (let i = 0; i < u.length; i++) {
      u[i] /= length;
      if (Math.abs(u[i]) * scales.first[variable] > Math.abs(u[variable]) * scales.first[i]) variable = i;
    }
    this.u = u;
    this.variable = variable;
    this.margin = marginOf(inquiry, objective.error(point));
  }

  private get isLevel(): boolean {
    return this.end === 'never' && !this.lower;
  }

  get isClosed(): boolean {
    return this.end === 'rises' || this.end === 'undefined';
  }

  /** Whether f is level for ever in this direction, given the ray in the opposite one. */
  isOpen(opposite: Ray): boolean {
    return this.isLevel || (this.isClosed && this.level >= OPEN && opposite.rise > WALL * this.margin);
  }

  /** The finding that f levels off for ever this way. */
  asymptote(): Finding {
    return { kind: 'asymptote', variable: this.variable, towards: this.u[this.variable] * Infinity };
  }

  /** Samples outwards until f changes significantly. Returns a lower point if it finds one. */
  *walk(nearest = NEAREST): Task<Lower | undefined> {
    const { u, margin } = this;
    if (!u.some(Boolean)) this.end = 'bound';
    for (let t = nearest; t <= FARTHEST && this.isLevel; ) {
      const rise = yield* this.riseAt(t);
      this.beyond = t;
      this.rise = rise;
      if (Math.abs(rise) <= margin) this.level = t;
      else if (this.isLevel) this.end = rise < Infinity ? 'rises' : 'undefined';
      const isCareful = Math.abs(rise) > margin / NEAR_RESPONSE || (t >= WIDE / 2 && t < OPEN);
      t *= isCareful ? SHORT_STRIDE : t < OPEN && rise === 0 ? BLIND_STRIDE : LONG_STRIDE;
      if (this.isLevel && t > NEAREST && !this.inquiry.trial.differsAt(u, t)) this.end = 'bound';
    }
    return this.lower;
  }

  /** Bisects for the edge of the plateau, and tells whether it is sharp, as a penalty's, or soft, as an asymptote's. */
  *findEdge(): Task<'sharp' | 'soft' | Lower> {
    const { u, variable: i } = this;
    const { point, scales } = this.inquiry.context;
    // A variable that has run away has a smaller scale back at the edge.
    const width = (t: number): number =>
      (EDGE_WIDTH * Math.max(Math.abs(point.x[i] + t * u[i]), Math.min(scales.first[i], Math.abs(u[i])))) /
      Math.max(Math.abs(point.x[i]), Math.abs(u[i]));
    let [inner, outer] = [this.level, this.beyond];
    while (outer - inner > Math.min(width(inner), width(outer))) {
      const t = (inner + outer) / 2;
      if (t === inner || t === outer) return 'soft';
      if ((yield* this.riseAt(t)) > this.margin) outer = t;
      else inner = t;
      if (this.lower) return this.lower;
    }
    const rise = yield* this.riseAt(outer + width(outer));
    return this.lower ?? (rise > SHARP_RISE * this.margin ? 'sharp' : 'soft');
  }

  /**
   * Tries the bounds behind the ray. f may attain there the value that it only approaches ahead, as x·e⁻ˣ does at 0.
   */
  *tryBoundsBehind(): Task<Lower | undefined> {
    const { trial, context } = this.inquiry;
    const { box, point, history } = context;
    const toBounds = this.u.map((entry, i) => {
      const way = entry || point.x[i] - history.x0[i];
      const move = (way > 0 ? box.lower[i] : box.upper[i]) - point.x[i];
      return way !== 0 && Number.isFinite(move) ? move : 0;
    });
    const isAsLow = trial.propose(toBounds) && (yield* trial.evaluate()) <= point.f;
    return isAsLow && (yield* trial.complete()) ? { kind: 'lower', trial } : undefined;
  }

  /** f − f(x) at a distance. If f is lower there, it goes on while f falls, and keeps the lowest point. */
  private *riseAt(distance: number): Task<number> {
    const { trial, context } = this.inquiry;
    const rise = (yield* trial.valueAt(this.u, distance)) - context.point.f;
    if (!(rise < -this.margin)) return rise;
    while (trial.t < FARTHEST && (yield* trial.improve(this.u, SHORT_STRIDE * trial.t)));
    if (yield* trial.complete()) this.lower = { kind: 'lower', trial };
    return rise;
  }
}

/** Classifies the plateau that x is on, if any, from two opposite rays that have been walked. */
export function* survey(ahead: Ray, behind: Ray): Task<ProbeResult> {
  if (Math.max(ahead.level, behind.level) < WIDE) return undefined;
  if (!ahead.isClosed && !behind.isClosed) {
    return { kind: 'unused', variable: (ahead.level > behind.level ? ahead : behind).variable };
  }
  const [near, far] =
    ahead.isClosed && !(behind.isClosed && behind.level < ahead.level) ? [ahead, behind] : [behind, ahead];
  const edge = yield* near.findEdge();
  if (typeof edge !== 'string') return edge;
  if (edge === 'sharp' || !far.isOpen(near) || near.level > BACK_TO_START) return undefined;
  return (yield* far.tryBoundsBehind()) ?? far.asymptote();
}

/** Along a direction in which f has been falling. It only looks back if f stays level ahead. */
export function* scanAhead(inquiry: Inquiry, direction: Float64Array, nearest = NEAREST): Task<ProbeResult> {
  const ahead = new Ray(inquiry, direction);
  const lower = yield* ahead.walk(nearest);
  if (lower) return lower;
  if (ahead.level < WIDE) return ahead.end === 'undefined' && ahead.level === 0 ? { kind: 'undefined' } : undefined;
  const behind = new Ray(inquiry, direction, -1);
  return (yield* behind.walk()) ?? (yield* survey(ahead, behind));
}
