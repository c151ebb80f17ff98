import { describe, expect, test } from 'vitest';
import { definiteMatrix, indefiniteMatrix, randomVector } from '../../examples/problems/matrices.js';
import {
  backends,
  inverse,
  inverseBatch,
  solve,
  solveBatch,
  svd,
  svdBatch,
  symmetricEigen,
  symmetricEigenBatch,
} from '../../src/index.js';

const scaled = (A, n, factor) => A.map((entry, k) => entry * factor(Math.floor(k / n), k % n));
const withEntry = (A, k, value) => A.map((entry, at) => (at === k ? value : entry));
const unit = (i) => 10 ** (((5 * i) % 13) - 6);

/** Ordinary matrices, with others between them that need care or have no answer. The count is odd. */
function mixture(n) {
  const [G, P, S] = [randomVector(n * n, 7), definiteMatrix(n, 8), indefiniteMatrix(n, 9)];
  return [
    ...[1, 2, 3].flatMap((seed) => [randomVector(n * n, seed), definiteMatrix(n, seed), indefiniteMatrix(n, seed)]),
    new Float64Array(n * n),
    scaled(G, n, unit),
    scaled(P, n, (i, j) => unit(i) * unit(j)),
    scaled(S, n, () => 1e-200),
    scaled(S, n, () => 1e200),
    withEntry(P, n * n - 1, NaN),
    withEntry(S, n - 1, Infinity),
    G.map((entry, k) => (k < n ? G[k + n * (n - 1)] : entry)),
    P.map((_, k) => (k % (n + 1) === 0 ? n - k : 1e-17)),
    withEntry(S, n - 1, S[n - 1] * (1 + 1e-8)),
  ];
}

const GRADED = [10, 11];

const joined = (parts) => Float64Array.from(parts.flatMap((part) => [...part]));

// The single calls name a backend of kernels, so that they do not share the batches' quick way.
const general = { backend: 'wasm' };
const CALLS = {
  solveBatch: [(A, b, n, options) => solveBatch(A, b, n, options), (A, b) => ({ x: solve(A, b, general) })],
  inverseBatch: [(A, _, n, options) => inverseBatch(A, n, options), (A) => ({ inverses: inverse(A, general) })],
  symmetricEigenBatch: [(A, _, n, options) => symmetricEigenBatch(A, n, options), (A) => symmetricEigen(A, general)],
  svdBatch: [(A, _, n, options) => svdBatch(A, n, options), (A) => svd(A, general)],
};

function attempt(call) {
  try {
    return call();
  } catch {
    return undefined;
  }
}

describe.each(Object.entries(CALLS))('%s', (_, [batch, single]) => {
  test.each([1, 2, 3, 4, 5, 8, 9, 26])('gives what single calls give, at order %i', (n) => {
    const matrices = mixture(n);
    const [A, b] = [joined(matrices), randomVector(matrices.length * n, 1)];
    const expected = matrices.map((M, k) => attempt(() => single(M, b.subarray(k * n, (k + 1) * n))));
    for (const backend of ['auto', ...backends()]) {
      const { failed, ...results } = batch(A, b, n, { backend });
      expect(failed).toEqual(expected.flatMap((result, k) => (result ? [] : [k])));
      for (const [key, numbers] of Object.entries(results)) {
        const length = numbers.length / matrices.length;
        for (const [k, result] of expected.entries()) {
          const found = numbers.subarray(k * length, (k + 1) * length);
          // Graded matrices do not fix the vectors of their small values to many digits.
          const isFixed = !GRADED.includes(k) || !['U', 'Vt', 'vectors'].includes(key);
          if (!result) expect(found.every(Number.isNaN)).toBe(true);
          else if (isFixed) {
            const error = Math.max(...found.map((entry, i) => Math.abs(entry - result[key][i])));
            expect(error, `${key} of matrix ${k}`).toBeLessThanOrEqual(1e-9 * Math.max(...result[key].map(Math.abs)));
          }
        }
      }
    }
    expect(A).toEqual(joined(matrices));
  });

  test.each([3, 6])('gives the same bits on every backend and in every place, at order %i', (n) => {
    const count = 1201;
    const A = joined(Array.from({ length: count }, (_, k) => indefiniteMatrix(n, k + 1)));
    const b = randomVector(count * n, 1);
    const { failed, ...results } = batch(A, b, n, { backend: 'ts' });
    expect(batch(A, b, n, { backend: 'wasm' })).toEqual({ failed, ...results });
    const shifted = batch(A.subarray(n * n), b.subarray(n), n, { backend: 'wasm' });
    for (const [key, numbers] of Object.entries(results))
      expect(shifted[key]).toEqual(numbers.subarray(numbers.length / count));
  });

  test('takes any kind of vector, and no matrices at all', () => {
    const [A, b] = [
      [2, 1, 1, 3, 5, 0, 0, 4],
      [1, 2, 3, 4],
    ];
    const expected = batch(Float64Array.from(A), Float64Array.from(b), 2);
    expect(batch(A, b, 2)).toEqual(expected);
    expect(batch(Float32Array.from(A), Int16Array.from(b), 2)).toEqual(expected);
    expect(batch([], [], 3).failed).toEqual([]);
  });

  test.each([
    [[1, 2, 3], 2, 'A has length 3, which is not a whole number of 2 × 2 matrices'],
    [[1, 2, '3', 4], 2, "A[2] must be a number, got '3'"],
    [
      [
        [1, 2],
        [3, 4],
      ],
      2,
      'A must be flat',
    ],
    [[1], 0.5, 'n must be a positive integer, got 0.5'],
    [[], 20_000, 'the limit is 12000'],
  ])('refuses %j at order %s', (A, n, message) => {
    expect(() => batch(A, [1, 2], n)).toThrow(message);
  });
});

test('the inverse of a symmetric matrix in a batch is exactly symmetric', () => {
  const { inverses } = inverseBatch(indefiniteMatrix(5), 5, { backend: 'wasm' });
  expect(inverses.map((_, k) => inverses[(k % 5) * 5 + Math.floor(k / 5)])).toEqual(inverses);
});

test('a right side that is not finite fails its own system only', () => {
  expect(solveBatch([2, 4], [NaN, 2], 1)).toEqual({ x: Float64Array.of(NaN, 0.5), failed: [0] });
});
