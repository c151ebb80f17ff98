// Measures the Lagrangian's Hessian along the active constraints.

import { times } from '../../matrix/products.js';
import { copyOf, zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { addScaled, dot, lengthIn, maxAbs, norm, scaleInto, scatter } from '../../vectors.js';
import { type Face, subtract } from './face.js';
import { unheldGradient } from './goal.js';
import type { Subproblem } from './subproblem.js';

/** Steps aim at a second difference of this many errors, and are chosen again if they miss that by this factor. */
const CLEAR_SECOND_DIFFERENCE = 1e7;
const MISS = 1e3;
const MOST_GAUGE_TRIES = 4;
/** In axes. */
const LONGEST_GAUGE = 0.1;
/** Beyond this many directions, values cost too much, and the Krylov space of a few gradients stands in for the face. */
const MOST_BY_VALUES = 50;
const MOST_FACE_PRODUCTS = { differenced: 8, given: 60 };
/** Less than this share of a product is no new direction. */
const NEW_SHARE = 1e-4;
const SHORTER = 30;

/** M = DᵀHD for the moves D. Each is about an axis long, and has DᵀE = I with the duals E. */
export interface FaceCurvature {
  readonly moves: Float64Array[];
  readonly duals: Float64Array[];
  readonly M: Float64Array;
  /** Those of the diagonal. */
  readonly errors: Float64Array;
}

class Gauge {
  private readonly values = new Map<Float64Array, number>();

  constructor(
    private readonly local: Subproblem,
    private readonly y: Float64Array,
    private readonly face: Face,
    private readonly error: number,
  ) {}

  *byValues(): Task<FaceCurvature> {
    const size = this.face.coordinates.length;
    const basis = Array.from({ length: size }, (_, j) => unitVector(size, j));
    const found = this.blank(basis);
    const { M, errors, moves } = found;
    const steps: { h: number; ahead: Float64Array }[] = [];
    for (const [j, move] of moves.entries()) {
      let h = this.stepFor(move);
      for (let count = 1; ; count++) {
        const ahead = move.map((entry) => h * entry);
        const back = move.map((entry) => -h * entry);
        const second = -(yield* this.mixed(ahead, back));
        steps[j] = this.fits(ahead) ? { h, ahead } : { h: -h, ahead: back };
        M[j * size + j] = second / h / h || 0;
        errors[j] = (4 * this.error) / h / h;
        const next = Number.isNaN(second) ? h / MISS : this.stepFor(move, Math.abs(M[j * size + j]) + errors[j]);
        if (count === MOST_GAUGE_TRIES || Math.abs(Math.log(next / h)) < Math.log(MISS) / 2) break;
        h = next;
      }
      for (let i = 0; i < j; i++)
        M[i * size + j] = M[j * size + i] =
          (yield* this.mixed(steps[i].ahead, steps[j].ahead)) / steps[i].h / steps[j].h || 0;
    }
    return found;
  }

  /** Lanczos's method, which finds the extreme curvatures first. */
  *byGradients(most: number, isDifferenced: boolean): Task<FaceCurvature> {
    const { face, local } = this;
    const size = face.coordinates.length;
    const [basis, products]: Float64Array[][] = [[], []];
    const errors = zeros(Math.min(size, most));
    for (let j = 0; j < errors.length; j++) {
      const t = size <= most ? unitVector(size, j) : nextDirection(products[j - 1], basis, size);
      const move = this.moveOf(t);
      const shortest = this.shortest(move);
      // Differences of differences need a longer step than a central difference, and those of gradients a shorter one.
      const longer = Math.min(Math.max(this.stepFor(move), MISS * shortest), LONGEST_GAUGE / this.lengthOf(move));
      const h = isDifferenced ? longer : shortest / SHORTER;
      const change = yield* this.gradientChange(move.map((entry) => h * entry));
      basis.push(t);
      products.push(face.reduce(change.map((entry, i) => (entry * local.units[i]) / h || 0)));
      errors[j] = this.error / h / (isDifferenced ? shortest : 1);
    }
    const found = { ...this.blank(basis), errors };
    basis.forEach((t, i) => {
      for (let j = 0; j < basis.length; j++)
        found.M[i * basis.length + j] = (dot(t, products[j]) + dot(basis[j], products[i])) / 2;
    });
    return found;
  }

  private blank(basis: Float64Array[]): FaceCurvature {
    const { units } = this.local;
    const dualOf = (t: Float64Array): Float64Array => {
      const dual = zeros(units.length);
      for (const [j, i] of this.face.coordinates.entries()) dual[i] = t[j] / units[i];
      return dual;
    };
    const { length } = basis;
    return {
      moves: basis.map((t) => this.moveOf(t)),
      duals: basis.map(dualOf),
      M: zeros(length ** 2),
      errors: zeros(length),
    };
  }

  private moveOf(t: Float64Array): Float64Array {
    return this.face.expand(t).map((entry, i) => entry * this.local.units[i]);
  }

  private lengthOf(move: Float64Array): number {
    return lengthIn(move, this.local.units);
  }

  /** The multiple of a move that is as long as the steps of central differences. */
  private shortest(move: Float64Array): number {
    const { evaluator } = this.local;
    const stepOf = (i: number): number => evaluator.objective.differences?.centralStep(i) ?? evaluator.rowStep(i);
    return Math.min(1 / maxAbs(move.map((entry, i) => entry / stepOf(i))), LONGEST_GAUGE / this.lengthOf(move));
  }

  /** The multiple of a move over which this curvature, or else the model's, stands clear of the errors. */
  private stepFor(move: Float64Array, curvature?: number): number {
    const product = zeros(move.length);
    if (curvature === undefined) times(this.local.B, move, product);
    const wanted = Math.sqrt((CLEAR_SECOND_DIFFERENCE * this.error) / (curvature ?? dot(move, product))) || 0;
    return Math.min(Math.max(wanted, this.shortest(move)), LONGEST_GAUGE / this.lengthOf(move));
  }

  /** The least move after which these moves, and their sum, stay in the box. Nothing if none is needed. */
  private makeRoom(a: Float64Array, b = zeros(a.length)): Float64Array | undefined {
    const { lower, upper } = this.local.evaluator.box;
    const shift = this.local.point.x.map((value, i) => {
      const [fall, rise] = [Math.min(a[i], 0) + Math.min(b[i], 0), Math.max(a[i], 0) + Math.max(b[i], 0)];
      return Math.max(lower[i] - value - fall, 0) + Math.min(upper[i] - value - rise, 0);
    });
    return maxAbs(shift) > 0 ? shift : undefined;
  }

  private fits(move: Float64Array): boolean {
    return !this.makeRoom(move);
  }

  /** aᵀHb */
  private *mixed(a: Float64Array, b: Float64Array): Task<number> {
    const shift = this.makeRoom(a, b);
    const shifted = (move: Float64Array): Float64Array => (shift ? move.map((entry, i) => entry + shift[i]) : move);
    let sum = 0;
    for (const move of [a, b]) sum -= yield* this.rise(shifted(move));
    for (const move of [zeros(a.length), a.map((entry, i) => entry + b[i])]) sum += yield* this.rise(shifted(move));
    return sum;
  }

  /** Of the Lagrangian. */
  private *rise(move: Float64Array): Task<number> {
    const { evaluator, goal, point } = this.local;
    if (maxAbs(move) === 0) return 0;
    let rise = this.values.get(move);
    if (rise === undefined) {
      const near = yield* evaluator.at(this.local.reach(move));
      rise = near.c.reduce(
        (sum, value, k) => sum - this.y[k] * (value - point.c[k]),
        goal.value(near) - goal.value(point),
      );
      if (!Number.isFinite(rise)) rise = Number.NaN;
      this.values.set(move, rise);
    }
    return rise;
  }

  /** H·move */
  private *gradientChange(move: Float64Array): Task<Float64Array> {
    const shift = this.makeRoom(move);
    const change = yield* this.gradientAt(shift ? move.map((entry, i) => entry + shift[i]) : move);
    addScaled(change, change, -1, yield* this.gradientAt(shift));
    return change;
  }

  private *gradientAt(move: Float64Array | undefined): Task<Float64Array> {
    const { evaluator, goal, point } = this.local;
    const near = move ? yield* evaluator.at(this.local.reach(move)) : point;
    const isUsable = !move || (Number.isFinite(near.f) && (yield* evaluator.differentiate(near, point)));
    return isUsable ? unheldGradient(goal, near, this.y) : zeros(point.x.length).fill(Number.NaN);
  }
}

function unitVector(size: number, j: number): Float64Array {
  return zeros(size).fill(1, j, j + 1);
}

/** What is left of the last product across the basis, or else of any vector. */
function nextDirection(product: Float64Array | undefined, basis: Float64Array[], size: number): Float64Array {
  const rest = product ? copyOf(product) : zeros(size).map((_, i) => scatter(basis.length * size + i));
  for (const t of [...basis, ...basis]) subtract(rest, dot(rest, t), t);
  const length = norm(rest);
  if (product && !(length > NEW_SHARE * norm(product))) return nextDirection(undefined, basis, size);
  scaleInto(rest, 1 / length, rest);
  return rest;
}

/** On the face of the held limits, with the multipliers y. `error` is that of the Lagrangian's value. */
export function measureCurvature(
  local: Subproblem,
  y: Float64Array,
  held: Float64Array,
  error: number,
): Task<FaceCurvature> {
  const { objective, functions } = local.evaluator;
  const face = local.face(held);
  const gauge = new Gauge(local, y, face, error);
  const isDifferenced = !!objective.differences || functions.differenced.length > 0;
  if (isDifferenced && face.coordinates.length <= MOST_BY_VALUES) return gauge.byValues();
  return gauge.byGradients(MOST_FACE_PRODUCTS[isDifferenced ? 'differenced' : 'given'], isDifferenced);
}
