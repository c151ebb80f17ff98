import { padded, paddedSingle, singleTriangleLength, triangleLength } from '../../runtime/layout.js';
import { type Plans, read, scratch, updated, written } from '../../runtime/plan.js';
import type { SymmetricKernels } from './kernels.js';
import {
  definiteScratch,
  gramScratch,
  inverseScratch,
  pivotedScratch,
  singleScratch,
  sweepScratch,
} from './scratch.js';

export const SYMMETRIC_PLANS: Plans<SymmetricKernels> = {
  factorDefinite: {
    flops: (_L, n) => (n * n * n) / 3,
    operands: (threads, L, n, inverseDiagonal, inverseCoupling, permutation, _W, blockRows) => [
      updated(L, triangleLength(n)),
      n,
      updated(inverseDiagonal, padded(n)),
      updated(inverseCoupling, padded(n)),
      updated(permutation, padded(n) / 2),
      scratch(definiteScratch(n, threads)),
      blockRows,
    ],
  },
  factorSingle: {
    // At twice the speed, it has half as much to gain.
    flops: (_L, n) => (n * n * n) / 6,
    operands: (threads, L, n, inverseDiagonal, A, S, _W, blockRows) => [
      written(L, singleTriangleLength(n)),
      n,
      written(inverseDiagonal, paddedSingle(n) / 2),
      read(A, triangleLength(n)),
      read(S, padded(n)),
      scratch(singleScratch(n, threads)),
      blockRows,
    ],
  },
  subtractGram: {
    flops: (_G, n, _J, count) => n * n * count,
    operands: (_threads, G, n, J, count) => [
      updated(G, triangleLength(n)),
      n,
      read(J, n * count),
      count,
      scratch(gramScratch(n, count)),
    ],
  },
  factorPivoted: {
    flops: (_A, n) => (n * n * n) / 3,
    operands: (_threads, A, n, inverseDiagonal, inverseCoupling, coupling, permutation, _scratch, blockColumns) => [
      updated(A, triangleLength(n)),
      n,
      updated(inverseDiagonal, padded(n)),
      updated(inverseCoupling, padded(n)),
      updated(coupling, padded(n)),
      updated(permutation, padded(n) / 2),
      scratch(pivotedScratch(n)),
      blockColumns,
    ],
  },
  invertFactors: {
    flops: (_out, _L, n) => (2 * n * n * n) / 3,
    operands: (threads, out, L, n, inverseDiagonal, inverseCoupling, permutation, _U, _W, blockRows) => [
      written(out, n * n),
      read(L, triangleLength(n)),
      n,
      read(inverseDiagonal, padded(n)),
      read(inverseCoupling, padded(n)),
      read(permutation, padded(n) / 2),
      scratch(triangleLength(n)),
      scratch(inverseScratch(n, threads)),
      blockRows,
    ],
  },
  sweep: {
    // A single block of columns is a single task.
    flops: (_X, columns, _L, n, _inverseDiagonal, _steps, _scratch, block) => (columns > block ? n * n * columns : 0),
    operands: (threads, X, columns, L, n, inverseDiagonal, steps, _scratch, block) => [
      updated(X, n * columns + 3),
      columns,
      read(L, triangleLength(n)),
      n,
      read(inverseDiagonal, 2 * padded(n)),
      steps,
      scratch(sweepScratch(n, threads)),
      block,
    ],
  },
};
