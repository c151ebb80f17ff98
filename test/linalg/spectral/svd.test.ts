import { describe, expect, test } from 'vitest';
import { largest, randomVector, toRows } from '../../../examples/problems/matrices.js';
import { backends, svd } from '../../../src/index.js';
import { expectClose, expectError, ORDERS, range } from '../../support/checks.js';
import { matrix, multiple, times, transposed } from '../measures.js';
import { departure, distance, misfit, tolerated } from './errors.js';
import { fromSingularValues, RECTANGULAR, SPECTRA, spectrum } from './matrices.js';

const descending = (values) => Float64Array.from(values).sort().reverse();

describe.each(backends())('svd on %s', (backend) => {
  function check(A, m, n, bound = tolerated(Math.max(m, n))) {
    const [before, k] = [A.slice(), Math.min(m, n)];
    const { U, values, Vt } = svd(A, { columns: n, backend });
    expect([U.length, values.length, Vt.length]).toEqual([m * k, k, k * n]);
    expectClose(values, descending(values.map(Math.abs)), 0);
    expect(misfit(A, U, values, Vt)).toBeLessThan(bound);
    expect(departure(U, k)).toBeLessThan(bound);
    expect(departure(transposed(Vt, n), k)).toBeLessThan(bound);
    expect(distance(svd(A, { columns: n, backend, vectors: false }).values, values)).toBeLessThan(bound);
    expectClose(A, before, 0);
  }

  test('is backward stable at every order', () => {
    for (const n of ORDERS.slice(1)) check(randomVector(n * n, n), n, n);
  });

  test('is backward stable in every small shape', () => {
    for (const m of range(14)) for (const n of range(14)) check(randomVector((m + 1) * (n + 1), m), m + 1, n + 1);
  });

  test.each([
    [301, 202],
    [1025, 3],
    [2600, 101],
    [9000, 50],
    [200_003, 7],
  ])('is backward stable at %i × %i and its transpose, with errors that grow only with the shorter side', (m, n) => {
    // The check's own sums of m terms err by about √m.
    const bound = tolerated(n) + Math.sqrt(m);
    check(randomVector(m * n, 1), m, n, bound);
    check(randomVector(m * n, 2), n, m, bound);
  });

  test.each(Object.keys(RECTANGULAR))('is backward stable on the kind: %s', (kind) => {
    const squares = [1, 2, 3, 12, 33, 70, 131].map((n) => [n, n]);
    for (const [m, n] of [...squares, [50, 37], [37, 50], [100, 35], [9, 101], [2100, 6]]) {
      check(RECTANGULAR[kind](m, n), m, n);
    }
  });

  test.each(Object.keys(SPECTRA))('finds a spectrum that is %s, which AᵀA would lose', (name) => {
    const expected = spectrum(name, 70);
    for (const m of [70, 200]) {
      const { values } = svd(fromSingularValues(m, 70, expected), { columns: 70, backend });
      expect(distance(values, descending(expected))).toBeLessThan(70);
    }
  });

  test('counts the values above max(m, n)·ε times the largest', () => {
    const rankOf = (last) =>
      svd(
        matrix(10, 2, (i, j) => (i === j ? [1, last][i] : 0)),
        { columns: 2, backend },
      ).rank;
    expect([10, 11].map((count) => rankOf(count * Number.EPSILON))).toEqual([1, 2]);
    expect(svd(new Float64Array(9), { backend }).rank).toBe(0);
    for (const rank of [1, 17, 39]) {
      const A = times(randomVector(55 * rank, 1), randomVector(rank * 40, 2), 40);
      for (const vectors of [true, false]) expect(svd(A, { columns: 40, vectors, backend }).rank).toBe(rank);
    }
  });

  test.each([40, 45, 200])('scaling %i rows by a power of two changes no bit', (m) => {
    const A = randomVector(m * 40, 1);
    const plain = svd(A, { columns: 40, backend });
    for (const scale of [2 ** -980, 2 ** 1019]) {
      expect(svd(multiple(A, scale), { columns: 40, backend })).toEqual({
        ...plain,
        values: multiple(plain.values, scale),
      });
    }
  });

  test('throws where a value overflows', () => {
    expect(() => svd(new Float64Array(400).fill(1e308), { backend })).toThrow('a singular value overflows');
  });
});

test.each([
  [40, 40],
  [90, 35],
  [35, 90],
])('the backends agree on %i × %i, and each row of Vt has its largest entry positive', (m, n) => {
  const A = randomVector(m * n, 3);
  const expected = svd(A, { columns: n, backend: 'ts' });
  for (const row of toRows(expected.Vt, n)) expect(Math.max(...row)).toBe(largest(row));
  for (const backend of backends()) {
    const { U, Vt } = svd(A, { columns: n, backend });
    expectClose(U, expected.U, 1e-11);
    expectClose(Vt, expected.Vt, 1e-11);
  }
});

test('the left vector of a zero value has its largest entry positive too', () => {
  for (const seed of range(20)) {
    const A = times(randomVector(12 * 11, seed), randomVector(11 * 12, seed + 50), 12);
    for (const backend of backends()) {
      const last = toRows(svd(A, { backend }).U).map((row) => row[11]);
      expect(Math.max(...last)).toBe(largest(last));
    }
  }
});

test('the vectors have the form of A', () => {
  const A = randomVector(12 * 15, 1);
  const flat = svd(A, { columns: 15 });
  expect(svd(toRows(A, 15))).toEqual({ ...flat, U: toRows(flat.U, 12), Vt: toRows(flat.Vt, 15) });
  expect(svd(Array.from(A), { columns: 15 })).toEqual(flat);
  expect(svd([[-3]], { vectors: false })).toEqual({ U: undefined, values: Float64Array.of(3), Vt: undefined, rank: 1 });
  expect(svd([[], []])).toEqual({ U: [[], []], values: new Float64Array(0), Vt: [], rank: 0 });
  expect(svd([]).rank).toBe(0);
});

test.each([
  [() => svd([1, 2, 3]), RangeError, 'A has length 3, which is not the square of an integer; pass the option columns'],
  [() => svd([1, 2, 3], { columns: 2 }), RangeError, 'A has length 3, which is not a multiple of its 2 columns'],
  [() => svd([[1, 2]], { columns: 1 }), RangeError, 'columns is 1, but the rows of A have length 2'],
  [() => svd([[1, 2, 3], [4]]), RangeError, 'A must be 2 × 3, but its row A[1] has length 1'],
  [() => svd([1, 2, 3, Infinity, 5, 6], { columns: 3 }), RangeError, 'A[1][0] must be a finite number, got Infinity'],
  [() => svd([[1, NaN]]), RangeError, 'A[0][1] must be a finite number, got NaN'],
  [() => svd([1], { vector: false }), TypeError, "did you mean 'vectors'?"],
  [() => svd(new Array(1e9), { columns: 10 }), RangeError, 'A is 100000000 × 10, and the limit is 12000² entries'],
  [() => svd(new Array(10001 ** 2)), RangeError, 'for singular vectors the limit of its shorter side is 10000'],
])('bad input %# to svd names its cause', expectError);
