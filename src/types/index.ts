export type { Constraint, LinearConstraint, NonlinearConstraint } from './minimize.js';
export type { QuadraticOptions } from './quadratic.js';
