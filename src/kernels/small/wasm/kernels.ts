// The kernels of assembly/small/, which documents them.
import { SMALL_BYTES } from '../../runtime/bytes.generated.js';
import { bindSmall, type SmallSignatures } from '../../runtime/calls.generated.js';
import { type Family, read, scratch, written } from '../../runtime/declaration.js';

/** Scratch for eight pairs of matrices with n rows of this width, and two more entries each. */
const pairsScratch = (n: number, width: number, threads: number): number => threads * 8 * 2 * (n * width + 2);

/** In the time that these take, the micro-kernel would do about so many flops for each n³ of a matrix. */
const ELIMINATION_FLOPS = 12;
const JACOBI_FLOPS = 100;

export const SMALL: Family<SmallSignatures, 'solveMany' | 'diagonalizeMany'> = {
  bytes: SMALL_BYTES,
  bind: bindSmall,
  plans: {
    solveMany: {
      flops: ({ n, count }) => ELIMINATION_FLOPS * n * n * n * count,
      operands: ({ n, columns, count }, threads) => ({
        A: read(count * n * n),
        B: read(count * n * columns),
        X: written(count * n * (columns || n)),
        passed: written(count),
        scratch: scratch(pairsScratch(n, n + (columns || n) + 1, threads)),
      }),
    },
    diagonalizeMany: {
      flops: ({ n, count }) => JACOBI_FLOPS * n * n * n * count,
      operands: ({ n, count, isSvd }, threads) => ({
        A: read(count * n * n),
        values: written(count * n),
        V: written(count * n * n),
        U: written(isSvd * count * n * n),
        passed: written(count),
        scratch: scratch(pairsScratch(n, 2 * n + 1, threads)),
      }),
    },
  },
};
