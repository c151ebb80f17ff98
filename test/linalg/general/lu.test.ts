import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { randomVector, toRows } from '../../../examples/problems/matrices.js';
import { backends, determinant, inverse, lu, SingularMatrixError, solve } from '../../../src/index.js';
import { between, expectClose, expectError, identity, ORDERS, range, scaled } from '../../support/checks.js';
import {
  matrix,
  maxRowSum,
  multiple,
  powersOfTen,
  residualOf,
  times,
  transposed,
  wholeNumbers,
  withSingularValues,
} from '../measures.js';
import { GROWING } from './growing.js';

/** By Bareiss's elimination, which stays in the whole numbers. */
function exactDeterminant(A, n) {
  const M = toRows(A, n).map((row) => row.map(BigInt));
  let [sign, last] = [1n, 1n];
  for (let k = 0; k < n; k++) {
    const pivot = M.findIndex((row, i) => i >= k && row[k] !== 0n);
    if (pivot < 0) return 0;
    if (pivot !== k) [M[k], M[pivot], sign] = [M[pivot], M[k], -sign];
    for (let i = k + 1; i < n; i++) M[i] = M[i].map((entry, j) => (entry * M[k][k] - M[i][k] * M[k][j]) / last);
    last = M[k][k];
  }
  return Number(sign * last);
}

const columnNorm = (A, n) => maxRowSum(transposed(A, n), n);

