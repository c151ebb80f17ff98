import { findNonFinite } from '../../input/vector.js';
import { subtractRows, times } from '../../matrix/products.js';
import { copyOf, zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { norm } from '../../vectors.js';
import type { Box } from '../box.js';
import { Differences } from '../differences/differences.js';
import type { Sampler } from '../differences/stencil.js';
import { takeGradient } from '../gradient.js';
import type { Objective } from '../objective.js';
import type { Problem } from '../problem.js';
import type { Scales } from '../scales.js';
import type { Rows } from './entries.js';
import type { ConstraintFunctions } from './functions.js';

/** A row counts as on its limit within this multiple of its rounding error and noise. */
const ROW_ROUNDINGS = 4;

/** A point with f, the rows' values c, and their derivatives once it has been differentiated. */
export interface Iterate {
  readonly x: Float64Array;
  readonly f: number;
  readonly c: Float64Array;
  g: Float64Array;
  J: Float64Array;
}

/** The gradient of the Lagrangian, g − Jᵀy. */
export function lagrangianGradient({ g, J }: Pick<Iterate, 'g' | 'J'>, y: Float64Array): Float64Array {
  const gradient = copyOf(g);
  subtractRows(J, y, gradient);
  return gradient;
}

/** Evaluates f, the constraints and their derivatives, and estimates their errors. */
export class Evaluator implements Problem {
  readonly rows: Rows;
  /** The error of each row beyond its rounding, as last measured. */
  readonly noise: Float64Array;
  /** The `rowUnits` of `LocalRows` at the start. */
  firstUnits: Float64Array | undefined;
  isForward: boolean;
  /** The finite differences for each entry that is a function without a Jacobian. */
  private readonly differences: { readonly entry: number; readonly of: Differences }[] = [];

  constructor(
    readonly objective: Objective,
    readonly box: Box,
    readonly scales: Scales,
    readonly functions: ConstraintFunctions,
  ) {
    this.rows = functions.rows;
    this.isForward = !!objective.differences || functions.differenced.length > 0;
    this.noise = zeros(this.rows.m);
    this.rows.entries.forEach(({ f, jacobian, rows }, entry) => {
      const sample: Sampler = (x, out) => functions.sample(entry, x, out);
      if (f && !jacobian && rows > 0)
        this.differences.push({ entry, of: new Differences(box, scales, sample, 0, rows) });
    });
  }

  /** f is NaN, and is not called, where a constraint is undefined. */
  *at(x: Float64Array, values?: Float64Array): Task<Iterate> {
    const c = values ?? (yield* this.functions.values(x));
    const g = zeros(x.length).fill(Number.NaN);
    const f = findNonFinite(c) < 0 ? yield* this.objective.value(x, g) : Number.NaN;
    return { x, f, c, g, J: this.rows.A };
  }

  /** Takes the derivatives at the current point or near it. Returns whether they can be used. */
  *differentiate(point: Iterate, current: Iterate): Task<boolean> {
    const { x, f, c } = point;
    const g = copyOf(point.g);
    const isUsable = yield* takeGradient(this, { x, f, g }, current);
    const J = isUsable ? yield* this.jacobian(x, c) : point.J;
    const isComplete = isUsable && findNonFinite(J) < 0;
    // If the new derivatives are not finite, the point keeps any that it already has.
    if (isComplete || Number.isNaN(point.g[0]) || this.objective.isCombined) {
      point.g = g;
      point.J = J;
    }
    return isComplete;
  }

  /** The constraint Jacobian at x, where the rows have the values c. */
  *jacobian(x: Float64Array, c: Float64Array): Task<Float64Array> {
    const { functions, box } = this;
    const { A, n, firsts, entries } = this.rows;
    if (functions.curved.length === 0) return A;
    const J = copyOf(A);
    yield* functions.jacobian(x, J);
    for (const { entry, of } of this.differences) {
      const [first, end] = [firsts[entry], firsts[entry] + entries[entry].rows];
      yield* of.jacobian(x, c.subarray(first, end), J.subarray(first * n, end * n));
    }
    for (let i = 0; i < n; i++) if (box.isFixed(i)) for (const k of functions.curved) J[k * n + i] = 0;
    return J;
  }

  /** Whether the next derivatives at x will be more accurate than the last. */
  improve(x: Float64Array): boolean {
    let isBetter = !!this.objective.differences?.improve(x);
    for (const { of } of this.differences) isBetter = of.improve(x) || isBetter;
    this.isForward = false;
    return isBetter;
  }

  /** Records the measured noise of each row, and passes it on to the finite differences. */
  setNoise(noise: Float64Array, f: number): void {
    const { firsts, entries } = this.rows;
    this.noise.set(noise);
    for (const { entry, of } of this.differences)
      of.setNoise(norm(noise.subarray(firsts[entry], firsts[entry] + entries[entry].rows)), f);
  }

  /** |J|·|x| + |c|: the magnitude of each row's terms, to which its rounding error is proportional. */
  terms({ x, c, J }: Pick<Iterate, 'x' | 'c' | 'J'>): Float64Array {
    const sizes = zeros(c.length);
    times(J, x, zeros(c.length), sizes);
    for (let k = 0; k < sizes.length; k++) sizes[k] += Math.abs(c[k]);
    return sizes;
  }

  /** The error of row k from rounding and noise, given the magnitude of its terms. */
  rowError(k: number, terms: number): number {
    return ROW_ROUNDINGS * (Number.EPSILON * terms + this.noise[k]);
  }
}
