// See ../elimination.ts.

import { BACKWARD, DIAGONAL, FORWARD } from '../../backend.js';
import { type Arenas, copyOut } from '../../runtime/arena.js';
import { BLOCK_ROWS, SWEEP_COLUMNS } from '../../runtime/blocking.js';
import { layOut } from '../../runtime/declaration.js';
import { entryIndex, integersAt, panelStride, triangleLength } from '../../runtime/layout.js';
import { placeColumns, sweepLength } from '../../symmetric/wasm/factors.js';
import { SYMMETRIC } from '../../symmetric/wasm/kernels.js';
import type { LuFactors } from '../lu-factors.js';
import { GENERAL } from './kernels.js';
import { pivotsLength } from './scratch.js';

export function wasmSolveByLu(arenas: Arenas, A: Float64Array, n: number, X: Float64Array, columns: number): void {
  const call = layOut(GENERAL.plans.solveGeneral, {
    n,
    columns,
    stride: panelStride(n),
    blockRows: BLOCK_ROWS,
    sweepColumns: SWEEP_COLUMNS,
  });
  const arena = arenas.claim(call.end);
  const { f64, i32 } = arena;
  f64.set(A, call.A);
  placeColumns(f64, call.X, X);
  arena.kernelsOf(GENERAL).solveGeneral(call);
  for (let i = 0, from = call.X, permutation = integersAt(call.permutation); i < n; i++) {
    const row = i32[permutation + i] * columns;
    for (let j = 0; j < columns; j++) X[row + j] = f64[from++];
  }
}

export function wasmFactorLu(arenas: Arenas, A: Float64Array, n: number, diagonalWeight: number): LuFactors {
  const call = layOut(GENERAL.plans.factorGeneral, {
    n,
    diagonalWeight,
    stride: panelStride(n),
    blockRows: BLOCK_ROWS,
  });
  const arena = arenas.claim(call.end);
  arena.f64.set(A, call.A);
  arena.kernelsOf(GENERAL).factorGeneral(call);
  const T = copyOut(arena, call.A, triangleLength(n));
  const L = copyOut(arena, call.M, triangleLength(n));
  const inverseDiagonal = copyOut(arena, call.pivots, pivotsLength(n));
  const permutation = integersAt(call.permutation);
  return {
    permutation: arena.i32.slice(permutation, permutation + n),
    pivots: new Float64Array(n).map((_, i) => L[entryIndex(i, i)]),
    solve: (X, columns) => substitute(arenas, T, inverseDiagonal, L, n, X, columns),
    solveTransposed: (x) => substitute(arenas, L, inverseDiagonal, T, n, x, 1),
  };
}

/**
 * X = (left·D·rightᵀ)⁻¹·X. The two triangles are copied in one after the other on every call, since the check of each
 * solve overwrites the arena.
 */
function substitute(
  arenas: Arenas,
  left: Float64Array,
  inverseDiagonal: Float64Array,
  right: Float64Array,
  n: number,
  X: Float64Array,
  columns: number,
): void {
  const pivots = left.length;
  const sides = pivots + inverseDiagonal.length;
  const arena = arenas.claim(sides + sweepLength(n, columns));
  const { f64 } = arena;
  const kernels = arena.kernelsOf(SYMMETRIC);
  const scratch = placeColumns(f64, sides, X);
  f64.set(inverseDiagonal, pivots);
  f64.set(left);
  kernels.sweep({
    X: sides,
    columns,
    L: 0,
    n,
    inverseDiagonal: pivots,
    steps: FORWARD | DIAGONAL,
    scratch,
    blockColumns: SWEEP_COLUMNS,
  });
  f64.set(right);
  kernels.sweep({
    X: sides,
    columns,
    L: 0,
    n,
    inverseDiagonal: pivots,
    steps: BACKWARD,
    scratch,
    blockColumns: SWEEP_COLUMNS,
  });
  X.set(f64.subarray(sides, sides + X.length));
}
