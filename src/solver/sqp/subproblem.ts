import { scaleMatrix, times } from '../../matrix/products.js';
import { copyOf, mapOf, zeros } from '../../pool.js';
import { Basis } from '../../problem/constraints/basis.js';
import type { LocalRows } from '../../problem/constraints/local-rows.js';
import type { Point } from '../../qp/program.js';
import { addScaled, dot } from '../../vectors.js';
import type { Engine } from '../engine.js';
import { type StepProgram, solveStepProgram } from './step-program.js';

/**
 * In elastic mode the objective is weighted by this fraction of the violation, which is itself floored at this value.
 */
const ELASTIC_SHARE = 1e-3;
/** A correction avoids moving variables that start on a bound by this weight, or it would undo a step off the bound. */
const OFF_BOUND_WEIGHT = 1e6;

export interface Step {
  readonly d: Float64Array;
  /** The rows' multipliers. */
  readonly y: Float64Array;
  /** The program's own solution, in its units. */
  readonly solution: Point;
  /** Whether the linearised rows were infeasible, and their remaining violation if so. */
  readonly isElastic: boolean;
  readonly violation: number;
  /** g·d and dᵀBd */
  readonly slope: number;
  readonly curvature: number;
}

/** The QP subproblem at a point. Variables are scaled by their semi-axes, rows by `rowUnits`, and f by `cost`. */
export class Subproblem {
  readonly cost: number;
  private readonly program: StepProgram;

  constructor(
    readonly local: LocalRows,
    private readonly engine: Engine,
    readonly B: Float64Array,
    readonly radius: number,
  ) {
    const { point, units, rowUnits, errors, slopes, slopeErrors } = local;
    const n = units.length;
    let cost = 0;
    for (let i = 0; i < n; i++)
      cost = Math.max(cost, Math.abs(point.g[i]) * units[i], Math.abs(B[i * n + i]) * units[i] * units[i]);
    cost ||= 1;
    this.cost = cost;
    const { lower, upper } = this.limits(point.c, radius);
    this.program = {
      n,
      m: rowUnits.length,
      H: scaleMatrix(B, n, units, (i) => units[i] / cost),
      g: mapOf(point.g, (slope, i) => (slope * units[i]) / cost),
      A: slopes,
      lower,
      upper,
      rowErrors: slopeErrors,
      // Without this allowance, rounding error would make duplicate rows inconsistent.
      roundings: mapOf(errors, (error, k) => error / rowUnits[k]),
    };
  }

  /** Where the linearised rows conflict, they become elastic, and the step mainly lowers their violation. */
  solve(sides: Float64Array | undefined): Step | undefined {
    const { program, local } = this;
    const { point, rowUnits } = local;
    const { n } = program;
    const solve = (variant: StepProgram): Point | undefined => solveStepProgram(variant, this.engine, sides);
    let solution = solve(program) ?? solve(this.tolerate(program));
    const share = solution ? 1 : ELASTIC_SHARE * Math.max(local.violation(point.c), ELASTIC_SHARE);
    solution ??= solve(this.makeElastic(this.tolerate(program), share));
    if (!solution) return undefined;
    const d = this.moveOf(solution, this.radius);
    const product = zeros(n);
    times(this.B, d, product);
    return {
      d,
      y: mapOf(rowUnits, (_, k) => (solution.y[n + k] * this.cost) / share / rowUnits[k]),
      solution,
      isElastic: share < 1,
      violation: share < 1 ? local.violation(local.predict(d)) : 0,
      slope: dot(point.g, d),
      curvature: dot(d, product),
    };
  }

  /**
   * The move nearest to d that meets the rows, given that d leads to the values c: a second-order correction. The
   * limits that are held stay active.
   */
  correct(d: Float64Array, c: Float64Array, held: Float64Array): Float64Array | undefined {
    const { program, local } = this;
    const { units, point } = local;
    const { n } = program;
    const predicted = local.predict(d);
    const { lower, upper } = this.limits(
      mapOf(c, (value, k) => point.c[k] + (value - predicted[k])),
      Infinity,
    );
    held.forEach((side, k) => {
      if (side < 0) upper[k] = lower[k];
      if (side > 0) lower[k] = upper[k];
    });
    const H = zeros(n * n);
    for (let i = 0; i < n; i++) H[i * n + i] = this.local.evaluator.box.side(i, point.x[i], 0) ? OFF_BOUND_WEIGHT : 1;
    const g = mapOf(d, (move, i) => (-H[i * n + i] * move) / (units[i] || 1));
    const solution = solveStepProgram({ ...program, H, g, lower, upper }, this.engine, held);
    return solution && this.moveOf(solution, Infinity);
  }

