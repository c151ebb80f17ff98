import { scaleMatrix, times } from '../../matrix/products.js';
import { copyOf, zeros } from '../../pool.js';
import type { Evaluator, Iterate } from '../../problem/constraints/evaluator.js';
import { FORWARD_STEP } from '../../problem/differences/differences.js';
import type { Point } from '../../qp/program.js';
import { dot, maxAbs, norm } from '../../vectors.js';
import type { Engine } from './engine.js';
import { Face, rowOf } from './face.js';
import type { Goal } from './goal.js';
import { type StepProgram, solveStepProgram } from './step-program.js';

/** A row is on its limit if it is within this many roundings of its terms. */
const ROW_ROUNDINGS = 4;
/** It holds if it is also within this much, in its own units and in those of its slope. */
const FEASIBLE = 1e-9;
/** However large its own units, steps cannot meet it more closely than this, in those of its slope. */
const FINEST = 1e-12;
/** Where the rows conflict, the goal weighs this share of the violation, which is taken to be at least as much. */
const GOAL_SHARE = 1e-3;
/** A move off a bound is corrected last, or a way out of a corner would be pressed flat against its side. */
const OFF_BOUND_WEIGHT = 1e6;

export interface Step {
  readonly d: Float64Array;
  /** The rows' multipliers. */
  readonly y: Float64Array;
  /** The program's own solution, in its units. */
  readonly solution: Point;
  /** Whether the rows could not all be met, and the violation that is then left of their linear model. */
  readonly isElastic: boolean;
  readonly violation: number;
  /** g·d and dᵀBd */
  readonly slope: number;
  readonly curvature: number;
}

/** The quadratic program for a step from a point. Its variables are in units of their axes, and rows of their slopes. */
export class Subproblem {
  readonly units: Float64Array;
  readonly rowUnits: Float64Array;
  /** What rounding and noise hide of each row. */
  readonly rowErrors: Float64Array;
  readonly cost: number;
  /** The linear rows, once they all hold. */
  readonly kept: readonly number[];
  private readonly program: StepProgram;

  constructor(
    readonly evaluator: Evaluator,
    readonly engine: Engine,
    readonly goal: Goal,
    readonly point: Iterate,
    readonly B: Float64Array,
    readonly radius: number,
  ) {
    const { box, scales, rows, functions } = evaluator;
    const { n, m } = rows;
    const units = scales.axes.map((axis, i) => (box.isFixed(i) ? 0 : axis));
    const g = goal.gradient(point).map((slope, i) => slope * units[i]);
    const A = scaleMatrix(point.J, n, units, () => 1);
    const cost = Math.max(maxAbs(g), maxAbs(units.map((unit, i) => B[i * n + i] * unit * unit))) || 1;
    this.units = units;
    this.cost = cost;
    this.rowErrors = evaluator
      .terms(point)
      .map((size, k) => ROW_ROUNDINGS * (Number.EPSILON * size + evaluator.noise[k]));
    this.rowUnits = point.c.map((value, k) => Math.max(maxAbs(rowOf(A, n, k)), rows.excess(k, value)) || 1);
    this.kept = functions.linear.every((k) => this.holds(point.c, k)) ? functions.linear : [];
    for (let at = 0; at < A.length; at++) A[at] /= this.rowUnits[Math.floor(at / n)];
    const errors = zeros(m);
    for (const k of functions.differenced) errors[k] = FORWARD_STEP;
    // Rounding alone would set rows that repeat each other in conflict.
    const roundings = this.rowErrors.map((error, k) => error / this.rowUnits[k]);
    const H = scaleMatrix(B, n, units, (i) => units[i] / cost);
    this.program = {
      n,
      m,
      H,
      g: g.map((slope) => slope / cost),
      A,
      rowErrors: errors,
      roundings,
      ...this.limits(point.c, radius),
    };
  }

  /** By how much row k breaks the goal's limits, beyond its error. */
  excess(c: Float64Array, k: number): number {
    const { lower, upper } = this.goal;
    return Math.max(Math.max(lower[k] - c[k], c[k] - upper[k]) - this.rowErrors[k], 0);
  }

  violation(c: Float64Array): number {
    return norm(c.map((_, k) => this.excess(c, k) / this.rowUnits[k]));
  }

  isFeasible(c = this.point.c): boolean {
    return c.every((_, k) => this.holds(c, k));
  }

  /** Where the linearised rows conflict, they become elastic, and the step mainly lowers their violation. */
  solve(sides: Float64Array | undefined): Step | undefined {
    const { program, point, goal, rowUnits } = this;
    const { n, m } = program;
    const solve = (variant: StepProgram): Point | undefined => solveStepProgram(variant, this.engine, sides);
    let solution = solve(program) ?? solve(this.excuse(program));
    const share = solution ? 1 : GOAL_SHARE * Math.max(this.violation(point.c), GOAL_SHARE);
    solution ??= solve(this.makeElastic(this.excuse(program), share));
    if (!solution) return undefined;
    const d = this.moveOf(solution, this.radius);
    const product = zeros(n);
    times(this.B, d, product);
    return {
      d,
      y: zeros(m).map((_, k) => (solution.y[n + k] * this.cost) / share / rowUnits[k]),
      solution,
      isElastic: share < 1,
      violation: share < 1 ? this.violation(this.predict(d)) : 0,
      slope: dot(goal.gradient(point), d),
      curvature: dot(d, product),
    };
  }

