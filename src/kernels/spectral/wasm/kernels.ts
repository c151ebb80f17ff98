// The kernels of assembly/spectral/, which documents them.

import { reflectionsScratch } from '../../general/wasm/scratch.js';
import { SPECTRAL_BYTES } from '../../runtime/bytes.generated.js';
import { bindSpectral, type SpectralSignatures } from '../../runtime/calls.generated.js';
import { type Family, read, scratch, updated, written } from '../../runtime/declaration.js';
import { padded } from '../../runtime/layout.js';
import { combinationScratch, reductionScratch, tableLength, weightsLength } from './scratch.js';

/** Below this many entries, the pass of each step is over too soon to be worth sharing. */
const FEWEST_SHARED_ENTRIES = 70_000;

export const SPECTRAL: Family<
  SpectralSignatures,
  'tridiagonalize' | 'bidiagonalize' | 'combineColumns' | 'reflectBack'
> = {
  bytes: SPECTRAL_BYTES,
  bind: bindSpectral,
  plans: {
    tridiagonalize: {
      flops: ({ n }) => ((n * n) / 2 < FEWEST_SHARED_ENTRIES ? 0 : (4 * n * n * n) / 3),
      operands: ({ stride, n, block }) => ({
        A: updated((padded(n) / 4) * stride),
        d: written(n),
        e: written(n),
        scratch: scratch(reductionScratch(n, n, block)),
      }),
    },
    bidiagonalize: {
      flops: ({ m, n }) => (m * n < FEWEST_SHARED_ENTRIES ? 0 : 4 * n * n * (m - n / 3)),
      operands: ({ stride, m, n, block }) => ({
        A: updated((padded(n) / 4) * stride),
        d: written(n),
        e: written(n),
        scratch: scratch(reductionScratch(m, n, block)),
      }),
    },
    combineColumns: {
      flops: ({ upperPanels, lowerPanels, count, upperCount, lowerCount }) =>
        8 * count * (upperPanels * upperCount + lowerPanels * lowerCount),
      operands: ({ stride, upperPanels, lowerPanels, count }, threads) => ({
        Z: updated((upperPanels + lowerPanels) * stride),
        table: read(tableLength(count)),
        S: scratch(weightsLength(count)),
        scratch: scratch(combinationScratch(count, threads)),
      }),
    },
    reflectBack: {
      flops: ({ stride, panels }) => 8 * stride * panels * panels,
      operands: ({ stride, panels, strideOfH, blockColumns }) => ({
        X: updated(panels * stride),
        H: read(panels * strideOfH),
        V: scratch(reflectionsScratch(stride / 4, 4 * panels, blockColumns)),
      }),
    },
  },
};