  /** A correction that only the basic variables of the step's active rows make, if it crosses no other limit. */
  correctByBasis({ d, solution: { sides } }: Step, c: Float64Array): Float64Array | undefined {
    const { local } = this;
    const { box, functions } = local.evaluator;
    const { n } = box;
    const active: number[] = [];
    for (let k = 0; k < c.length; k++) if (sides[n + k] !== 0) active.push(k);
    const isFree = mapOf(d, (_, i) => Number(sides[i] === 0 && box.side(i, local.point.x[i], 0) === 0));
    const basis = new Basis(local.point.J, active, local, isFree);
    if (basis.pivots.length < active.length) return undefined;
    const [misses, corrected] = [local.predict(d), copyOf(d)];
    addScaled(misses, misses, -1, c);
    basis.move(corrected, misses);
    for (let i = 0; i < n; i++) {
      const value = local.point.x[i] + corrected[i];
      if (isFree[i] && box.clip(i, value) !== value) return undefined;
    }
    const values = local.predict(corrected);
    addScaled(values, values, -1, misses);
    const isKept = functions.linear.every((k) => local.holds(values, k));
    return isKept && functions.curved.every((k) => sides[n + k] !== 0 || local.holds(values, k))
      ? corrected
      : undefined;
  }

  /** The shortest move that meets the linear rows. */
  project(): Float64Array | undefined {
    const { n, lower, upper } = this.program;
    const open = { lower: copyOf(lower), upper: copyOf(upper) };
    for (const k of this.local.evaluator.functions.curved)
      [open.lower[n + k], open.upper[n + k]] = [-Infinity, Infinity];
    const H = zeros(n * n);
    for (let i = 0; i < n; i++) H[i * n + i] = 1;
    const solution = solveStepProgram({ ...this.program, ...open, H, g: zeros(n) }, this.engine, undefined);
    return solution && this.moveOf(solution, Infinity);
  }

  /** The sides of the equalities, and of the step's active constraints whose scaled multiplier exceeds `least`. */
  held({ solution: { sides, y, x } }: Step, least: number): Float64Array {
    const { n, lower, upper } = this.program;
    return mapOf(sides, (side, k) => {
      if (lower[k] === upper[k]) return -1;
      return Math.abs(y[k]) > least && !(k < n && Math.abs(x[k]) >= this.radius) ? side : 0;
    });
  }

  /** The scaled limits on a step from the point, given the rows' values c. */
  private limits(c: Float64Array, radius: number): Pick<StepProgram, 'lower' | 'upper'> {
    const { units, rowUnits } = this.local;
    const { box, rows } = this.local.evaluator;
    const { x } = this.local.point;
    const { n } = box;
    const [lower, upper] = [zeros(n + c.length), zeros(n + c.length)];
    for (let i = 0; i < n; i++) {
      lower[i] = Math.max((box.lower[i] - x[i]) / (units[i] || 1), -radius);
      upper[i] = Math.min((box.upper[i] - x[i]) / (units[i] || 1), radius);
    }
    c.forEach((value, k) => {
      // A limit that no step can reach is dropped, since its size would only add rounding error.
      const far = 2 * n * radius;
      const [low, high] = [(rows.lower[k] - value) / rowUnits[k], (rows.upper[k] - value) / rowUnits[k]];
      lower[n + k] = low < -far && low < high ? -Infinity : low;
      upper[n + k] = high > far && low < high ? Infinity : high;
    });
    return { lower, upper };
  }

  /** Shifts the limits of each row that is satisfied within its tolerance, so that d = 0 satisfies it exactly. */
  private tolerate(program: StepProgram): StepProgram {
    const { n } = program;
    const [lower, upper] = [copyOf(program.lower), copyOf(program.upper)];
    for (let k = n; k < lower.length; k++) {
      const gap = this.local.holds(this.local.point.c, k - n) ? Math.min(Math.max(0, lower[k]), upper[k]) : 0;
      lower[k] -= gap;
      upper[k] -= gap;
    }
    return { ...program, lower, upper };
  }

  private makeElastic(program: StepProgram, share: number): StepProgram {
    const elasticity = zeros(program.m).fill(1);
    for (const k of this.local.keptRows()) elasticity[k] = 0;
    const [H, g] = [program.H, program.g].map((entries) => entries.map((entry) => share * entry));
    return { ...program, H, g, elasticity };
  }

  /** The unscaled step, which ends exactly on the solution's active bounds. */
  private moveOf({ x: moves, sides }: Point, radius: number): Float64Array {
    const { box } = this.local.evaluator;
    return mapOf(this.local.point.x, (value, i) => {
      if (sides[i] === 0 || Math.abs(moves[i]) >= radius) return moves[i] * this.local.units[i];
      return (sides[i] < 0 ? box.lower[i] : box.upper[i]) - value;
    });
  }
}
