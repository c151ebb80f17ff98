import type { Backend } from '../kernels/backend.js';
import { visitPivots } from '../kernels/sparse/sparse.js';
import type { Analysis, SparseFactors } from '../kernels/sparse/structure.js';
import { diagonalOf } from '../linalg/diagonal-scaling.js';
import { LongProduct } from '../linalg/long-product.js';
import { roundingLevel } from '../linalg/symmetric/conditioning.js';
import { decompose } from '../linalg/symmetric/decompose.js';
import type { Inertia } from '../linalg/symmetric/pivots.js';
import type { Symmetric } from './symmetric.js';

/**
 * A symmetric matrix that has been factored in some way. Unless `keep` is called, it is valid only until the next call
 * to the backend.
 */
export interface SparseSolver {
  readonly inertia: Inertia;
  /** x = A⁻¹·x */
  solve(x: Float64Array): void;
  logAbsDet(): number;
  inverseDiagonal(): Float64Array;
  keep(): void;
}

/**
 * Up to this order, a matrix that the sparse factorization cannot handle is factored as a dense one, in about a second.
 */
export const LARGEST_DENSE_ORDER = 3000;

/**
 * An eigenvalue this small could be rounding, in a matrix with entries of about 1. No inner product has more terms than
 * the largest front has rows.
 */
export function roundingLevelOf({ tallest }: Analysis): number {
  return roundingLevel(tallest);
}

export function logOfPivots(analysis: Analysis, factors: SparseFactors, product = new LongProduct()): number {
  visitPivots(analysis, factors, (pivot) => product.multiply(Math.abs(pivot)));
  return product.logarithm();
}

/** Applies `solve` to each column of a row-major X. */
export function solveColumns(solver: Pick<SparseSolver, 'solve'>, X: Float64Array, columns: number): undefined {
  const x = columns === 1 ? X : new Float64Array(X.length / columns || 0);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; x !== X && i < x.length; i++) x[i] = X[i * columns + j];
    solver.solve(x);
    for (let i = 0; x !== X && i < x.length; i++) X[i * columns + j] = x[i];
  }
}

/** With pivoting, for a small matrix. */
export function factorDensely(backend: Backend, { form, value }: Symmetric): SparseSolver {
  const { rows: n, columnStarts, row } = form.pattern;
  const A = new Float64Array(n * n);
  for (let j = 0; j < n; j++)
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) A[j * n + row[at]] = value[at];
  const workspace = backend.workspace(n);
  workspace.load(A);
  const { decomposition, inertia } = decompose(backend, workspace, A, n);
  decomposition.factors.keep();
  return {
    inertia,
    solve: (x) => decomposition.solve(x, 1),
    logAbsDet: () => decomposition.logAbsDet(),
    inverseDiagonal: () => diagonalOf(decomposition.inverse(false), n),
    keep: () => decomposition.factors.keep(),
  };
}
