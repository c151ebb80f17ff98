import { SPECTRAL_BYTES } from '../../runtime/bytes.generated.js';
import type { Family } from '../../runtime/family.js';

export const SPECTRAL: Family<SpectralKernels> = SPECTRAL_BYTES;

/** The exports of assembly/spectral/, which documents them. Pointers are in bytes. */
export type SpectralKernels = {
  largestSize(x: number, length: number): number;
  tridiagonalize(A: number, stride: number, n: number, d: number, e: number, scratch: number, block: number): void;
  bidiagonalize(
    A: number,
    stride: number,
    m: number,
    n: number,
    d: number,
    e: number,
    scratch: number,
    block: number,
  ): void;
  sweepTridiagonal(d: number, e: number, rotations: number, start: number, end: number, shift: number): number;
  rotateColumns(Z: number, stride: number, panels: number, rotations: number, count: number): void;
  combineColumns(
    Z: number,
    stride: number,
    upperPanels: number,
    lowerPanels: number,
    table: number,
    count: number,
    upperCount: number,
    lowerCount: number,
    fixedRow: number,
    S: number,
    scratch: number,
  ): void;
  sumSecular(sums: number, table: number, count: number, origin: number, offset: number, split: number): void;
  findExactWeights(table: number, count: number): void;
  orientColumns(X: number, stride: number, panels: number, signs: number, tie: number): void;
  pickColumns(X: number, strideOfX: number, Z: number, stride: number, n: number, order: number): void;
  reflectBack(
    X: number,
    stride: number,
    panels: number,
    H: number,
    strideOfH: number,
    offset: number,
    isAcross: number,
    V: number,
    blockColumns: number,
  ): void;
};
