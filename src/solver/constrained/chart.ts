// A chart parametrises the feasible set near a point by the variables of the generalized reduced gradient method
// (Abadie and Carpentier, 1969). In those coordinates the problem has only bounds.

import { findNonFinite } from '../../input/vector.js';
import { rowOf } from '../../matrix/products.js';
import { copyOf, mapOf, zeros } from '../../pool.js';
import { Box } from '../../problem/box.js';
import { Basis } from '../../problem/constraints/basis.js';
import type { Iterate } from '../../problem/constraints/evaluator.js';
import { lagrangianGradient } from '../../problem/constraints/evaluator.js';
import type { LocalRows } from '../../problem/constraints/local-rows.js';
import type { Point as Solution } from '../../qp/program.js';
import type { Task } from '../../task.js';
import { addScaled, copy, dot, HUGE, isSame } from '../../vectors.js';
import { OUTGROWN } from '../verdict/drift.js';
import { NOISE_MARGIN } from '../verdict/verdict.js';

/** The preference of a variable on a bound: it becomes basic only if the others' entries are this much smaller. */
const ON_BOUND = 1e-6;
/** The preference of a variable that has outgrown its start. Probes for divergence can follow only a nonbasic one. */
const GROWN = 0.1;
/** A cap on the Newton corrections of one projection. Rounding error normally ends them sooner. */
const MOST_CORRECTIONS = 30;
/** If a correction leaves this fraction of the residual, the Jacobian is evaluated again. */
const SLOW_CORRECTION = 0.1;

type Lifted = Pick<Iterate, 'x' | 'c'>;

function preferenceOf(
  { evaluator: { box, scales }, point, units }: LocalRows,
  step: Solution | undefined,
): Float64Array {
  return mapOf(point.x, (value, i) => {
    if (box.isFixed(i) || (step?.y[i] && box.side(i, value, 0) !== 0)) return 0;
    const room = Math.min(value - box.lower[i], box.upper[i] - value) / units[i];
    return Math.min(Math.max(room, ON_BOUND), Math.abs(value) > OUTGROWN * scales.first[i] ? GROWN : 1);
  });
}

/** The rows that are active at the point or in the step, or are in `walls`: equalities first, then by |multiplier|. */
function activeRows(local: LocalRows, step: Solution | undefined, walls: ReadonlySet<number>): number[] {
  const { n, m, lower, upper } = local.evaluator.rows;
  const active: number[] = [];
  for (let k = 0; k < m; k++) if (step?.sides[n + k] || local.touches(k) || walls.has(k)) active.push(k);
  const weight = (k: number): number =>
    lower[k] === upper[k] ? HUGE : Math.abs(step?.y[n + k] ?? 0) || (local.touches(k) ? 0 : -1);
  return active.sort((a, b) => weight(b) - weight(a));
}

/**
 * The coordinates are the nonbasic variables, with their bounds, and then the slack of each independent active
 * inequality. Every other constraint, and each bound of a basic variable, is a wall: the objective is undefined beyond
 * it.
 */
export class Chart {
  readonly variables: number[] = [];
  readonly slacks: number[] = [];
  readonly box: Box;
  readonly start: Float64Array;
  readonly basis: Basis;
  readonly isCurved: boolean;
  /**
   * Whether the start is on a wall. Constraints with non-zero multipliers are then fixed, to keep steps off the wall.
   */
  readonly isDegenerate: boolean;
  /** Set whenever a point beyond a wall is asked for. */
  hasMetWall = false;
  /** The rows that such points have violated. */
  readonly walls = new Set<number>();
  private readonly isPivot: Float64Array;
  /** A point is often asked for twice in a row: for its value, and for its gradient. */
  private readonly last: { readonly t: Float64Array; lifted: Lifted | undefined };

