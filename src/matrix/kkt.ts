import type { Operator } from './operator.js';

/** What a factorization shows of H on the null space of the rows. */
export interface Inertia {
  /** Whether there is a direction in that null space with zero curvature. */
  readonly isFlat: boolean;
  /** Whether the rows that have no shift are linearly dependent. */
  readonly hasDependentRows: boolean;
  /** A variable that a direction of negative curvature moves, if there is such a direction. */
  readonly concaveIn: number | undefined;
}

/**
 * The KKT matrix of a Hessian H of order n and m rows A, with diagonal shifts P and D:
 *
 *     [ H + P   Aᵀ ]
 *     [   A    −D  ]
 */
export interface Kkt {
  /** Null for a linear program. */
  readonly H: Operator | null;
  readonly A: Operator;
  /**
   * The diagonal of an S that brings the entries of S·K·S to size 1 or less. It guides the choice of pivots, and says
   * which of them are only rounding. The solver may change it.
   */
  readonly scales: Float64Array;
  /** The number of matrices that have been factored. */
  readonly factorizations: number;
  /** A shift of Infinity leaves its variable or row out. Repeating the last shifts reuses the factors. */
  factor(primalShift: Float64Array, dualShift: Float64Array): Inertia;
  /**
   * Solves in place, for the n variables and then the m rows. Entries that were left out get 0. If the matrix is
   * singular, so do enough others to make the rest nonsingular, and their equations are ignored.
   */
  solve(rhs: Float64Array): void;
  /** Lets the factors outlast other calls to the backend. */
  keep(): void;
  /** The same rows with no H. */
  withoutHessian(): Kkt;
  /** For a form that does not pivot: the same matrices in one that does, if they are small enough. */
  pivoted?(): Kkt | undefined;
}
