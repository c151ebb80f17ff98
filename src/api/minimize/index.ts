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
} from '../../types/minimize.js';
export {
  type CheckDerivativesOptions,
  checkDerivatives,
  type DerivativeCheck,
  type DerivativeMismatch,
} from './check-derivatives.js';
export { type Derivatives, type DifferentiateOptions, differentiate } from './differentiate.js';
export { minimize, minimizeAsync } from './minimize.js';
