// Solving with, and inverting, any square matrix: by plain elimination, and with balancing if its check fails.
import type { Backend } from '../../kernels/backend.js';
import { solveByLu } from '../../kernels/general/elimination.js';
import { SingularMatrixError } from '../errors.js';
import { MINIMUM_NORM_ADVICE, PSEUDO_INVERSE_ADVICE } from './advice.js';
import { BalancedSystem } from './balanced-system.js';
import { attemptInverse, attemptSolve } from './elimination.js';

export function singularError(advice: string): SingularMatrixError {
  return new SingularMatrixError(`A is singular to working precision; ${advice}`);
}

export function invertSquare(backend: Backend, A: Float64Array, n: number): Float64Array {
  const plain = attemptInverse(backend, A, n, 1);
  const inverse = plain?.isFinal ? plain.X : BalancedSystem.of(backend, A, n)?.inverse();
  if (!inverse) throw singularError(PSEUDO_INVERSE_ADVICE);
  return inverse;
}

/** B = A⁻¹·B */
export function solveSquare(backend: Backend, A: Float64Array, n: number, B: Float64Array, columns: number): undefined {
  const plain = attemptSolve(backend, A, n, B, columns, (X, width) => solveByLu(backend, A, n, X, width));
  if (plain.isFinal) B.set(plain.X);
  else if (!BalancedSystem.of(backend, A, n)?.solve(B, columns)) throw singularError(MINIMUM_NORM_ADVICE);
}
