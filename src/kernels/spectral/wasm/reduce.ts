// See ../reduce.ts.
import { loadTiles, stageLength } from '../../product/wasm/panels.js';
import type { Arena, Arenas } from '../../runtime/arena.js';
import { padded, panelStride } from '../../runtime/layout.js';
import type { Strided } from '../../strided.js';
import type { Band, Tridiagonal } from '../band.js';
import { basisLength, basisScratch, WasmBasis } from './basis.js';
import { SPECTRAL } from './kernels.js';
import { pendingSteps, reductionScratch } from './scratch.js';

/** The matrix from address 0, its two diagonals, the bases, and scratch. */
interface Layout {
  readonly arena: Arena;
  readonly stride: number;
  readonly d: number;
  readonly e: number;
  readonly bases: number;
  readonly scratch: number;
}

function load(arenas: Arenas, A: Strided, factor: number, basisCount: number): Layout {
  const { rows: m, columns: n } = A;
  const stride = panelStride(m);
  const d = (padded(n) / 4) * stride;
  const e = d + padded(n);
  const bases = e + padded(n);
  const scratch = bases + basisCount * basisLength(n);
  const most = Math.max(stageLength(m, n), reductionScratch(m, n, pendingSteps(n)), basisCount && basisScratch(m, n));
  const arena = arenas.claim(scratch + most);
  loadTiles(arena, { at: 0, stride }, A, factor, scratch);
  return { arena, stride, d, e, bases, scratch };
}

/** Half of L1. */
const MEASURED_AT_ONCE = 2048;

export function wasmLargestSize(arenas: Arenas, entries: Float64Array): number {
  const arena = arenas.claim(MEASURED_AT_ONCE);
  const kernels = arena.kernelsOf(SPECTRAL);
  let largest = 0;
  for (let at = 0; at < entries.length; at += MEASURED_AT_ONCE) {
    const part = entries.length <= MEASURED_AT_ONCE ? entries : entries.subarray(at, at + MEASURED_AT_ONCE);
    arena.f64.set(part);
    largest = Math.max(largest, kernels.largestSize({ x: 0, length: part.length }));
  }
  return largest;
}

export function wasmTridiagonalize(arenas: Arenas, A: Strided, factor: number, withVectors: boolean): Tridiagonal {
  const n = A.columns;
  const { arena, stride, d, e, bases, scratch } = load(arenas, A, factor, withVectors ? 1 : 0);
  const kernels = arena.kernelsOf(SPECTRAL);
  kernels.tridiagonalize({ A: 0, stride, n, d, e, scratch, block: pendingSteps(n) });
  const reflections = { at: 0, stride, offset: 1, isAcross: false };
  return {
    diagonal: arena.f64.subarray(d, d + n),
    offDiagonal: arena.f64.subarray(e, e + n),
    right: withVectors ? new WasmBasis(arena, bases, n, reflections, scratch) : undefined,
    left: undefined,
    rotations: arena.f64.subarray(scratch, scratch + 2 * n),
    sweep: (start, end, shift) => kernels.sweepTridiagonal({ d, e, rotations: scratch, start, end, shift }),
  };
}

export function wasmBidiagonalize(arenas: Arenas, A: Strided, factor: number, withVectors: boolean): Band {
  const n = A.columns;
  const { arena, stride, d, e, bases, scratch } = load(arenas, A, factor, withVectors ? 2 : 0);
  arena.kernelsOf(SPECTRAL).bidiagonalize({ A: 0, stride, m: A.rows, n, d, e, scratch, block: pendingSteps(n) });
  const inRows = { at: 0, stride, offset: 1, isAcross: true };
  const inColumns = { at: 0, stride, offset: 0, isAcross: false };
  return {
    diagonal: arena.f64.subarray(d, d + n),
    offDiagonal: arena.f64.subarray(e, e + n),
    right: withVectors ? new WasmBasis(arena, bases, n, inRows, scratch) : undefined,
    left: withVectors ? new WasmBasis(arena, bases + basisLength(n), n, inColumns, scratch) : undefined,
  };
}
