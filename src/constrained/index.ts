export type {
  ConstrainedResult,
  ConstrainedStatus,
  Constraint,
  LinearConstraint,
  NonlinearConstraint,
  QuadraticOptions,
  WithConstraints,
} from './types.js';
