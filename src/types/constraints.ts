import type { Matrix } from '../input/matrix.js';
import type { TriangleOptions } from '../input/symmetry.js';
import type { Vector } from '../input/vector.js';
import type { Bounds, Filler, MinimizeResult, RunOptions, Status } from './minimize.js';

/** One number for all rows, or one entry each. `null` and ±Infinity mean no limit. */
export interface ConstraintLimits {
  lower?: Bounds | undefined;
  upper?: Bounds | undefined;
  /** Stands for both. */
  equal?: Bounds | undefined;
}

/** lower ≤ matrix·x ≤ upper. */
export interface LinearConstraint extends ConstraintLimits {
  /** A column for each variable. A flat list is one row, or several in a row-major order. */
  matrix: Matrix;
}

/** lower ≤ f(x) ≤ upper, for a smooth f of one value or several. */
export interface NonlinearConstraint<Later = never> extends ConstraintLimits {
  f: (x: Float64Array) => number | Vector | Later;
  /** One row for each value; `out` is flat and row-major. Default: finite differences inside the box. */
  jacobian?: Filler<Matrix | Later> | undefined;
}

/** An entry of the option `constraints`. */
export type Constraint<Later = never> = LinearConstraint | NonlinearConstraint<Later>;

/** The options of a call, with `constraints`. */
export type WithConstraints<Options, Entry = Constraint> = Options & { constraints: readonly Entry[] };

/** How a run with constraints ended. `'infeasible'` says that no step lowers their violation. */
export type ConstrainedStatus = Status | 'infeasible';

/** What `constraints` adds to a result, or changes in it. */
export interface ConstraintReport {
  status: ConstrainedStatus;
  /** The most by which x breaks a constraint, in that constraint's own units. */
  violation: number;
  /** For each entry of `constraints`: how fast the least f changes as each row's active limit rises. */
  multipliers: Float64Array[];
}

/** The result of a call with `constraints`. Its `optimality` leaves out the part of the gradient that they hold. */
export type ConstrainedResult<Result = MinimizeResult> = Omit<Result, 'status'> & ConstraintReport;

/** Options of {@link minimizeQuadratic}. `triangle` applies to H. */
export interface QuadraticOptions extends Pick<RunOptions, 'lower' | 'upper' | 'backend'>, TriangleOptions {
  /**
   * If rows conflict, each may miss its limit by this share of the limit. Use 1e-6 for data that were float32.
   * Default: 1e-10, and never more than 1e-10 outright.
   */
  tolerance?: number | undefined;
  /** Default: 500. */
  maxIterations?: number | undefined;
}
