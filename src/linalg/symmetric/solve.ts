import type { Backend } from '../../kernels/backend.js';
import { decompose } from './decompose.js';
import { solveRefined } from './solve-refined.js';

/** X = A⁻¹·X. Returns false, with X as it was, if A is not exactly symmetric or LDLᵀ finds it singular. */
export function solveIfSymmetric(
  backend: Backend,
  A: Float64Array,
  n: number,
  X: Float64Array,
  columns: number,
): boolean {
  // The first row reveals nearly every unsymmetric matrix, which saves loading it.
  for (let j = 1; j < n; j++) if (A[j] !== A[j * n]) return false;
  const workspace = backend.workspace(n, 'refine');
  if (workspace.load(A) !== 0) return false;
  if (solveRefined(workspace, n, X, columns)) return true;
  const { decomposition } = decompose(backend, workspace, A, n);
  if (decomposition.rank < n) return false;
  decomposition.solve(X, columns);
  return true;
}