  /**
   * `step` is the solution of the last quadratic program at this point, if there is one. The last chart's walls become
   * slacks.
   */
  constructor(
    readonly local: LocalRows,
    step: Solution | undefined,
    lastWalls: ReadonlySet<number> = new Set(),
  ) {
    const { point, rowUnits, evaluator } = local;
    const { box, rows } = evaluator;
    const { n } = box;
    const active = activeRows(local, step, lastWalls);
    this.basis = new Basis(point.J, active, local, preferenceOf(local, step));
    const { pivots } = this.basis;
    const [isBasic, isPivot] = [zeros(n), zeros(rows.m)];
    for (const { variable, row } of pivots) isBasic[variable] = isPivot[row] = 1;
    this.isPivot = isPivot;
    this.isCurved = evaluator.functions.curved.some((k) => isPivot[k]);
    this.isDegenerate =
      active.some((k) => !isPivot[k] && local.touches(k)) ||
      pivots.some(({ variable }) => box.side(variable, point.x[variable], 0) !== 0);
    const [start, lower, upper]: number[][] = [[], [], []];
    const add = (k: number, value: number, low: number, high: number): void => {
      const isHeld = this.isDegenerate && !!step?.y[k] && (value === low || value === high);
      start.push(value);
      lower.push(isHeld ? value : low);
      upper.push(isHeld ? value : high);
    };
    for (let i = 0; i < n; i++) {
      if (isBasic[i]) continue;
      this.variables.push(i);
      add(i, point.x[i], box.lower[i], box.upper[i]);
    }
    for (const { row: k } of pivots) {
      if (rows.lower[k] === rows.upper[k]) continue;
      const room = (gap: number): number => (gap <= local.tolerances[k] ? 0 : gap / rowUnits[k]);
      this.slacks.push(k);
      add(n + k, 0, -room(point.c[k] - rows.lower[k]), room(rows.upper[k] - point.c[k]));
    }
    this.start = zeros(start.length);
    this.start.set(start);
    this.last = { t: copyOf(this.start), lifted: point };
    this.box = new Box(lower, upper, start.length);
  }

  get rank(): number {
    return this.basis.pivots.length;
  }

  /** Σ |yₖ|·errorₖ at the start: the error in f that the errors of the active rows cause. */
  rowError(): number {
    const { point, errors } = this.local;
    return dot(mapOf(this.basis.multipliers(point.g), Math.abs), errors);
  }

  /**
   * Whether a later point needs a new chart: its rows cause far less error in f, or a basic variable has grown large.
   */
  isOutdatedAt({ point, errors, evaluator }: LocalRows, y: Float64Array): boolean {
    const { x } = this.local.point;
    const error = dot(mapOf(y, Math.abs), errors) + evaluator.objective.error(point);
    const hasGrown = (i: number): boolean =>
      Math.abs(point.x[i]) > OUTGROWN * Math.max(Math.abs(x[i]), evaluator.scales.first[i]);
    return this.rowError() > NOISE_MARGIN * error || this.basis.pivots.some(({ variable }) => hasGrown(variable));
  }

  /** The x that has the coordinates t. Finite differences may ignore walls that are rows, since f is smooth there. */
  *lift(t: Float64Array, heedsRows = true): Task<Lifted | undefined> {
    const { last } = this;
    if (!isSame(t, last.t)) {
      last.lifted = isSame(t, this.start) ? this.local.point : yield* this.project(t);
      copy(last.t, t);
    }
    const { lifted } = last;
    if (lifted && (!heedsRows || this.isFeasible(lifted))) return lifted;
    this.hasMetWall = true;
    return undefined;
  }

  /** Maps v to the chart: its entries for the nonbasic variables, followed by `ofSlack` for each slack. */
  gather(v: Float64Array, ofSlack: (k: number, j: number) => number): Float64Array {
    const { variables, slacks } = this;
    const count = variables.length;
    return mapOf(this.start, (_, j) => (j < count ? v[variables[j]] : ofSlack(slacks[j - count], j)));
  }

  /** The reduced gradient and the multipliers, or undefined if the active rows have become dependent. */
  reduce(point: Pick<Iterate, 'g' | 'J'>): { g: Float64Array; y: Float64Array } | undefined {
    const y = this.basisAt(point.J)?.multipliers(point.g);
    return y && { g: this.gather(lagrangianGradient(point, y), (k) => y[k] * this.local.rowUnits[k]), y };
  }

