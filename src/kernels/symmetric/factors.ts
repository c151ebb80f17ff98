import type { Backend, FullFactors, PackedTriangle, Workspace } from '../backend.js';

/** Replaces the diagonal of the matrix that a workspace has loaded. */
export function setDiagonal(workspace: Workspace, diagonal: Float64Array): void {
  const { entries, step, rowStart } = workspace.factors().triangle();
  for (let i = 0; i < diagonal.length; i++) entries[rowStart(i) + i * step] = diagonal[i];
}

/** Unpivoted factors of order n whose entries `fill` writes. It must not call the backend. */
export function buildFactors(backend: Backend, n: number, fill: (triangle: PackedTriangle) => void): FullFactors {
  const factors = backend.workspace(n).factors();
  factors.fill(fill);
  return factors;
}

/** Factors with rook pivoting the matrix whose lower triangle `fill` writes. It must not call the backend. */
export function factorWritten(backend: Backend, n: number, fill: (triangle: PackedTriangle) => void): FullFactors {
  const workspace = backend.workspace(n);
  const factors = workspace.factors();
  factors.fill(fill);
  workspace.factorPivoted();
  return factors;
}
