import { reflectionsScratch } from '../../general/wasm/scratch.js';
import { padded } from '../../runtime/layout.js';
import { type Plans, read, scratch, updated, written } from '../../runtime/plan.js';
import type { SpectralKernels } from './kernels.js';
import { combinationScratch, reductionScratch, tableLength, weightsLength } from './scratch.js';

/** Below this many entries, the pass of each step is over too soon to be worth sharing. */
const FEWEST_SHARED_ENTRIES = 70_000;

export const SPECTRAL_PLANS: Plans<SpectralKernels> = {
  tridiagonalize: {
    flops: (_A, _stride, n) => ((n * n) / 2 < FEWEST_SHARED_ENTRIES ? 0 : (4 * n * n * n) / 3),
    operands: (_threads, A, stride, n, d, e, _scratch, block) => [
      updated(A, (padded(n) * stride) / 32),
      stride,
      n,
      written(d, n),
      written(e, n),
      scratch(reductionScratch(n, n, block)),
      block,
    ],
  },
  bidiagonalize: {
    flops: (_A, _stride, m, n) => (m * n < FEWEST_SHARED_ENTRIES ? 0 : 4 * n * n * (m - n / 3)),
    operands: (_threads, A, stride, m, n, d, e, _scratch, block) => [
      updated(A, (padded(n) * stride) / 32),
      stride,
      m,
      n,
      written(d, n),
      written(e, n),
      scratch(reductionScratch(m, n, block)),
      block,
    ],
  },
  combineColumns: {
    flops: (_Z, _stride, upperPanels, lowerPanels, _table, count, upperCount, lowerCount) =>
      8 * count * (upperPanels * upperCount + lowerPanels * lowerCount),
    operands: (threads, Z, stride, upperPanels, lowerPanels, table, count, upperCount, lowerCount, fixedRow) => [
      updated(Z, ((upperPanels + lowerPanels) * stride) / 8),
      stride,
      upperPanels,
      lowerPanels,
      read(table, tableLength(count)),
      count,
      upperCount,
      lowerCount,
      fixedRow,
      scratch(weightsLength(count)),
      scratch(combinationScratch(count, threads)),
    ],
  },
  reflectBack: {
    flops: (_X, stride, panels) => stride * panels * panels,
    operands: (_threads, X, stride, panels, H, strideOfH, offset, isAcross, _V, block) => [
      updated(X, (panels * stride) / 8),
      stride,
      panels,
      read(H, (panels * strideOfH) / 8),
      strideOfH,
      offset,
      isAcross,
      scratch(reflectionsScratch(stride / 32, 4 * panels, block)),
      block,
    ],
  },
};
