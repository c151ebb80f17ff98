import type { Cell } from '../input/cell.js';
import type { Matrix } from '../input/matrix.js';
import type { SparseMatrix } from '../input/sparse-matrix.js';
import type { TriangleOptions } from '../input/symmetry.js';
import type { VectorLike } from '../input/vector.js';
import type { BackendOptions } from '../kernels/select.js';
import type { Filler, MethodOptions, MinimizeResult, RunOptions } from './minimize.js';

/** One value for each point: numbers, decimal strings, Dates (as milliseconds) or bigints, and perhaps gaps. */
export type Column = VectorLike | readonly Cell[];

/** Several values for each point. */
export type Rows = readonly (Column | null | undefined)[];

/** The curve's value at one x. */
export type CurveModel<X> = (x: X, params: Float64Array) => number;

/** SciPy's losses. All but `'linear'` reduce the influence of residuals beyond `lossScale`. */
export type LossName = 'linear' | 'huber' | 'soft-l1' | 'cauchy';

/** The options that both ways of fitting share. */
export interface FitOptions extends RunOptions, MethodOptions {
  /** The size of a typical change, for all parameters or for each. Default: from the Jacobian. */
  scale?: number | VectorLike | undefined;
  /** Default: `'linear'`, plain least squares. */
  loss?: LossName | undefined;
  /** The size of residual at which outliers begin: SciPy's `f_scale`. Default: 1. */
  lossScale?: number | undefined;
}

/** Options of {@link leastSquares}. */
export interface LeastSquaresOptions extends FitOptions {
  /** One row for each residual; `out` is flat and row-major. Default: finite differences inside the box. */
  jacobian?: Filler<Matrix> | undefined;
  sparsity?: undefined;
}

/** Options of {@link leastSquares} for a sparse Jacobian. */
export interface SparseLeastSquaresOptions extends Omit<LeastSquaresOptions, 'sparsity'> {
  /**
   * Where the Jacobian may be non-zero. `jacobian` then returns a sparse matrix, or fills `out` in the order of its
   * `value`.
   */
  sparsity?: SparseMatrix | undefined;
}

/** How `curveFit` reads its data. `triangle` applies to a covariance matrix. */
export interface DataOptions extends BackendOptions, TriangleOptions {
  /** The standard deviation of each y, or one for all, or the rows of their covariance matrix. */
  sigma?: number | Column | readonly Column[] | undefined;
  /** `'omit'` skips each row that has null, undefined, NaN or a blank string. Default: `'error'`. */
  missing?: 'error' | 'omit' | undefined;
}

/** Options of {@link curveFit}. */
export interface CurveFitOptions<X = number> extends FitOptions, DataOptions {
  /**
   * The model's derivatives with respect to the parameters at one x. Fills `out` or returns them. Default: differences.
   */
  // biome-ignore lint/suspicious/noConfusingVoidType: a function without a return statement has the type void
  jacobian?: ((x: X, params: Float64Array, out: Float64Array) => VectorLike | void) | undefined;
  /** Takes `sigma` as the true errors, rather than as weights that the residuals' spread rescales. Default: false. */
  absoluteSigma?: boolean | undefined;
}

/**
 * Whether a parameter's standard error means anything. It is 0 if fixed, NaN if on a bound, and Infinity if
 * undetermined.
 */
export type ParameterStatus = 'estimated' | 'fixed' | 'on-bound' | 'undetermined';

/**
 * What {@link confidenceIntervals} and {@link predict} need to know of a fit. It is stored with a fit, so later
 * releases must read it.
 */
export interface ErrorModel {
  /**
   * The columns of an F with F·Fᵀ = covariance. Bands computed from the covariance itself would lose twice the digits.
   */
  root: number[][];
  /** The variance of the weighted residuals. `isAbsolute` says whether it was known beforehand. */
  variance: number;
  isAbsolute: boolean;
  /** The standard deviation of every point, or null if they differ. */
  sigma: number | null;
  lower: number[];
  upper: number[];
}

/** The end of a fit. `x` holds the parameters, and `f` is half the sum of squares, or of the loss. */
export interface FitResult extends MinimizeResult {
  /** At x. In `curveFit` they are (model − y) / sigma. */
  residuals: Float64Array;
  /**
   * Of the parameters, with those on a bound held there. Rows and columns of parameters that were not estimated are
   * NaN, or 0 if fixed.
   */
  covariance: number[][];
  /** The square roots of the covariance's diagonal. */
  standardErrors: Float64Array;
  parameterStatus: ParameterStatus[];
  /** The number of residuals less that of the parameters that are not fixed, or 0 if there are more of those. */
  degreesOfFreedom: number;
  /** The sum of the squared `residuals` over the degrees of freedom, or over 1 if there are none. */
  reducedChiSquare: number;
  errorModel: ErrorModel;
}

/** The end of a fit that may have had `sparsity`. */
export interface SparseFitResult extends Omit<FitResult, 'covariance'> {
  /** Null with `sparsity`, since it would be dense. */
  covariance: number[][] | null;
}

/** The end of a {@link curveFit}. */
export interface CurveFitResult extends FitResult {
  /** The rows that `missing: 'omit'` skipped. They have no entry in `residuals`. */
  omitted: number[];
  /** The share of the variance of `ys` that the curve explains, without weights. NaN if `ys` are all the same. */
  rSquared: number;
}

/** Options of {@link confidenceIntervals}. */
export interface IntervalOptions {
  /** The probability that an interval holds the true value. Default: 0.95. */
  level?: number | undefined;
}

/** Options of {@link predict}. */
export interface PredictOptions extends IntervalOptions {
  /**
   * The standard deviation of a new point, on the scale of the fit's `sigma`: one for each of `xs`, or one for all. It
   * is required if the fit's `sigma` differed by point.
   */
  sigma?: number | Column | undefined;
}

/** The limits at each of `xs`. */
export interface Band {
  lower: Float64Array;
  upper: Float64Array;
}

/** The result of {@link predict}. */
export interface Prediction {
  /** The fitted curve. */
  y: Float64Array;
  /** Where the true curve lies. */
  confidence: Band;
  /** Where a new measurement will lie. */
  prediction: Band;
}
