import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { definiteMatrix, indefiniteMatrix, largest, randomVector } from '../../../examples/problems/matrices.js';
import { backends, inverse, SingularMatrixError, solve } from '../../../src/index.js';
import { between, expectClose, expectError, identity, ORDERS, range, scaled } from '../../support/checks.js';
import {
  matrix,
  multiple,
  powersOfTen,
  residualOf,
  times,
  transposed,
  wholeNumbers,
  withSingularValues,
} from '../measures.js';
import { GROWING } from './growing.js';

describe.each(backends())('solve on %s', (backend) => {
  test.each([
    ['general', (n) => randomVector(n * n, n)],
    ['definite', definiteMatrix],
    ['indefinite', indefiniteMatrix],
  ])('solves with %s matrices of every order', (_, make) => {
    for (const n of ORDERS) {
      const columns = 1 + (n % 7);
      const [A, B] = [make(n), randomVector(n * columns, 2)];
      expect(residualOf(A, solve(A, B, { columns, backend }), B, columns)).toBeLessThan(1e-14);
      expect([A, B]).toEqual([make(n), randomVector(n * columns, 2)]);
    }
  });

  test.each(Object.keys(GROWING))('it and inverse are stable where elimination grows: %s', (name) => {
    for (const n of [12, 25, 40, 61, 130]) {
      for (const c of [0.5, 0.85, 1]) {
        for (const A of [GROWING[name](n, c), transposed(GROWING[name](n, c), n)]) {
          const B = randomVector(n * 5, n);
          expect(residualOf(A, solve(A, B, { columns: 5, backend }), B, 5)).toBeLessThan(1e-13);
          expect(residualOf(A, inverse(A, { backend }), identity(n), n)).toBeLessThan(1e-13);
        }
      }
    }
  });

  test('notices growth that only one right-hand side meets', () => {
    const W = transposed(GROWING.Wilkinson(28, 0.9), 28);
    for (const block of [W, transposed(W, 28)]) {
      const A = matrix(29, 29, (i, j) => (i < 28 && j < 28 ? block[i * 28 + j] : i === j ? 1e-6 : 0));
      const b = randomVector(29, 1).fill(0, 28);
      expect(residualOf(A, solve(A, b, { backend }), b, 1)).toBeLessThan(1e-14);
    }
  });

  test('is not misled by the scaling of rows and columns', () => {
    fc.assert(
      fc.property(between(2, 30), fc.nat(1e6), fc.constantFrom(1, 6), (n, seed, columns) => {
        const A = randomVector(n * n, seed).map((value, k) => value + (k % (n + 1) === 0 ? n : 0));
        const [rows, units] = [powersOfTen(n, seed + 1, 60), powersOfTen(n, seed + 2, 60)];
        const expected = randomVector(n * columns, seed + 3);
        const B = times(A, expected, columns).map((value, k) => value * rows[Math.floor(k / columns)]);
        const X = solve(scaled(A, rows, units), B, { columns, backend });
        expectClose(
          X.map((value, k) => value * units[Math.floor(k / columns)]),
          expected,
          1e-12,
        );
      }),
    );
  });

  test('leaves a residual orthogonal to the columns of a tall matrix', () => {
    const shapes = [
      ...range(20).flatMap((n) => [1, 2, 9].map((more) => [n + 1 + more, n + 1])),
      [1500, 37],
      [140, 131],
    ];
    for (const [m, n] of shapes) {
      const columns = 1 + (m % 5);
      const [A, B] = [randomVector(m * n, m), randomVector(m * columns, 2)];
      const X = solve(A, B, { columns, backend });
      const residual = times(A, X, columns).map((entry, k) => entry - B[k]);
      expect(largest(times(transposed(A, n), residual, columns))).toBeLessThan(1e-14 * m * (1 + largest(X)));
    }
  });

  test.each([0, 1, 50])('is accurate up to a condition number of 1e15, with %i extra rows', (more) => {
    for (const n of [3, 10, 33]) {
      for (const digits of [6, 12, 15]) {
        const values = range(n).map((j) => 10 ** ((-digits * j) / (n - 1)));
        const [A, expected] = [withSingularValues(n + more, values, n), randomVector(n, 1)];
        const b = times(A, expected, 1);
        const x = solve(A, b, { backend });
        expect(residualOf(A, x, b, 1)).toBeLessThan(2e-15);
        expectClose(x, expected, 10 ** (digits - 15));
      }
    }
  });

  test('fits columns of any size', () => {
    const sizes = [1e-300, 1, 1e150, 1.7e308];
    const A = randomVector(40 * 4, 1);
    const x = solve(
      A.map((entry, k) => entry * sizes[k % 4]),
      times(A, [1, 2, 3, 4], 1),
      { backend },
    );
    expectClose(
      x.map((entry, j) => entry * sizes[j]),
      [1, 2, 3, 4],
      1e-13,
    );
  });

  test.each([-1060, -1015, -950, 950, 1005, 1013, 1020])('a tall system times 2^%i has the same answer', (exponent) => {
    // Whole numbers keep every bit, even when they are subnormal.
    for (const [m, n] of [
      [5, 2],
      [40, 13],
      [700, 4],
    ]) {
      const [A, b] = [wholeNumbers(m * n, m, 4), wholeNumbers(m, 1, 4)];
      expectClose(
        solve(multiple(A, 2 ** exponent), multiple(b, 2 ** exponent), { backend }),
        solve(A, b, { backend }),
        1e-15,
      );
      const dependent = A.map((entry, k) => (k % n === n - 1 ? 3 * A[k - 1] : entry));
      expect(() => solve(multiple(dependent, 2 ** exponent), multiple(b, 2 ** exponent), { backend })).toThrow(
        SingularMatrixError,
      );
    }
  });

  test.each([1e-305, 1, 1e300, 1e305, 8e307])('refuses columns of size %d that only rounding parts', (size) => {
    const A = [0.1, 0.3, 0.2, 0.6, 0.7, 2.1].map((entry) => entry * size);
    expect(() => solve(A, [1, 2, 3], { backend })).toThrow(SingularMatrixError);
  });

  test('refuses a product of thinner matrices', () => {
    fc.assert(
      fc.property(between(1, 30), between(1, 3), fc.constantFrom(0, 1, 200), fc.nat(1e6), (rank, lost, more, seed) => {
        const [n, m] = [rank + lost, rank + lost + more];
        const A = times(randomVector(m * rank, seed), randomVector(rank * n, seed + 1), n);
        expect(() => solve(A, randomVector(m, 1), { backend })).toThrow(SingularMatrixError);
      }),
    );
  });

  test('refuses whole numbers of which one row is the sum of two others', () => {
    for (const seed of range(200)) {
      const n = 30 + (seed % 40);
      const A = wholeNumbers(n * n, seed, 9);
      for (let j = 0; j < n; j++) A[(n - 1) * n + j] = A[j] + A[n + j];
      expect(() => solve(A, randomVector(n, 1), { backend })).toThrow(SingularMatrixError);
    }
  });

  test.each([
    ['a constant beside all indicators', (i, j) => (j === 0 ? 0.1 : Number(i % 3 === j - 1))],
    ['a zero column', (i, j) => (j === 2 ? 0 : Math.sin(i * j + 1))],
    ['a column in two units', (i, j) => (j === 3 ? 2.54 * Math.cos(i) : Math.cos(i * (j + 1)))],
  ])('refuses %s, however many rows', (_, entry) => {
    for (const m of [4, 9, 600, 20_000]) {
      expect(() => solve(matrix(m, 4, entry), randomVector(m, 1), { backend })).toThrow(SingularMatrixError);
    }
  });

  test('it and inverse take a nearly symmetric matrix as it is', () => {
    const A = definiteMatrix(20).map((entry, k) => entry * (1 + 1e-7 * Math.sin(k)));
    const b = randomVector(20, 1);
    expect(residualOf(A, solve(A, b, { backend }), b, 1)).toBeLessThan(1e-15);
    expect(residualOf(A, inverse(A, { backend }), identity(20), 20)).toBeLessThan(1e-15);
  });
});

