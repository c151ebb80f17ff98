import { describe, expect, test } from 'vitest';
import { indefiniteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { SCHEDULER_LENGTH } from '../../src/backend/threads/shared-memory.js';
import { lu, multiply, startThreads, svd, symmetricEigen } from '../../src/index.js';
import { wasmBackends } from '../support/checks.js';
import { bits, untilShared, watchWorkers } from './watch.js';

const svdOf = (m, n) => (backend) => {
  const { U, values, Vt } = svd(randomVector(m * n, 1), { columns: n, backend });
  return [U, values, Vt];
};

/** Each is large enough to be shared, has ragged tiles, and gives lists of numbers. */
const OPERATIONS = {
  product: (backend) => [multiply(randomVector(301 * 1203, 1), randomVector(1203 * 102, 2), { columns: 102, backend })],
  'symmetric product': (backend) => {
    const A = randomVector(1303 * 250, 1);
    return [multiply(A, A, { transposeA: true, columns: 250, backend })];
  },
  'LU factorization': (backend) => {
    const factors = lu(randomVector(341 * 341, 1), { backend });
    return [factors.solve(randomVector(341 * 101, 2), { columns: 101 }), [factors.logAbsDet, factors.rcond]];
  },
  eigenvalues: (backend) => [symmetricEigen(indefiniteMatrix(449), { vectors: false, backend }).values],
  eigenvectors: (backend) => Object.values(symmetricEigen(indefiniteMatrix(418), { backend })),
  'square SVD': svdOf(355, 355),
  'wide SVD': svdOf(270, 401),
  'tall SVD': svdOf(1301, 170),
};

describe.each(wasmBackends())('on %s', (backend) => {
  test.each(Object.keys(OPERATIONS))('workers share the %s, and change no bit', async (operation) => {
    const watch = watchWorkers();
    const run = () => OPERATIONS[operation](backend).map(bits);
    const alone = run();
    for (const threads of [2, 5]) {
      expect(await startThreads(threads)).toBe(threads);
      for (let round = 0; round < 2; round++) {
        // Whatever a kernel read beyond the operands of its plan would now show.
        for (const { buffer } of watch.memories) new Float64Array(buffer).fill(NaN, SCHEDULER_LENGTH);
        untilShared(watch, () => expect(run()).toEqual(alone));
      }
    }
  });
});
