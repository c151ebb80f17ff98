// See ../many.ts.
import type { Arena, Arenas } from '../../runtime/arena.js';
import { layOut } from '../../runtime/declaration.js';
import type { Spectra } from '../ts/jacobi.js';
import { SMALL } from './kernels.js';

function listDoubtful({ f64 }: Arena, passed: number, count: number): number[] {
  const doubtful: number[] = [];
  for (let k = 0; k < count; k++) if (f64[passed + k] === 0) doubtful.push(k);
  return doubtful;
}

/** A view costs as much as copying this many numbers one by one. */
const LONGEST_LOOP = 64;

function fetch({ f64 }: Arena, at: number, target: Float64Array): void {
  if (target.length > LONGEST_LOOP) target.set(f64.subarray(at, at + target.length));
  else for (let k = 0; k < target.length; k++) target[k] = f64[at + k];
}

export function wasmSolveMany(
  arenas: Arenas,
  X: Float64Array,
  A: Float64Array,
  B: Float64Array,
  n: number,
  columns: number,
): number[] {
  const count = A.length / (n * n);
  const call = layOut(SMALL.plans.solveMany, { n, columns, count });
  const arena = arenas.claim(call.end);
  arena.f64.set(A, call.A);
  if (columns > 0) arena.f64.set(B, call.B);
  arena.kernelsOf(SMALL).solveMany(call);
  fetch(arena, call.X, X);
  return listDoubtful(arena, call.passed, count);
}

export function wasmDiagonalizeMany(arenas: Arenas, { values, V, U }: Spectra, A: Float64Array, n: number): number[] {
  const count = A.length / (n * n);
  const call = layOut(SMALL.plans.diagonalizeMany, { n, count, isSvd: U ? 1 : 0 });
  const arena = arenas.claim(call.end);
  arena.f64.set(A, call.A);
  arena.kernelsOf(SMALL).diagonalizeMany(call);
  fetch(arena, call.values, values);
  fetch(arena, call.V, V);
  if (U) fetch(arena, call.U, U);
  return listDoubtful(arena, call.passed, count);
}
