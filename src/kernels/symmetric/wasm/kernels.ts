// The kernels of assembly/symmetric/, which documents them.

import { SYMMETRIC_BYTES } from '../../runtime/bytes.generated.js';
import { bindSymmetric, type SymmetricSignatures } from '../../runtime/calls.generated.js';
import { type Family, read, scratch, updated, written } from '../../runtime/declaration.js';
import { padded, paddedSingle, singleTriangleLength, triangleLength } from '../../runtime/layout.js';
import { definiteScratch, inverseScratch, pivotedScratch, singleScratch, sweepScratch } from './scratch.js';

export const SYMMETRIC: Family<
  SymmetricSignatures,
  'factorDefinite' | 'factorSingle' | 'subtractGram' | 'factorPivoted' | 'invertFactors' | 'sweep'
> = {
  bytes: SYMMETRIC_BYTES,
  bind: bindSymmetric,
  plans: {
    factorDefinite: {
      flops: ({ n }) => (n * n * n) / 3,
      operands: ({ n }, threads) => ({
        L: updated(triangleLength(n)),
        inverseDiagonal: updated(padded(n)),
        inverseCoupling: updated(padded(n)),
        permutation: updated(padded(n) / 2),
        W: scratch(definiteScratch(n, threads)),
      }),
    },
    factorSingle: {
      // At twice the speed, it has half as much to gain.
      flops: ({ n }) => (n * n * n) / 6,
      operands: ({ n }, threads) => ({
        L: written(singleTriangleLength(n)),
        inverseDiagonal: written(paddedSingle(n) / 2),
        A: read(triangleLength(n)),
        S: read(padded(n)),
        W: scratch(singleScratch(n, threads)),
      }),
    },
    subtractGram: {
      flops: ({ n, count }) => n * n * count,
      operands: ({ n, count }) => ({
        G: updated(triangleLength(n)),
        J: read(n * count),
        packed: scratch(count * padded(n)),
      }),
    },
    factorPivoted: {
      flops: ({ order: n }) => (n * n * n) / 3,
      operands: ({ order: n }) => ({
        matrix: updated(triangleLength(n)),
        inverseDiagonalOut: updated(padded(n)),
        inverseCouplingOut: updated(padded(n)),
        couplingOut: updated(padded(n)),
        permutationOut: updated(padded(n) / 2),
        scratch: scratch(pivotedScratch(n)),
      }),
    },
    invertFactors: {
      flops: ({ n }) => (2 * n * n * n) / 3,
      operands: ({ n }, threads) => ({
        out: written(n * n),
        L: read(triangleLength(n)),
        inverseDiagonal: read(padded(n)),
        inverseCoupling: read(padded(n)),
        permutation: read(padded(n) / 2),
        U: scratch(triangleLength(n)),
        W: scratch(inverseScratch(n, threads)),
      }),
    },
    sweep: {
      // A single block of columns is a single task.
      flops: ({ n, columns, blockColumns }) => (columns > blockColumns ? n * n * columns : 0),
      operands: ({ n, columns }, threads) => ({
        X: updated(n * columns + 3),
        L: read(triangleLength(n)),
        inverseDiagonal: read(2 * padded(n)),
        scratch: scratch(sweepScratch(n, threads)),
      }),
    },
  },
};
