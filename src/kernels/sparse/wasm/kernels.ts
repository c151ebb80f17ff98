// The kernels of assembly/sparse/, which documents them.

import { BLOCK_ROWS } from '../../runtime/blocking.js';
import { SPARSE_BYTES } from '../../runtime/bytes.generated.js';
import { bindSparse, type SparseSignatures } from '../../runtime/calls.generated.js';
import { type Family, read, scratch, updated, written } from '../../runtime/declaration.js';
import { TILE_LENGTH } from '../../runtime/layout.js';
import { FIELDS } from '../portable/front.js';
import { orderingWork } from '../portable/minimum-degree.js';

/** The room for this many integers. */
export const forIntegers = (count: number): number => Math.ceil(count / 2);

type Sized<Name extends keyof SparseSignatures, Extra extends string> = Omit<SparseSignatures[Name], 'sizes'> & {
  sizes: SparseSignatures[Name]['sizes'] | Extra;
};

/** A kernel finds the lengths of its lists in the lists themselves, but its plan must be told. */
type Kernels = {
  analyseFronts: Sized<'analyseFronts', 'stored'>;
  analyseStructure: Sized<'analyseStructure', 'stored' | 'othersLength'>;
  factorFronts: Sized<
    'factorFronts',
    'stored' | 'othersLength' | 'entriesLength' | 'factorLength' | 'updatesLength' | 'flops'
  >;
  solveFronts: SparseSignatures['solveFronts'];
};

/** With fewer flops for each number of L, copying L out of the threads' memory costs more than they save. */
const FEWEST_FLOPS_PER_NUMBER = 100;

export const SPARSE: Family<Kernels, 'analyseFronts' | 'analyseStructure' | 'factorFronts'> = {
  bytes: SPARSE_BYTES,
  bind: bindSparse,
  plans: {
    analyseFronts: {
      flops: () => 0,
      operands: ({ n, stored }) => ({
        starts: read(forIntegers(n + 1)),
        rows: read(forIntegers(stored)),
        order: written(forIntegers(n)),
        counts: written(forIntegers(n)),
        work: scratch(forIntegers(orderingWork(n, stored))),
        fronts: written(forIntegers(FIELDS * n)),
      }),
    },
    analyseStructure: {
      flops: () => 0,
      operands: ({ n, count, stored, othersLength }) => ({
        starts: read(forIntegers(n + 1)),
        rows: read(forIntegers(stored)),
        order: read(forIntegers(n)),
        fronts: updated(forIntegers(FIELDS * count)),
        others: written(forIntegers(othersLength)),
        relative: written(forIntegers(othersLength)),
        entries: written(forIntegers(stored + n)),
        work: scratch(forIntegers(4 * n)),
      }),
    },
    factorFronts: {
      flops: ({ flops, factorLength }) => (flops < FEWEST_FLOPS_PER_NUMBER * factorLength ? 0 : flops),
      operands: (
        { count, rangeCount, widest, stored, othersLength, entriesLength, factorLength, updatesLength },
        threads,
      ) => ({
        L: written(factorLength),
        fronts: read(forIntegers(FIELDS * count)),
        values: read(stored),
        relative: read(forIntegers(othersLength)),
        entries: read(forIntegers(entriesLength)),
        ranges: read(rangeCount),
        updates: scratch(updatesLength),
        scratch: scratch(TILE_LENGTH + threads * BLOCK_ROWS * widest),
      }),
    },
  },
};
