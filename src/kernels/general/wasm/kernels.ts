import { GENERAL_BYTES } from '../../runtime/bytes.generated.js';
import type { Family } from '../../runtime/family.js';

export const GENERAL: Family<GeneralKernels> = GENERAL_BYTES;

/** The exports of assembly/general/, which documents them. Pointers are in bytes. */
export type GeneralKernels = {
  invertGeneral(
    A: number,
    n: number,
    diagonalWeight: number,
    M: number,
    stride: number,
    permutation: number,
    B: number,
    blockColumns: number,
  ): number;
  factorGeneral(
    permutation: number,
    A: number,
    n: number,
    diagonalWeight: number,
    M: number,
    stride: number,
    pivots: number,
    blockRows: number,
  ): void;
  solveGeneral(
    X: number,
    columns: number,
    permutation: number,
    A: number,
    n: number,
    M: number,
    stride: number,
    pivots: number,
    scratch: number,
    blockRows: number,
    sweepColumns: number,
  ): void;
  multiplyAndMeasure(out: number, M: number, count: number, n: number, x: number): number;
  triangularize(
    M: number,
    stride: number,
    panels: number,
    n: number,
    V: number,
    blockColumns: number,
    groupColumns: number,
    kept: number,
  ): number;
};
