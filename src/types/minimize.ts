import type { Matrix } from '../input/matrix.js';
import type { SparseMatrix } from '../input/sparse-matrix.js';
import type { TriangleOptions } from '../input/symmetry.js';
import type { VectorLike } from '../input/vector.js';
import type { BackendName } from '../kernels/backend.js';
import type { BackendOptions } from '../kernels/select.js';

/** One number for all variables, or one entry each. `null` and ±Infinity mean no bound. */
export type Bounds = number | null | VectorLike | readonly (number | null)[];

/** The methods of {@link minimize}. The last three take no bounds. */
export type MethodName =
  | 'ellipsoid'
  | 'interior'
  | 'projected-newton'
  | 'projected-gradient'
  | 'trust-region'
  | 'levenberg-marquardt'
  | 'newton';

/** The ways to estimate a Hessian: limited-memory BFGS, dense BFGS, symmetric rank one, or differences. */
export type HessianRule = 'l-bfgs' | 'bfgs' | 'sr1' | 'finite-difference';

/**
 * How a run ended. Only `'converged'` claims a minimum, or a root. `'infeasible'` needs constraints, and `'no-root'`
 * equations.
 */
export type Status =
  'converged' | 'max-iterations' | 'max-evaluations' | 'stalled' | 'unbounded' | 'infeasible' | 'no-root' | 'stopped';

/** Calls of each callback, those made for differences included. In a fit, `gradient` counts the Jacobian's. */
export interface Evaluations {
  f: number;
  gradient: number;
  hessian: number;
}

/** What `onIteration` receives. The arrays are the callback's to keep. */
export interface Iteration {
  /** Counts from 1, rejected steps too. */
  iteration: number;
  /** The current point, after this iteration. */
  x: Float64Array;
  f: number;
  gradient: Float64Array;
  /** The largest entry of the projected gradient. */
  optimality: number;
  /** The step that was tried: from x − step if it was accepted, and from x if not. */
  step: Float64Array;
  accepted: boolean;
  /** The μ in H + μS². */
  shift: number;
  /** The semi-axes of the trust region around the step's start; `null` for a method without one. */
  axes: Float64Array | null;
  /** −1 or 1 for each variable that the method holds at or near its lower or upper bound, else 0. */
  active: number[];
}

/** The box. A start outside it is moved to the nearest point inside. */
export interface BoxOptions {
  /** `lower[i] === upper[i]` fixes a variable. */
  lower?: Bounds | undefined;
  upper?: Bounds | undefined;
}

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
  f: (x: Float64Array) => number | VectorLike | Later;
  /** One row for each value; `out` is flat and row-major. Default: finite differences inside the box. */
  jacobian?: Filler<Matrix | Later> | undefined;
}

/** An entry of the option `constraints`. */
export type Constraint<Later = never> = LinearConstraint | NonlinearConstraint<Later>;

/** The options that minimising and fitting share. */
export interface RunOptions extends BoxOptions, BackendOptions {
  /** Linear or nonlinear constraints, in addition to the bounds. */
  constraints?: readonly Constraint[] | undefined;
  /** Further starts: a list of points, or how many to spread over the box. The best run gives the result. */
  starts?: number | readonly VectorLike[] | undefined;
  /** The largest projected gradient, and about the relative error of x, at which to stop. Default: 1e-8. */
  tolerance?: number | undefined;
  /** Default: 2000 + 20 per variable. */
  maxIterations?: number | undefined;
  /** A limit on calls of the function, never exceeded. Default: none. */
  maxEvaluations?: number | undefined;
  /** Aborting it ends the run with the status `'stopped'`. */
  signal?: AbortSignal | null | undefined;
  /** Called after every iteration. Returning `true` stops the run. */
  onIteration?: ((iteration: Iteration) => unknown) | undefined;
}

/** A callback that fills `out`, which comes zeroed, or returns its answer. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function without a return statement has the type void
export type Filler<Answer> = (x: Float64Array, out: Float64Array) => Answer | void;

/**
 * The function to minimise. With `gradient: true` it also fills `g`, which comes zeroed, or returns `[value,
 * gradient]`.
 */
export type ObjectiveFunction<Later = never> = (
  x: Float64Array,
  g: Float64Array,
) => number | readonly (number | VectorLike)[] | Later;

/** The options that choose and tune a method. */
export interface MethodOptions {
  /** Default: `'ellipsoid'`. */
  method?: MethodName | undefined;
  /** For `'interior'`: the shape of the trust region. Default: `'ellipsoid'`. */
  region?: 'ellipsoid' | 'sphere' | undefined;
  /** For `'interior'`: when a variable may leave its bound. Default: `'eager'`. */
  release?: 'eager' | 'stationary' | undefined;
  /**
   * For the projected methods: the step is cut by `beta` (0.8) until it gains `sigma` (0.3) of the linear prediction.
   */
  armijo?: { beta?: number | undefined; sigma?: number | undefined } | undefined;
}

/** Options of {@link minimize}. `triangle` applies to the Hessian. */
export interface MinimizeOptions extends RunOptions, MethodOptions, TriangleOptions {
  /** `true` if f gives the gradient too. Default: finite differences inside the box. */
  gradient?: Filler<VectorLike> | boolean | undefined;
  /**
   * `out` is flat and row-major. Default: chosen as the run goes for the default method, `'finite-difference'` for the
   * others.
   */
  hessian?: Filler<Matrix> | HessianRule | undefined;
  /**
   * Where the Hessian may be non-zero. `hessian` then returns a sparse matrix, or fills `out` in the order of its
   * `value`.
   */
  sparsity?: SparseMatrix | undefined;
  /** The number of steps that limited-memory BFGS remembers, up to 100. Default: 10. */
  memory?: number | undefined;
  /** The size of a typical change, for all variables or for each. Default: estimated from curvature. */
  scale?: number | VectorLike | undefined;
  /** The absolute error of f. Default: measured when it matters. */
  noise?: number | undefined;
}

/** Options of {@link minimizeAsync}: those of {@link minimize}, where any callback may return a promise. */
export interface MinimizeAsyncOptions extends Omit<MinimizeOptions, 'gradient' | 'hessian' | 'constraints'> {
  constraints?: readonly Constraint<PromiseLike<unknown>>[] | undefined;
  gradient?: Filler<VectorLike | PromiseLike<unknown>> | boolean | undefined;
  hessian?: Filler<Matrix | PromiseLike<unknown>> | HessianRule | undefined;
}

/** The end of a run, converged or not. */
export interface MinimizeResult {
  /** The minimiser, or else the best point reached. */
  x: Float64Array;
  f: number;
  /** At x. Its entries are NaN if the run was cut off before they were known. */
  gradient: Float64Array;
  /** Whether x is a local minimum, to the tolerance or to the precision that f allows. */
  converged: boolean;
  status: Status;
  /** Why the run ended, and what to try if it did not converge. */
  message: string;
  /** The largest entry of the projected gradient. With constraints, that is the gradient of the Lagrangian. */
  optimality: number;
  /** The largest violation of a constraint at x, in that constraint's own units. */
  violation: number;
  /**
   * The Lagrange multipliers of each entry of `constraints`: the derivative of the least f by each row's active limit.
   */
  multipliers: Float64Array[];
  /** −1 for a variable on its lower bound, 1 on its upper, else 0. */
  active: number[];
  iterations: number;
  evaluations: Evaluations;
  factorizations: number;
  backend: BackendName;
}
