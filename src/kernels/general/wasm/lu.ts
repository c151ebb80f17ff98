// See ../elimination.ts.
import { BACKWARD, DIAGONAL, FORWARD } from '../../backend.js';
import { type Arenas, copyOut } from '../../runtime/arena.js';
import { BLOCK_ROWS, SWEEP_COLUMNS } from '../../runtime/blocking.js';
import { entryIndex, padded, panelStride, squareLength, triangleLength } from '../../runtime/layout.js';
import { placeColumns, sweepLength } from '../../symmetric/wasm/factors.js';
import { SYMMETRIC } from '../../symmetric/wasm/kernels.js';
import type { LuFactors } from '../lu-factors.js';
import { GENERAL } from './kernels.js';
import { pivotsScratch } from './scratch.js';

/** Where the operands of `factorGeneral` are, after A at address 0. */
function layOut(n: number): { M: number; pivots: number; permutation: number; end: number } {
  const M = Math.max(padded(n * n), triangleLength(n));
  const pivots = M + squareLength(n);
  const permutation = pivots + pivotsScratch(n);
  return { M, pivots, permutation, end: permutation + padded(n) };
}

export function wasmSolveByLu(arenas: Arenas, A: Float64Array, n: number, X: Float64Array, columns: number): void {
  const { M, pivots, permutation, end: sides } = layOut(n);
  const arena = arenas.claim(sides + sweepLength(n, columns));
  const { f64, i32 } = arena;
  f64.set(A);
  const scratch = placeColumns(f64, sides, X);
  arena
    .kernelsOf(GENERAL)
    .solveGeneral(
      sides * 8,
      columns,
      permutation * 8,
      0,
      n,
      M * 8,
      panelStride(n) * 8,
      pivots * 8,
      scratch * 8,
      BLOCK_ROWS,
      SWEEP_COLUMNS,
    );
  for (let i = 0, from = sides; i < n; i++) {
    const row = i32[permutation * 2 + i] * columns;
    for (let j = 0; j < columns; j++) X[row + j] = f64[from++];
  }
}

export function wasmFactorLu(arenas: Arenas, A: Float64Array, n: number, diagonalWeight: number): LuFactors {
  const { M, pivots, permutation, end } = layOut(n);
  const arena = arenas.claim(end);
  arena.f64.set(A);
  arena
    .kernelsOf(GENERAL)
    .factorGeneral(permutation * 8, 0, n, diagonalWeight, M * 8, panelStride(n) * 8, pivots * 8, BLOCK_ROWS);
  const T = copyOut(arena, 0, triangleLength(n));
  const L = copyOut(arena, M, triangleLength(n));
  const inverseDiagonal = copyOut(arena, pivots, pivotsScratch(n));
  return {
    permutation: arena.i32.slice(2 * permutation, 2 * permutation + n),
    pivots: new Float64Array(n).map((_, i) => L[entryIndex(i, i)]),
    solve: (X, columns) => substitute(arenas, T, inverseDiagonal, L, n, X, columns),
    solveTransposed: (x) => substitute(arenas, L, inverseDiagonal, T, n, x, 1),
  };
}

/** X = (left·D·rightᵀ)⁻¹·X. The triangles take turns in the arena: each solve is checked there, which evicts them. */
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
  kernels.sweep(sides * 8, columns, 0, n, pivots * 8, FORWARD | DIAGONAL, scratch * 8, SWEEP_COLUMNS);
  f64.set(right);
  kernels.sweep(sides * 8, columns, 0, n, pivots * 8, BACKWARD, scratch * 8, SWEEP_COLUMNS);
  X.set(f64.subarray(sides, sides + X.length));
}