test.each([
  [() => solve([[1, 2]], [1]), 'A must be square or tall, with at least one column, but it is 1 × 2'],
  [() => solve([1, 2, 3], [1, 2]), 'A has length 3, which is not a multiple of the 2 rows of B'],
  [() => solve([[1], [2]], [1, 2, 3]), 'b must have length 2, got length 3'],
  [() => solve([[1], [2, 3]], [1, 2]), 'A must be 2 × 1, but its row A[1] has length 2'],
  [() => solve([[1], [NaN]], [1, 2]), 'A[1][0] must be a finite number, got NaN'],
  [() => solve([1, 2, 0, Infinity, 5, 6], [1, 2, 3]), 'A[1][1] must be a finite number, got Infinity'],
  [() => solve([1, 2, NaN, 4], [1, 2]), 'A[1][0] must be a finite number, got NaN'],
  [() => solve([[1], [2]], [1, 2], { triangle: 'lower' }), 'triangle needs a square A'],
  [() => solve(new Array(1e9), new Array(1e5)), 'A is 100000 × 10000, and the limit is 12000² entries'],
])('bad input %# to solve names its cause', (call, message) => {
  expectError(call, RangeError, message);
});

test('two flat arrays of one square length need columns', () => {
  expect(() => solve([2, 0, 0, 4], [1, 2, 3, 4])).toThrow(
    /ambiguous: pass columns: 2 if both are 2 × 2, or columns: 1/,
  );
  expect([...solve([2, 0, 0, 4], [1, 2, 3, 4], { columns: 2 })]).toEqual([0.5, 1, 0.75, 1]);
  expect(solve([2, 0, 0, 4], [1, 2, 3, 4], { columns: 1 })[0]).toBeCloseTo(0.9, 14);
});
