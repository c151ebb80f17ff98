export type {
  ConstrainedResult,
  ConstrainedStatus,
  Constraint,
  LinearConstraint,
  NonlinearConstraint,
  QuadraticOptions,
  WithConstraints,
} from './constraints.js';