describe.each(backends())('lu on %s', (backend) => {
  test('solves and inverts at every order, after other calls and a change to A', () => {
    for (const n of ORDERS.slice(2)) {
      const columns = 1 + (n % 7);
      const [A, B] = [randomVector(n * n, n), randomVector(n * columns, 2)];
      const given = A.slice();
      const factors = lu(given, { backend });
      given.fill(NaN);
      const expected = solve(A, B, { columns, backend });
      expect(factors.solve(B, { columns })).toEqual(expected);
      expect(factors.inverse()).toEqual(inverse(A, { backend }));
      expect([factors.n, factors.backend]).toEqual([n, backend]);
    }
  });

  test('has the determinant of whole numbers, which is 0 exactly where they are singular', () => {
    fc.assert(
      fc.property(between(1, 24), fc.nat(1e6), fc.boolean(), (n, seed, isDependent) => {
        const A = wholeNumbers(n * n, seed, 2);
        if (isDependent && n > 2) for (let j = 0; j < n; j++) A[j] = A[n + j] - A[2 * n + j];
        const expected = exactDeterminant(A, n);
        expect(Math.abs(determinant(A, { backend }) - expected)).toBeLessThanOrEqual(1e-10 * Math.abs(expected));
        const { sign, logAbsDet } = lu(A, { backend });
        expect(sign).toBe(Math.sign(expected));
        expect(logAbsDet).toBeCloseTo(Math.log(Math.abs(expected)), 9);
      }),
    );
  });

  test('is not misled by the scaling of rows and columns', () => {
    fc.assert(
      fc.property(between(2, 30), fc.nat(1e6), (n, seed) => {
        const [A, x] = [randomVector(n * n, seed), randomVector(n, 1)];
        const [rows, units] = [powersOfTen(n, seed + 1, 100), powersOfTen(n, seed + 2, 100)];
        const [plain, factors] = [lu(A, { backend }), lu(scaled(A, rows, units), { backend })];
        expect(factors.sign).toBe(plain.sign);
        const logarithm = [...rows, ...units].reduce((sum, scale) => sum + Math.log(scale), plain.logAbsDet);
        expect(factors.logAbsDet).toBeCloseTo(logarithm, 8);
        const found = factors.solve(times(A, x, 1).map((entry, i) => entry * rows[i]));
        expectClose(
          found.map((entry, i) => entry * units[i]),
          x,
          1e-13 / plain.rcond,
        );
      }),
    );
  });

  test.each(Object.keys(GROWING))('is stable where elimination grows: %s', (name) => {
    for (const n of [25, 61, 130]) {
      const grown = GROWING[name](n, 0.85).map((entry, k) => entry * (k % n === n - 1 ? 1 + Math.sin(k) / 9 : 1));
      const both = [grown, transposed(grown, n)].map((A) => {
        const factors = lu(A, { backend });
        const B = randomVector(n * 5, n);
        expect(residualOf(A, factors.solve(B, { columns: 5 }), B, 5)).toBeLessThan(1e-13);
        expect(residualOf(A, factors.inverse(), identity(n), n)).toBeLessThan(1e-13);
        return factors;
      });
      // Only one of the two grows.
      expect(both[0].sign).toBe(both[1].sign);
      expect(both[0].logAbsDet).toBeCloseTo(both[1].logAbsDet, 10);
    }
  });

  test("has the determinant of Wilkinson's matrix, and its sign when a row is negated", () => {
    for (const n of [70, 71, 72, 73]) {
      for (const A of [GROWING.Wilkinson(n, 1), transposed(GROWING.Wilkinson(n, 1), n)]) {
        expect(determinant(A, { backend }) / 2 ** (n - 1)).toBeCloseTo(1, 11);
        expect(
          lu(
            A.map((entry, k) => (k < n ? -entry : entry)),
            { backend },
          ).sign,
        ).toBe(-1);
      }
    }
  });

  test('estimates the condition number from below, at any scale', () => {
    for (const n of [1, 5, 12, 13, 40, 90]) {
      const graded = withSingularValues(
        n,
        range(n).map((i) => 1e-11 ** (i / n)),
        1,
      );
      const uneven = scaled(randomVector(n * n, 1), powersOfTen(n, 2, 8), powersOfTen(n, 3, 8));
      for (const A of [randomVector(n * n, n), graded, uneven]) {
        const exact = 1 / columnNorm(A, n) / columnNorm(inverse(A), n);
        for (const scale of [2 ** -900, 1, 2 ** 960]) {
          const { rcond } = lu(multiple(A, scale), { backend });
          expect(rcond / exact).toBeGreaterThan(0.999);
          expect(rcond / exact).toBeLessThan(n <= 12 ? 1.001 : 3);
        }
      }
    }
  });

  test.each([
    ['of rank 2', [1, 2, 3, 4, 5, 6, 7, 8, 9]],
    ['with a zero column', [1, 0, 2, 3, 0, 4, 5, 0, 7]],
    ['of zeros', new Float64Array(9)],
  ])('factors a matrix %s, and refuses to solve with it', (_, A) => {
    const factors = lu(A, { backend });
    expect([factors.sign, factors.logAbsDet, factors.rcond, determinant(A, { backend })]).toEqual([0, -Infinity, 0, 0]);
    expect(() => factors.solve([1, 2, 3])).toThrow(SingularMatrixError);
    expect(() => factors.inverse()).toThrow(SingularMatrixError);
  });

  test('has a determinant wherever that is in range, though a part of its product is not', () => {
    const diagonal = (...entries) => matrix(entries.length, entries.length, (i, j) => (i === j ? entries[i] : 0));
    expect(determinant(diagonal(2 ** 1000, -(2 ** 1000), 2 ** -1070, 2 ** -930), { backend })).toBe(-1);
    expect(determinant([Number.MAX_VALUE], { backend })).toBe(Number.MAX_VALUE);
    expect(() => determinant(diagonal(1e200, 1e200), { backend })).toThrow(/overflows.*1e400.*logAbsDet/);
    expect(() => determinant(diagonal(1e-160, 1e-160), { backend })).toThrow(/underflows.*1e-320.*logAbsDet/);
  });

  test('takes a matrix without rows', () => {
    const factors = lu([], { backend });
    expect([factors.sign, factors.logAbsDet, factors.rcond, determinant([], { backend })]).toEqual([1, 0, 1, 1]);
    expect([factors.solve([]), factors.inverse()]).toEqual([new Float64Array(0), new Float64Array(0)]);
  });
});

test('X has the form of B', () => {
  expect(
    lu([
      [1, 2],
      [3, 4],
    ]).solve([[5], [11]]),
  ).toEqual([[1], [2]]);
});

describe.each([lu, determinant])('bad input to %o', (call) => {
  test.each([
    [[[1, 2]], {}, RangeError, 'A must be square'],
    [[1, 2, 3], {}, RangeError, 'A must be square, but its length 3'],
    [[1, 2, NaN, 4], {}, RangeError, 'A[1][0] must be a finite number, got NaN'],
    [[1, 0, 0, Infinity], {}, RangeError, 'A[1][1] must be a finite number, got Infinity'],
    [[1], { pivot: true }, TypeError, "unknown key 'pivot'"],
  ])('%# names its cause', (A, options, type, message) => {
    expectError(() => call(A, options), type, message);
  });
});
