import type { Float32Factors, FullFactors, Workspace } from '../../backend.js';
import type { Arena, Arenas } from '../../runtime/arena.js';
import { definiteRows, pivotedColumns } from '../../runtime/blocking.js';
import { entryIndex, integersAt, padded, triangleLength } from '../../runtime/layout.js';
import { WasmFactors } from './factors.js';
import { float32Length, WasmFloat32Factors } from './float32-factors.js';
import { SYMMETRIC } from './kernels.js';
import { loadSymmetric } from './load.js';
import { workspaceScratch } from './scratch.js';

export function workspaceLength(n: number, mayRefine: boolean): number {
  return triangleLength(n) + 4 * padded(n) + workspaceScratch(n) + (mayRefine ? float32Length(n) : 0);
}

/** Lays out, from `at`: the triangle, four vectors that complete the factors, scratch, and any float32 factors. */
export class WasmWorkspace implements Workspace {
  readonly canRefine: boolean;
  readonly inverseDiagonal: number;
  readonly inverseCoupling: number;
  readonly couplings: number;
  readonly permutation: number;
  readonly scratch: number;
  factoredRows = 0;
  pivoted = false;

  constructor(
    readonly arenas: Arenas,
    readonly arena: Arena,
    readonly at: number,
    readonly n: number,
    mayRefine: boolean,
  ) {
    this.canRefine = mayRefine && float32Length(n) > 0;
    this.inverseDiagonal = at + triangleLength(n);
    this.inverseCoupling = this.inverseDiagonal + padded(n);
    this.couplings = this.inverseCoupling + padded(n);
    this.permutation = this.couplings + padded(n);
    this.scratch = this.permutation + padded(n);
  }

  load(A: Float64Array): number {
    return loadSymmetric(this.arena, this.at, A, this.n, this.scratch);
  }

  factorDefinite(): number {
    this.pivoted = false;
    this.factoredRows = this.arena.kernelsOf(SYMMETRIC).factorDefinite({
      L: this.at,
      n: this.n,
      inverseDiagonal: this.inverseDiagonal,
      inverseCoupling: this.inverseCoupling,
      permutation: this.permutation,
      W: this.scratch,
      blockRows: definiteRows(this.n),
    });
    return this.factoredRows;
  }

  factorInFloat32(order: number): Float32Factors | undefined {
    const { arena, at, n, scratch } = this;
    if (!this.canRefine) return undefined;
    const factors = new WasmFloat32Factors(arena, at, order, scratch + workspaceScratch(n));
    return factors.factor() ? factors : undefined;
  }

  factorPivoted(): void {
    const { arena, at, n, inverseDiagonal, inverseCoupling, couplings, permutation, scratch } = this;
    this.pivoted = true;
    this.factoredRows = n;
    arena.kernelsOf(SYMMETRIC).factorPivoted({
      matrix: at,
      order: n,
      inverseDiagonalOut: inverseDiagonal,
      inverseCouplingOut: inverseCoupling,
      couplingOut: couplings,
      permutationOut: permutation,
      scratch,
      blockColumns: pivotedColumns(n),
    });
  }

  factors(): FullFactors {
    return new WasmFactors(this);
  }

  solve(b: Float64Array): void {
    const { f64 } = this.arena;
    const kernels = this.arena.kernelsOf(SYMMETRIC);
    const { scratch, factoredRows } = this;
    for (let i = 0; i < factoredRows; i++) f64[scratch + i] = b[this.origin(i)];
    for (let i = factoredRows; i & 3; i++) f64[scratch + i] = 0;
    kernels.solve({
      L: this.at,
      size: factoredRows,
      inverseDiagonal: this.inverseDiagonal,
      inverseCoupling: this.inverseCoupling,
      x: scratch,
    });
    for (let i = 0; i < factoredRows; i++) b[this.origin(i)] = f64[scratch + i];
  }

  entry(i: number, j: number): number {
    return this.arena.f64[this.at + entryIndex(i, j)];
  }

  coupling(i: number): number {
    return this.pivoted ? this.arena.f64[this.couplings + i] : 0;
  }

  origin(i: number): number {
    return this.pivoted ? this.arena.i32[integersAt(this.permutation) + i] : i;
  }
}
