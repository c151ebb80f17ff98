// The kernels of assembly/general/, which documents them.

import { GENERAL_BYTES } from '../../runtime/bytes.generated.js';
import { bindGeneral, type GeneralSignatures } from '../../runtime/calls.generated.js';
import { type Family, read, scratch, updated, written } from '../../runtime/declaration.js';
import { padded, squareLength, triangleLength } from '../../runtime/layout.js';
import { sweepScratch } from '../../symmetric/wasm/scratch.js';
import { pivotsLength, reflectionsScratch } from './scratch.js';

export const GENERAL: Family<GeneralSignatures, 'invertGeneral' | 'factorGeneral' | 'solveGeneral' | 'triangularize'> =
  {
    bytes: GENERAL_BYTES,
    bind: bindGeneral,
    plans: {
      invertGeneral: {
        // Its loops are many and short, so at small orders a worker that lacks a core of its own costs 20%.
        flops: ({ n }) => (n < 300 ? 0 : 2 * n * n * n),
        operands: ({ n, blockColumns }) => ({
          A: updated(n * n),
          M: scratch(squareLength(n)),
          permutation: scratch(padded(n)),
          B: scratch(blockColumns * padded(n)),
        }),
      },
      factorGeneral: {
        flops: ({ n }) => (2 * n * n * n) / 3,
        operands: ({ n }) => ({
          A: updated(Math.max(n * n, triangleLength(n))),
          M: written(squareLength(n)),
          pivots: written(pivotsLength(n)),
          permutation: written(padded(n) / 2),
        }),
      },
      solveGeneral: {
        flops: ({ n, columns }) => n * n * ((2 * n) / 3 + 2 * columns),
        operands: ({ n, columns }, threads) => ({
          A: read(Math.max(n * n, triangleLength(n))),
          M: scratch(squareLength(n)),
          pivots: scratch(pivotsLength(n)),
          permutation: written(padded(n) / 2),
          X: updated(n * columns + 3),
          scratch: scratch(sweepScratch(n, threads)),
        }),
      },
      triangularize: {
        // Only the columns past the first block are updated in tasks.
        flops: ({ stride, panels, n, blockColumns }) => (stride / 4) * n * (4 * panels - blockColumns),
        operands: ({ stride, panels, blockColumns, isKept }) => ({
          M: updated(panels * stride),
          kept: written(isKept * panels * stride),
          V: scratch(reflectionsScratch(stride / 4, 4 * panels, blockColumns)),
        }),
      },
    },
  };
