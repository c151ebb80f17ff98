import { padded, squareLength, triangleLength } from '../../runtime/layout.js';
import { type Plans, read, scratch, updated, written } from '../../runtime/plan.js';
import { sweepScratch } from '../../symmetric/wasm/scratch.js';
import type { GeneralKernels } from './kernels.js';
import { gaussJordanScratch, pivotsScratch, reflectionsScratch } from './scratch.js';

export const GENERAL_PLANS: Plans<GeneralKernels> = {
  invertGeneral: {
    // Its loops are many and short, so at small orders a worker that lacks a core of its own costs 20%.
    flops: (_A, n) => (n < 300 ? 0 : 2 * n * n * n),
    operands: (_threads, A, n, diagonalWeight, _M, stride, _permutation, _B, blockColumns) => [
      updated(A, n * n),
      n,
      diagonalWeight,
      scratch(squareLength(n)),
      stride,
      scratch(padded(n)),
      scratch(gaussJordanScratch(n)),
      blockColumns,
    ],
  },
  factorGeneral: {
    flops: (_permutation, _A, n) => (2 * n * n * n) / 3,
    operands: (_threads, permutation, A, n, diagonalWeight, M, stride, pivots, blockRows) => [
      written(permutation, padded(n) / 2),
      updated(A, Math.max(n * n, triangleLength(n))),
      n,
      diagonalWeight,
      written(M, squareLength(n)),
      stride,
      written(pivots, pivotsScratch(n)),
      blockRows,
    ],
  },
  solveGeneral: {
    flops: (_X, columns, _permutation, _A, n) => n * n * ((2 * n) / 3 + 2 * columns),
    operands: (threads, X, columns, permutation, A, n, _M, stride, _pivots, _scratch, blockRows, block) => [
      updated(X, n * columns + 3),
      columns,
      written(permutation, padded(n) / 2),
      read(A, Math.max(n * n, triangleLength(n))),
      n,
      scratch(squareLength(n)),
      stride,
      scratch(pivotsScratch(n)),
      scratch(sweepScratch(n, threads)),
      blockRows,
      block,
    ],
  },
  triangularize: {
    // Only the columns past the first block are updated in tasks.
    flops: (_M, stride, panels, n, _V, block) => (stride / 32) * n * (4 * panels - block),
    operands: (_threads, M, stride, panels, n, _V, block, groupColumns, kept) => [
      updated(M, (panels * stride) / 8),
      stride,
      panels,
      n,
      scratch(reflectionsScratch(stride / 32, 4 * panels, block)),
      block,
      groupColumns,
      kept && written(kept, (panels * stride) / 8),
    ],
  },
};
