// Past the rank, pivots are chosen among nothing but rounding errors.
import { describe, expect, test } from 'vitest';
import { largest, randomVector } from '../../../examples/problems/matrices.js';
import { cholesky, ldlt } from '../../../src/index.js';
import { wasmBackends } from '../../support/checks.js';
import { gram } from '../measures.js';

/** Rook pivoting keeps the entries of L below 1 / (1 − α), which is 2.78. */
const LARGEST_MULTIPLIER = 2.79;

/** Entries of two digits make for many exact ties and zeros among those errors. */
const lowRank = (n, rank, seed) =>
  gram(
    randomVector(n * rank, seed).map((entry) => Math.round(100 * entry) / 100),
    rank,
  );

describe.each(wasmBackends())('on %s', (backend) => {
  test.each([
    [8, 1, 10_000],
    [8, 2, 5000],
    [16, 1, 10_000],
    [40, 3, 300],
  ])('matrices of order %d and rank %d rebuild, with the rank that ts finds', (n, rank, count) => {
    const failures = [];
    for (let seed = 0; seed < count; seed++) {
      const A = lowRank(n, rank, seed);
      const [own, reference] = [backend, 'ts'].map((name) => cholesky(A, { semidefinite: true, backend: name }));
      const rebuilds = gram(own.L, n).every((entry, k) => Math.abs(entry - A[k]) < 1e-13);
      if (!rebuilds || own.rank !== reference.rank) failures.push(seed);
    }
    expect(failures).toEqual([]);
  });

  test('a block of order 2 is eliminated with the entry that it was chosen for', () => {
    const { L } = ldlt(gram([-0.78, 0.96, -0.76, 0.88, 1.32, 1.38], 1), { backend });
    expect(largest(L)).toBeLessThan(LARGEST_MULTIPLIER);
  });
});