  /**
   * The move nearest to d that meets the rows, given that d leads to the values c: a second-order correction. The limits
   * that are held stay active.
   */
  correct(d: Float64Array, c: Float64Array, held: Float64Array): Float64Array | undefined {
    const { program, units, point } = this;
    const { n } = program;
    const predicted = this.predict(d);
    const { lower, upper } = this.limits(
      c.map((value, k) => point.c[k] + (value - predicted[k])),
      Infinity,
    );
    held.forEach((side, k) => {
      if (side < 0) upper[k] = lower[k];
      if (side > 0) lower[k] = upper[k];
    });
    const H = zeros(n * n);
    for (let i = 0; i < n; i++) H[i * n + i] = this.evaluator.box.side(i, point.x[i], 0) ? OFF_BOUND_WEIGHT : 1;
    const g = d.map((move, i) => (-H[i * n + i] * move) / (units[i] || 1));
    const solution = solveStepProgram({ ...program, H, g, lower, upper }, this.engine, held);
    return solution && this.moveOf(solution, Infinity);
  }

  /** The rows' linear model after a move. */
  predict(d: Float64Array): Float64Array {
    const { c, J } = this.point;
    const change = zeros(c.length);
    times(J, d, change);
    return change.map((rise, k) => c[k] + rise);
  }

  /** The sides of the step's active limits whose multiplier is more than this share of the goal's size. */
  held({ solution: { sides, y, x } }: Step, least: number): Float64Array {
    const { n, lower, upper } = this.program;
    return sides.map((side, k) => {
      if (lower[k] === upper[k]) return -1;
      return Math.abs(y[k]) > least && !(k < n && Math.abs(x[k]) >= this.radius) ? side : 0;
    });
  }

  /** The moves, in units, that keep these limits. */
  face(held: Float64Array): Face {
    const { n, m, A, rowErrors } = this.program;
    const rows = [...Array(m).keys()].filter((k) => held[n + k] !== 0);
    return new Face(A, n, rows, (i) => held[i] !== 0, rowErrors);
  }

  /** The size of each variable. Unlike its axis, it does not depend on the model. */
  magnitudes(): Float64Array {
    const { box, scales } = this.evaluator;
    return this.point.x.map((value, i) =>
      Math.min(Math.max(Math.abs(value), scales.first[i]), box.upper[i] - box.lower[i] || 1),
    );
  }

  /** The point that a move leads to. */
  reach(d: Float64Array): Float64Array {
    const x = zeros(d.length);
    this.evaluator.box.move(x, this.point.x, 1, d);
    return x;
  }

  /** How far from its limit row k still counts as on it. */
  tolerance(k: number): number {
    const unit = this.rowUnits[k];
    return Math.min(FEASIBLE * unit, Math.max(FEASIBLE, FINEST * unit)) + 2 * this.rowErrors[k];
  }

  private holds(c: Float64Array, k: number): boolean {
    return this.excess(c, k) <= this.tolerance(k);
  }

  /** Those of a move from where the rows have the values c. */
  private limits(c: Float64Array, radius: number): Pick<StepProgram, 'lower' | 'upper'> {
    const { goal, units, rowUnits } = this;
    const { box } = this.evaluator;
    const { x } = this.point;
    const { n } = box;
    const [lower, upper] = [zeros(n + c.length), zeros(n + c.length)];
    for (let i = 0; i < n; i++) {
      lower[i] = Math.max((box.lower[i] - x[i]) / (units[i] || 1), -radius);
      upper[i] = Math.min((box.upper[i] - x[i]) / (units[i] || 1), radius);
    }
    c.forEach((value, k) => {
      // A limit that is out of reach would only blur the others.
      const far = 2 * n * radius;
      const [low, high] = [(goal.lower[k] - value) / rowUnits[k], (goal.upper[k] - value) / rowUnits[k]];
      lower[n + k] = low < -far && low < high ? -Infinity : low;
      upper[n + k] = high > far && low < high ? Infinity : high;
    });
    return { lower, upper };
  }

  /** Lets each row that holds stay as it is, which a conflict within the tolerance would not. */
  private excuse(program: StepProgram): StepProgram {
    const { n } = program;
    const [lower, upper] = [copyOf(program.lower), copyOf(program.upper)];
    for (let k = n; k < lower.length; k++) {
      const gap = this.holds(this.point.c, k - n) ? Math.min(Math.max(0, lower[k]), upper[k]) : 0;
      lower[k] -= gap;
      upper[k] -= gap;
    }
    return { ...program, lower, upper };
  }

  private makeElastic(program: StepProgram, share: number): StepProgram {
    const elasticity = zeros(program.m).fill(1);
    for (const k of this.kept) elasticity[k] = 0;
    const [H, g] = [program.H, program.g].map((entries) => entries.map((entry) => share * entry));
    return { ...program, H, g, elasticity };
  }

  /** It ends exactly on the bounds that the solution is on. */
  private moveOf({ x: moves, sides }: Point, radius: number): Float64Array {
    const { box } = this.evaluator;
    return this.point.x.map((value, i) => {
      if (sides[i] === 0 || Math.abs(moves[i]) >= radius) return moves[i] * this.units[i];
      return (sides[i] < 0 ? box.lower[i] : box.upper[i]) - value;
    });
  }
}
