import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { largest, randomVector } from '../../../examples/problems/matrices.js';
import { backends, inverse, SingularMatrixError } from '../../../src/index.js';
import { between, expectClose, identity, ORDERS, range, scaled } from '../../support/checks.js';
import { powersOfTen, times } from '../measures.js';

describe.each(backends())('inverse on %s', (backend) => {
  test('inverts general matrices of every order', () => {
    for (const n of ORDERS) {
      const A = randomVector(n * n, n);
      const X = inverse(A, { backend });
      expectClose(times(A, X, n), identity(n), 1e-13 * n * largest(X) ** 2 + 1e-13);
    }
  });

  test('returns the form that it was given', () => {
    expect(
      inverse(
        [
          [0, 2],
          [4, 0],
        ],
        { backend },
      ),
    ).toEqual(
      [
        [0, 0.25],
        [0.5, 0],
      ].map((row) => row.map((v) => expect.closeTo(v, 15))),
    );
    expect(inverse([2, 0, 0, 4], { backend })).toBeInstanceOf(Float64Array);
  });

  test('is not misled by the scaling of rows and columns, in dense or sparse matrices', () => {
    const pattern = fc.constantFrom(
      () => true,
      (i, j) => i <= j,
      (i, j) => Math.abs(i - j) <= 1,
      (i, j) => i === j || i === 0 || j === 0,
    );
    fc.assert(
      fc.property(between(2, 40), pattern, fc.nat(1e6), (n, keeps, seed) => {
        const A = randomVector(n * n, seed).map((value, k) =>
          keeps(Math.floor(k / n), k % n) ? value + (k % (n + 1) === 0 ? 3 : 0) : 0,
        );
        const [rows, columns] = [powersOfTen(n, seed + 1, 40), powersOfTen(n, seed + 2, 40)];
        const X = scaled(inverse(scaled(A, rows, columns), { backend }), columns, rows);
        const expected = inverse(A, { backend: 'ts' });
        expectClose(X, expected, 1e-11 * largest(expected));
      }),
    );
  });

  test('does not pivot on a small entry of a large row or column', () => {
    expect(inverse([1e3, 1e20, 1, 1], { backend })[0] / -1e-20).toBeCloseTo(1, 12);
    expect(inverse([1e3, 1, 1e20, 1], { backend })[0] / -1e-20).toBeCloseTo(1, 12);
  });

  test('refuses matrices that are singular by rounding', () => {
    expect(() => inverse([1, 2, 3, 4, 5, 6, 7, 8, 9], { backend })).toThrow(SingularMatrixError);
    expect(() => inverse([1, 2, 0, 0], { backend })).toThrow(SingularMatrixError);
    expect(() => inverse([0], { backend })).toThrow(SingularMatrixError);
    fc.assert(
      fc.property(between(2, 60), fc.nat(1e6), fc.constantFrom(0, 20), (n, seed, decades) => {
        const B = randomVector(n * n, seed).map((value, k) => (k % n === 0 ? 0 : value));
        const A = times(B, randomVector(n * n, seed + 1), n);
        const input = scaled(A, powersOfTen(n, seed + 2, decades), powersOfTen(n, seed + 3, decades));
        expect(() => inverse(input, { backend })).toThrow(SingularMatrixError);
      }),
      { numRuns: 300 },
    );
  });

  test('inverts a triangular matrix whose plain condition number is 2⁶⁰', () => {
    const X = inverse(
      range(60).map((i) => range(60).map((j) => (j > i ? -1 : i === j ? 1 : 0))),
      { backend },
    );
    expect(X[0][59] / 2 ** 58).toBeCloseTo(1, 12);
  });

  test('gives an exactly symmetric inverse for a matrix that is asymmetric by rounding', () => {
    const X = inverse(
      [
        [1, 0.1 + 0.2],
        [0.3, 2],
      ],
      { backend },
    );
    expect(X[0][1]).toBe(X[1][0]);
    expect(X[0][1]).toBeCloseTo(-0.3 / 1.91, 14);
  });
});

test.each([[[1, 2, 2, 4]], [[1, 2, 3, 6]]])('the singular %j is referred to pseudoInverse', (A) => {
  expect(() => inverse(A)).toThrow(/singular.*; pseudoInverse\(A\)/);
});
