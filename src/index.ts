export type { BackendName } from './backend/backend.js';
export { type BackendOptions, backends, init } from './backend/select.js';
export { curveFit } from './fit/curve-fit.js';
export { leastSquares } from './fit/least-squares.js';
export type { CurveFitOptions, FitResult, LeastSquaresOptions, LossName, ParameterStatus } from './fit/types.js';
export type { Matrix } from './input/matrix.js';
export type { Vector } from './input/vector.js';
export { type InverseOptions, inverse } from './linalg/inverse.js';
export { type Factorization, type LdltOptions, ldlt } from './linalg/ldlt.js';
export type { Inertia } from './linalg/pivots.js';
export { SingularMatrixError } from './linalg/singular-matrix-error.js';
export { type SolveShiftedOptions, solveShifted } from './linalg/solve-shifted.js';
export { type TrustRegionStep, type TrustRegionStepOptions, trustRegionStep } from './linalg/trust-region-step.js';
export {
  type CheckDerivativesOptions,
  checkDerivatives,
  type DerivativeCheck,
  type DerivativeMismatch,
} from './optimize/check-derivatives.js';
export { minimize, minimizeAsync } from './optimize/minimize.js';
export type {
  Bounds,
  Evaluations,
  HessianRule,
  Iteration,
  MethodName,
  MinimizeAsyncOptions,
  MinimizeOptions,
  MinimizeResult,
  Status,
} from './optimize/types.js';
