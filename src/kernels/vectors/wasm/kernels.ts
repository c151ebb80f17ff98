import { VECTORS_BYTES } from '../../runtime/bytes.generated.js';
import type { Family } from '../../runtime/family.js';

export const VECTORS: Family<VectorKernels> = VECTORS_BYTES;

/** The exports of assembly/vectors/, which documents them. Pointers and lengths are in bytes. */
export type VectorKernels = {
  findFree(free: number, downhill: number, x: number, g: number, lower: number, upper: number, bytes: number): void;
  keepFree(d: number, free: number, g: number, bytes: number): number;
  propose(
    out: number,
    step: number,
    x: number,
    t: number,
    d: number,
    lower: number,
    upper: number,
    bytes: number,
  ): void;
  dotColumns(out: number, W: number, stride: number, count: number, v: number, bytes: number): void;
  addColumns(out: number, W: number, stride: number, count: number, c: number, bytes: number): void;
  takeSecant(s: number, y: number, x: number, x0: number, g: number, g0: number, bytes: number): number;
  learnDiagonal(
    D: number,
    yy: number,
    ss: number,
    s: number,
    y: number,
    fading: number,
    weight: number,
    mean: number,
    spread: number,
    bytes: number,
  ): number;
  scaleVector(v: number, factor: number, bytes: number): void;
  divideFree(d: number, D: number, free: number, bytes: number): void;
};
