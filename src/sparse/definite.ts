import type { Backend } from '../kernels/backend.js';
import { TINY_PIVOT } from '../kernels/backend.js';
import { selectInverseDiagonal } from '../kernels/sparse/inverse-diagonal.js';
import { factorSparse, visitPivots } from '../kernels/sparse/sparse.js';
import { smallestEigenvalue } from '../linalg/symmetric/conditioning.js';
import { zeros } from '../pool.js';
import { maxAbs } from '../vectors.js';
import type { SparseSolver } from './solver.js';
import { logOfPivots, roundingLevelOf } from './solver.js';
import type { Symmetric } from './symmetric.js';

/** Why a matrix is not positive definite to working precision. */
export interface NotDefinite {
  readonly row: number;
  /** Whether its pivots were all positive, although the matrix is singular to working precision. */
  readonly isSingular: boolean;
}

/** A positive definite matrix needs no pivoting, and its factors are as accurate under any scaling. */
export function factorSparseDefinite(
  backend: Backend,
  { form, value }: Symmetric,
  name: string,
): SparseSolver | NotDefinite {
  const n = form.diagonal.length;
  const weights = zeros(n);
  for (let i = 0; i < n; i++) {
    weights[i] = Math.sqrt(value[form.diagonal[i]]);
    if (!(weights[i] > 0)) return { row: i, isSingular: false };
  }
  const analysis = form.analysis(backend, name);
  const factors = factorSparse(backend, analysis, value, -TINY_PIVOT);
  let row = -1;
  visitPivots(analysis, factors, (pivot, variable) => {
    if (!(pivot > 0) && row < 0) row = variable;
  });
  if (row >= 0) return { row, isSingular: false };
  // Positive pivots are not enough. The last pivot of an unsupported mesh is the rounding error of its stiffest part,
  // which can be large relative to its own diagonal entry.
  const x = zeros(n);
  if (n > 0 && !(smallestEigenvalue(factors, weights, x) > roundingLevelOf(analysis))) {
    const largest = maxAbs(x);
    return { row: x.findIndex((entry) => !(Math.abs(entry) < largest)), isSingular: true };
  }
  return {
    inertia: { positive: n, negative: 0, zero: 0 },
    solve: (x) => factors.solve(x),
    logAbsDet: () => logOfPivots(analysis, factors),
    inverseDiagonal: () => selectInverseDiagonal(backend, analysis, factors),
    keep: () => factors.keep(),
  };
}
