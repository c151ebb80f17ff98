import { SYMMETRIC_BYTES } from '../../runtime/bytes.generated.js';
import type { Family } from '../../runtime/family.js';

export const SYMMETRIC: Family<SymmetricKernels> = SYMMETRIC_BYTES;

/** The exports of assembly/symmetric/, which documents them. Pointers are in bytes. */
export type SymmetricKernels = {
  packSymmetric(A: number, n: number, rows: number, first: number, count: number): number;
  gatherBlock(A: number, H: number, n: number, free: number, count: number, shift: number): void;
  factorDefinite(
    L: number,
    n: number,
    inverseDiagonal: number,
    inverseCoupling: number,
    permutation: number,
    W: number,
    blockRows: number,
  ): number;
  factorSingle(
    L: number,
    n: number,
    inverseDiagonal: number,
    A: number,
    S: number,
    W: number,
    blockRows: number,
  ): number;
  solve(L: number, size: number, inverseDiagonal: number, inverseCoupling: number, x: number): void;
  solveSingle(L: number, n: number, inverseDiagonal: number, S: number, x: number, y: number): void;
  multiply(H: number, n: number, x: number, y: number): void;
  subtractProduct(C: number, A: number, B: number, depth: number): void;
  subtractGram(G: number, n: number, J: number, count: number, packed: number): void;

  factorPivoted(
    A: number,
    n: number,
    inverseDiagonal: number,
    inverseCoupling: number,
    coupling: number,
    permutation: number,
    scratch: number,
    blockColumns: number,
  ): void;
  invertFactors(
    out: number,
    L: number,
    n: number,
    inverseDiagonal: number,
    inverseCoupling: number,
    permutation: number,
    U: number,
    W: number,
    blockRows: number,
  ): void;
  sweep(
    X: number,
    columns: number,
    L: number,
    n: number,
    inverseDiagonal: number,
    steps: number,
    scratch: number,
    blockColumns: number,
  ): void;
};
