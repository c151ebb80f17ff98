import { describe, expect, test } from 'vitest';
import { indefiniteMatrix, matrixWithEigenvalues, toRows } from '../../../examples/problems/matrices.js';
import { backends, symmetricEigen } from '../../../src/index.js';
import { expectClose, expectError, ORDERS, range } from '../../support/checks.js';
import { matrix, multiple, transposed } from '../measures.js';
import { departure, distance, misfit, tolerated } from './errors.js';
import { SPECTRA, SYMMETRIC, spectrum } from './matrices.js';

const ascending = (values) => Float64Array.from(values).sort();

describe.each(backends())('symmetricEigen on %s', (backend) => {
  function check(A, n) {
    const before = A.slice();
    const { values, vectors } = symmetricEigen(A, { backend });
    expectClose(values, ascending(values), 0);
    expect(misfit(A, vectors, values, transposed(vectors, n))).toBeLessThan(tolerated(n));
    expect(departure(vectors, n)).toBeLessThan(tolerated(n));
    expect(distance(symmetricEigen(A, { backend, vectors: false }).values, values)).toBeLessThan(tolerated(n));
    expectClose(A, before, 0);
  }

  test('is backward stable at every order', () => {
    for (const n of [...ORDERS.slice(1), 515]) check(indefiniteMatrix(n, n), n);
  });

  test.each(Object.keys(SYMMETRIC))('is backward stable on the kind: %s', (kind) => {
    for (const n of [1, 2, 3, 5, 12, 33, 42, 70, 131]) check(SYMMETRIC[kind](n), n);
  });

  test('is backward stable on blocks that start anywhere in a tile', () => {
    const blockOf = (i) => [3, 41, 42, 115].filter((start) => i >= start).length;
    const A = indefiniteMatrix(150);
    check(
      matrix(150, 150, (i, j) => (blockOf(i) === blockOf(j) ? A[i * 150 + j] : 0)),
      150,
    );
  });

  test.each(Object.keys(SPECTRA))('finds a spectrum that is %s', (name) => {
    const expected = spectrum(name, 90);
    const { values } = symmetricEigen(matrixWithEigenvalues(expected), { backend });
    expect(distance(values, ascending(expected))).toBeLessThan(90);
  });

  test('finds the sines that second differences have for vectors, with the stated sign', () => {
    const n = 60;
    const { values, vectors } = symmetricEigen(SYMMETRIC['second differences'](n), { backend });
    const angle = (j) => (Math.PI * (j + 1)) / (n + 1);
    for (const j of range(n)) {
      const sines = range(n).map((i) => Math.sqrt(2 / (n + 1)) * Math.sin((i + 1) * angle(j)));
      // Every vector has its largest size twice, so the first decides.
      const leading = sines.find((entry) => Math.abs(entry) > Math.max(...sines.map(Math.abs)) - 1e-12);
      expect(values[j]).toBeCloseTo(2 - 2 * Math.cos(angle(j)), 13);
      expectClose(
        range(n).map((i) => vectors[i * n + j] * Math.sign(leading)),
        sines,
        1e-12,
      );
    }
  });

  test('scaling by a power of two changes no bit', () => {
    const A = indefiniteMatrix(45);
    const { values, vectors } = symmetricEigen(A, { backend });
    for (const scale of [2 ** -980, 2 ** 1019]) {
      expect(symmetricEigen(multiple(A, scale), { backend })).toEqual({ values: multiple(values, scale), vectors });
    }
  });

  test('gives a diagonal back exactly, and each block its own digits', () => {
    const diagonal = [3, -1e-200, 0, 1e100, 0.1];
    const D = matrix(5, 5, (i, j) => (i === j ? diagonal[i] : 0));
    expect(symmetricEigen(D, { backend }).values).toEqual(ascending(diagonal));
    const tiny = 2 ** -600;
    const { values } = symmetricEigen([2 * tiny, tiny, 0, tiny, 2 * tiny, 0, 0, 0, 1], { backend });
    expect(values).toEqual(Float64Array.of(tiny, 3 * tiny, 1));
    expect(symmetricEigen([2e-323, 1e-323, 1e-323, 2e-323], { backend }).values).toEqual(
      Float64Array.of(1e-323, 3e-323),
    );
  });

  test('throws where an eigenvalue overflows', () => {
    expect(() => symmetricEigen(new Float64Array(400).fill(1e308), { backend })).toThrow('an eigenvalue overflows');
  });
});

test('the backends agree, signs included', () => {
  const A = indefiniteMatrix(77);
  const expected = symmetricEigen(A, { backend: 'ts' }).vectors;
  for (const backend of backends()) expectClose(symmetricEigen(A, { backend }).vectors, expected, 1e-11);
});

test('the vectors have the form of A', () => {
  const A = indefiniteMatrix(14);
  const { values, vectors } = symmetricEigen(A);
  expect(symmetricEigen(toRows(A))).toEqual({ values, vectors: toRows(vectors) });
  expect(symmetricEigen(A, { vectors: false }).vectors).toBeUndefined();
  expect(symmetricEigen([])).toEqual({ values: new Float64Array(0), vectors: new Float64Array(0) });
  const lower = A.map((entry, k) => (k % 14 > k / 14 ? NaN : entry));
  expect(symmetricEigen(lower, { triangle: 'lower' })).toEqual({ values, vectors });
});

test('an unsymmetric matrix is pointed to `mass`, and not to `triangle`', () => {
  const call = () => symmetricEigen([2, -1, -0.5, 1]);
  expect(call).toThrow('A[1][0] is -0.5; there is no solver for unsymmetric eigenproblems');
  expect(call).toThrow('pass K with mass: M');
  expect(call).not.toThrow('triangle');
});

test.each([
  [() => symmetricEigen([1, 2, 3, 4]), RangeError, 'A must be symmetric, but A[0][1] is 2 and A[1][0] is 3'],
  [() => symmetricEigen([1, 0, NaN, 1]), RangeError, 'A[1][0] must be a finite number, got NaN'],
  [() => symmetricEigen([[1, 2]]), RangeError, 'A must be square'],
  [() => symmetricEigen([1], { vectors: 'no' }), TypeError, "vectors must be true or false, got 'no'"],
  [() => symmetricEigen(Array(12001).fill([])), RangeError, 'A has 12001 rows, and the limit is 12000'],
])('bad input %# to symmetricEigen names its cause', expectError);