  /** Zᵀ for the Jacobian J: row j is the derivative of x with respect to coordinate j. */
  tangents(J: Float64Array): Float64Array {
    const { variables, slacks, start } = this;
    const { n, m } = this.local.evaluator.rows;
    const basis = this.basisAt(J) ?? this.basis;
    const [tangents, changes] = [zeros(start.length * n), zeros(m)];
    for (let j = 0; j < start.length; j++) {
      const [tangent, i, slack] = [rowOf(tangents, n, j), variables[j], slacks[j - variables.length]];
      if (this.box.isFixed(j)) continue;
      if (i !== undefined) tangent[i] = 1;
      for (let k = 0; k < m; k++)
        changes[k] = i !== undefined ? -J[k * n + i] : k === slack ? this.local.rowUnits[k] : 0;
      basis.move(tangent, changes);
    }
    return tangents;
  }

  private basisAt(J: Float64Array): Basis | undefined {
    return this.isCurved && J !== this.local.point.J ? this.basis.at(J) : this.basis;
  }

  private errorsAt({ x, c }: Lifted, J = this.local.point.J): Float64Array {
    const { evaluator } = this.local;
    return mapOf(evaluator.terms({ x, c, J }), (terms, k) => evaluator.rowError(k, terms));
  }

  /**
   * Only a row that is active at the start may be violated within its tolerance, since its errors elsewhere are
   * unknown.
   */
  private isFeasible(lifted: Lifted): boolean {
    const { local, walls } = this;
    const { rows } = local.evaluator;
    let [isFeasible, errors] = [true, undefined as Float64Array | undefined];
    for (let k = 0; k < rows.m; k++) {
      const excess = rows.excess(k, lifted.c[k]);
      if (excess === 0 || this.isPivot[k]) continue;
      errors ??= this.errorsAt(lifted);
      if (local.touches(k) && excess <= local.errors[k] + local.tolerances[k] + errors[k]) continue;
      isFeasible = false;
      walls.add(k);
    }
    return isFeasible;
  }

  /**
   * Solves the active rows for the basic variables by Newton's method. It always begins at the start, so that x is a
   * function of t.
   */
  private *project(t: Float64Array): Task<Lifted | undefined> {
    const { local, variables, slacks } = this;
    const { point, evaluator, rowUnits } = local;
    const x = copyOf(point.x);
    for (let j = 0; j < variables.length; j++) x[variables[j]] = t[j];
    if (this.rank === 0) return { x, c: yield* evaluator.functions.values(x) };
    const targets = copyOf(point.c);
    for (let j = 0; j < slacks.length; j++) targets[slacks[j]] += t[variables.length + j] * rowUnits[slacks[j]];
    const misses = local.predict(mapOf(x, (value, i) => value - point.x[i]));
    addScaled(misses, targets, -1, misses);
    let [basis, J, last, isFresh] = [this.basis as Basis | undefined, point.J, Infinity, false];
    for (let count = 0; basis && count < MOST_CORRECTIONS; count++) {
      basis.move(x, misses);
      const isClipped = x.some((value, i) => evaluator.box.clip(i, value) !== value);
      if (findNonFinite(evaluator.box.project(x)) >= 0) break;
      const c = yield* evaluator.functions.values(x);
      const errors = this.errorsAt({ x, c }, J);
      addScaled(misses, targets, -1, c);
      let [miss, isMet, isNear] = [0, true, !isClipped];
      for (const { row } of basis.pivots) {
        miss = Math.max(miss, Math.abs(misses[row]) / rowUnits[row]);
        isMet &&= Math.abs(misses[row]) <= errors[row] / 2;
        isNear &&= Math.abs(misses[row]) <= errors[row] + local.tolerances[row];
      }
      const isSlow = !(miss < SLOW_CORRECTION * last);
      // On linear rows a further correction would only follow rounding error.
      if (isMet || (isNear && !(this.isCurved && miss < last / 2))) return { x, c };
      if (!(miss < last) && (isFresh || !this.isCurved || Number.isNaN(miss))) break;
      isFresh = isSlow && !isNear && this.isCurved;
      if (isFresh) {
        J = yield* evaluator.jacobian(x, c);
        basis = basis.at(J);
      }
      last = miss;
    }
    return undefined;
  }
}
