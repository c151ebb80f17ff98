import type { Backend, FullFactors, PackedTriangle, Workspace } from '../backend.js';
import { TsFactors } from './ts/factors.js';
import { WasmFactors } from './wasm/factors.js';

/** The factors that a workspace holds. Until they are kept, they last as long as it does. */
export function factorsIn(workspace: Workspace): TsFactors | WasmFactors {
  return workspace.wrap<TsFactors | WasmFactors>(TsFactors, WasmFactors);
}

/** Replaces the diagonal of the matrix that a workspace has loaded. */
export function setDiagonal(workspace: Workspace, diagonal: Float64Array): void {
  const { entries, step, rowStart } = factorsIn(workspace).triangle();
  for (let i = 0; i < diagonal.length; i++) entries[rowStart(i) + i * step] = diagonal[i];
}

/** Factors whatever matrix a workspace has loaded, with rook pivoting. */
export function factorPivoted(workspace: Workspace): void {
  factorsIn(workspace).factorPivoted();
}

/** Unpivoted factors of order n whose entries `fill` writes. It must not call the backend. */
export function buildFactors(backend: Backend, n: number, fill: (triangle: PackedTriangle) => void): FullFactors {
  const factors = factorsIn(backend.workspace(n));
  factors.fill(fill);
  return factors;
}

/** Factors with rook pivoting the matrix whose lower triangle `fill` writes. It must not call the backend. */
export function factorWritten(backend: Backend, n: number, fill: (triangle: PackedTriangle) => void): FullFactors {
  const factors = factorsIn(backend.workspace(n));
  factors.fill(fill);
  factors.factorPivoted();
  return factors;
}
