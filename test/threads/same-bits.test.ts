import { describe, expect, test } from 'vitest';
import { definiteMatrix, indefiniteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { grid } from '../../examples/problems/sparse.js';
import {
  cholesky,
  inverse,
  ldlt,
  lu,
  multiply,
  solve,
  solveBatch,
  solveShifted,
  startThreads,
  stopThreads,
  svd,
  svdBatch,
  symmetricEigen,
} from '../../src/index.js';
import { selectBackend } from '../../src/kernels/select.js';
import { SCHEDULER_LENGTH } from '../../src/kernels/threads/shared-memory.js';
import { wasmBackends } from '../support/checks.js';
import { bits, untilShared, watchWorkers } from './watch.js';

/** Large enough to be shared, with every remainder of a tile, and on and off the edge of a block. */
const ORDERS = [448, 449, 502, 579];

/** Definite but for one diagonal entry, so that the definite factorization fails on that row. */
function failingAt(row, n) {
  const A = definiteMatrix(n);
  A[row * n + row] = 1e-9;
  return A;
}

const factorsOf = (A) => (backend) => {
  const { L, D, permutation } = ldlt(A, { backend });
  return [L, D, permutation].map(bits);
};
const inverseOf = (A) => (backend) => bits(inverse(A, { backend }));

/** Each takes the order, and gives a function of the backend. */
const AT_EVERY_ORDER = {
  'definite factor': (n) => factorsOf(definiteMatrix(n)),
  'pivoted factor': (n) => factorsOf(indefiniteMatrix(n)),
  'symmetric inverse': (n) => inverseOf(definiteMatrix(n)),
  'indefinite inverse': (n) => inverseOf(indefiniteMatrix(n)),
  'general inverse': (n) => inverseOf(randomVector(n * n, 1)),
  'shifted solve': (n) => {
    // In float32 it is shared from a higher order on.
    const [A, b] = [definiteMatrix(n + 64), randomVector(n + 64, 2)];
    const free = [...b.keys()].filter((i) => i % 50 !== 7);
    return (backend) => bits(solveShifted(A, b, { shift: 0.5, free, backend }));
  },
  'solve that float32 gives up on': (n) => {
    const [A, b] = [failingAt(n, n + 64), randomVector(n + 64, 2)];
    return (backend) => bits(solve(A, b, { backend }));
  },
  'general solve': (n) => {
    const [A, B] = [randomVector(n * n, 1), randomVector(n * 3, 2)];
    return (backend) => bits(solve(A, B, { columns: 3, backend }));
  },
  'least-squares solve': (n) => {
    const [A, b] = [randomVector(700 * n, 1), randomVector(700, 2)];
    return (backend) => bits(solve(A, b, { backend }));
  },
  'many right-hand sides': (n) => {
    const B = randomVector(n * 203, 2);
    let factors = null;
    return (backend) => {
      // They are made once, without threads, so that only the sweeps can have been shared.
      factors ??= [ldlt(indefiniteMatrix(n), { backend }), cholesky(definiteMatrix(n), { backend })];
      return [factors[0].solve(B, { columns: 203 }), factors[1].multiplyL(B, { columns: 203 })].map(bits);
    };
  },
  'factor up to a bad pivot': (n) => {
    const matrices = [5, 200, n - 1].map((row) => failingAt(row, n));
    return (backend) =>
      matrices.map((A) => {
        const workspace = selectBackend(backend, n).workspace(n);
        workspace.load(A);
        const [rows, x] = [workspace.factorDefinite(), randomVector(n, 2)];
        workspace.solve(x);
        return [rows, bits(x)];
      });
  },
  'Gram product': (n) => {
    const J = randomVector(600 * n, 3);
    return (backend) => {
      const G = new Float64Array(n * n);
      selectBackend(backend, n).gram(J, 600, n, G);
      return bits(G);
    };
  },
};

const svdOf = (m, n) => (backend) => {
  const { U, values, Vt } = svd(randomVector(m * n, 1), { columns: n, backend });
  return [U, values, Vt];
};

/** Each is large enough to be shared, has ragged tiles, and gives lists of numbers. */
const AT_ONE_SHAPE = {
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
  'batch of solves': (backend) => [
    solveBatch(randomVector(16 * 40_001, 1), randomVector(4 * 40_001, 2), 4, { backend }).x,
  ],
  'batch of SVDs': (backend) => Object.values(svdBatch(randomVector(9 * 20_001, 1), 3, { backend })),
  'sparse factorization': (backend) => [cholesky(grid(18, 3), { backend }).solve(randomVector(18 ** 3, 1))],
  'square SVD': svdOf(355, 355),
  'wide SVD': svdOf(270, 401),
  'tall SVD': svdOf(1301, 170),
};

async function expectSameBits(runs) {
  const watch = watchWorkers();
  const alone = runs.map((run) => run());
  for (const threads of [2, 5]) {
    expect(await startThreads(threads)).toBe(threads);
    for (const [k, run] of runs.entries()) {
      // Whatever a kernel read beyond the operands of its plan would now show.
      for (const { buffer } of watch.memories) new Float64Array(buffer).fill(NaN, SCHEDULER_LENGTH);
      untilShared(watch, () => expect(run()).toEqual(alone[k]));
    }
  }
}

describe.each(wasmBackends())('on %s', (backend) => {
  test.each(Object.entries(AT_EVERY_ORDER))('workers share the %s, and change no bit of it', (_, prepare) =>
    expectSameBits(ORDERS.map(prepare).map((run) => () => run(backend))),
  );

  test.each(Object.entries(AT_ONE_SHAPE))('workers share the %s, and change no bit of it', (_, operation) => {
    const run = () => operation(backend).map(bits);
    // Only the second finds the shared memory at its full size, and filled with NaN.
    return expectSameBits([run, run]);
  });
});

test('a matrix too large for the common memory is shared too, and its factors outlive the threads', async () => {
  const watch = watchWorkers();
  const [A, b] = [definiteMatrix(3001), randomVector(3001, 2)];
  const alone = bits(ldlt(A).solve(b));
  await startThreads(3);
  const kept = [];
  untilShared(watch, () => kept.push(ldlt(A)));
  await stopThreads();
  expect(bits(kept.at(-1).solve(b))).toBe(alone);
});

test('a singular matrix throws as it does without threads', async () => {
  const watch = watchWorkers();
  const A = randomVector(500 * 500, 1).fill(0, 300 * 500, 301 * 500);
  await startThreads(2);
  untilShared(watch, () => expect(() => inverse(A)).toThrow('singular'));
});
