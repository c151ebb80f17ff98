import { describe, expect, test } from 'vitest';
import { definiteMatrix, indefiniteMatrix, largest, toRows } from '../../../examples/problems/matrices.js';
import { backends, NotPositiveDefiniteError, sparse, symmetricEigen } from '../../../src/index.js';
import { expectClose, expectError, identity, range, scaled } from '../../support/checks.js';
import { gram, matrix, multiple, powersOfTen, times, transposed, wholeNumbers } from '../measures.js';
import { beam, CANTILEVER, FREE, lumped } from './beam.js';
import { distance, tolerated } from './errors.js';

/** The largest relative error of the frequencies from `first` on, beside those of the continuous beam. */
const frequencyError = (values, unit, roots, first = 0) =>
  largest(roots.map((root, i) => Math.sqrt(values[first + i] / unit) / root ** 2 - 1));

/** Checks VᵀMV = I, VᵀKV = diag(values), the order and the signs. */
function check(K, M, backend = 'auto') {
  const n = Math.sqrt(K.length);
  const before = [K.slice(), M.slice()];
  const { values, vectors: V } = symmetricEigen(K, { mass: M, backend });
  const project = (A) => times(transposed(V, n), times(A, V, n), n);
  const diagonal = matrix(n, n, (i, j) => (i === j ? values[i] : 0));
  expect(distance(project(M), identity(n))).toBeLessThan(4 * tolerated(n));
  expect(distance(project(K), diagonal)).toBeLessThan(4 * tolerated(n));
  expect(values).toEqual(values.toSorted());
  for (const column of toRows(transposed(V, n))) {
    const size = largest(column);
    expect(column.find((entry) => Math.abs(entry) >= (1 - 1e-8) * size)).toBeGreaterThan(0);
  }
  expect(distance(symmetricEigen(K, { mass: M, backend, vectors: false }).values, values)).toBeLessThan(tolerated(n));
  expect([K, M]).toEqual(before);
  return values;
}

describe.each(backends())('symmetricEigen with a mass on %s', (backend) => {
  test('solves an indefinite K with a full and with a lumped mass', () => {
    for (const n of [1, 2, 3, 4, 5, 11, 33, 70]) {
      const masses = powersOfTen(n, n, 3);
      const diagonal = matrix(n, n, (i, j) => (i === j ? masses[i] : 0));
      for (const M of [definiteMatrix(n, n), diagonal]) check(indefiniteMatrix(n, n), M, backend);
    }
  });

  test('keeps the modes of a singular K orthogonal', () => {
    for (const seed of range(40)) {
      const [n, rank] = [3 + seed, 1 + (seed % 3)];
      const factor = wholeNumbers(n * rank, seed, 2).map((entry, at) => (at % 5 === 0 ? 0 : entry));
      const values = check(gram(factor, rank), seed % 2 ? definiteMatrix(n, seed) : identity(n), backend);
      expect(largest(values.subarray(0, n - rank))).toBeLessThanOrEqual(1e-20 * values[n - 1]);
    }
    check(new Float64Array(36), definiteMatrix(6), backend);
  });

  test('gives a beam sound modes, from the lowest to the highest', () => {
    const { K, M, unit } = beam(70, { length: 2.3, EI: 1.75e6, density: 78.5 });
    const values = check(K, M, backend);
    expect(frequencyError(values, unit, CANTILEVER)).toBeLessThan(2e-7);
  });

  test('gives every mode of a chain of springs ten digits', () => {
    const n = 100;
    const band = (middle, beside) => matrix(n, n, (i, j) => [middle, beside][Math.abs(i - j)] ?? 0);
    const values = check(band(2, -1), band(4, 1), backend);
    const exact = (t) => (4 * Math.sin(t / 2) ** 2) / (4 + 2 * Math.cos(t));
    expect(largest(values.map((value, k) => value / exact((Math.PI * (k + 1)) / (n + 1)) - 1))).toBeLessThan(1e-10);
  });
});

test('a cantilever of 1,000 degrees of freedom has its first frequencies to nine digits', () => {
  const { K, M, n, unit } = beam(500, { length: 2.3, EI: 1.75e6, density: 78.5 });
  expect(n).toBe(1000);
  for (const vectors of [true, false]) {
    expect(frequencyError(symmetricEigen(K, { mass: M, vectors }).values, unit, CANTILEVER)).toBeLessThan(1e-9);
  }
});

test('a free beam has two rigid modes, and then its own', () => {
  const { K, M, unit } = beam(200, { clamped: false, length: 3, EI: 7 });
  const { values } = symmetricEigen(K, { mass: M });
  expect(largest(values.subarray(0, 2))).toBeLessThan(1e-10 * values[2]);
  expect(frequencyError(values, unit, FREE, 2)).toBeLessThan(1e-8);
});

test('low modes keep their digits amid negative values', () => {
  const { K, M, unit } = beam(200);
  const { values } = symmetricEigen(multiple(K, -1), { mass: M });
  expect(frequencyError(multiple(values, -1).reverse(), unit, CANTILEVER)).toBeLessThan(1e-8);
});

test('a very stiff support acts as a clamp, at either end', () => {
  const { K, M, n, unit } = beam(150, { clamped: false });
  for (const first of [0, n - 2]) {
    const held = K.slice();
    for (const i of [first, first + 1]) held[i * n + i] += 1e30;
    expect(frequencyError(symmetricEigen(held, { mass: M }).values, unit, CANTILEVER)).toBeLessThan(1e-8);
  }
});

test('a token rotary inertia does not disturb the low modes', () => {
  const [small, tiny] = [1e-12, 1e-25].map((rotary) => {
    const { K, M } = beam(100, { element: lumped(rotary) });
    return symmetricEigen(K, { mass: M }).values.subarray(0, 3);
  });
  expect(frequencyError(tiny, 1, CANTILEVER)).toBeLessThan(3e-4);
  expect(largest(tiny.map((value, k) => value / small[k] - 1))).toBeLessThan(1e-8);
});

test('the units of the degrees of freedom, and of the whole, do not matter', () => {
  const { K, M, n } = beam(20);
  const { values } = symmetricEigen(K, { mass: M });
  const units = powersOfTen(n, 1, 40);
  const other = check(scaled(K, units), scaled(M, units));
  expect(largest(other.map((value, k) => value / values[k] - 1))).toBeLessThan(1e-8);
  const extreme = symmetricEigen(multiple(K, 2 ** 40), { mass: multiple(M, 2 ** -900) }).values;
  expect(extreme).toEqual(multiple(values, 2 ** 940));
});

test('a mass takes every form, and `triangle` holds for it too', () => {
  const [K, M] = [indefiniteMatrix(14), definiteMatrix(14)];
  const { values, vectors } = symmetricEigen(K, { mass: M });
  expect(symmetricEigen(toRows(K), { mass: M })).toEqual({ values, vectors: toRows(vectors) });
  for (const mass of [toRows(M), sparse(M)]) expect(symmetricEigen(K, { mass })).toEqual({ values, vectors });
  const lower = (A) => A.map((entry, k) => (k % 14 > k / 14 ? NaN : entry));
  expect(symmetricEigen(lower(K), { mass: lower(M), triangle: 'lower' })).toEqual({ values, vectors });
  expect(symmetricEigen(K, { mass: M, vectors: false }).vectors).toBeUndefined();
  expect(symmetricEigen([], { mass: [] }).values).toHaveLength(0);
  expectClose(symmetricEigen(K, { mass: identity(14) }).vectors, symmetricEigen(K).vectors, 1e-12);
});

const withMass = (mass) => () => symmetricEigen([2, 1, 1, 2], { mass });

test.each([
  [withMass([1, 0, 0, 0]), NotPositiveDefiniteError, 'mass is not positive definite: the pivot of row 1'],
  [withMass([1, 2, 2, 1]), NotPositiveDefiniteError, 'mass is not positive definite'],
  [withMass([1, 1, 1, 1 + 2 ** -52]), NotPositiveDefiniteError, 'mass is singular to working precision, at row 1'],
  [withMass([2, 1, 0, 2]), RangeError, 'mass must be symmetric, but mass[0][1] is 1 and mass[1][0] is 0'],
  [withMass([1, 0, 0, NaN]), RangeError, 'mass[1][1] must be a finite number, got NaN'],
  [withMass([[1]]), RangeError, 'mass must be 2 × 2, as A is, but it is 1 × 1'],
  [withMass([1, 2]), RangeError, 'got length 2; put lumped masses on the diagonal of a matrix'],
  [withMass(3), TypeError, 'mass must be an array or a typed array, got 3'],
  [() => symmetricEigen([1e300], { mass: [1e-300] }), RangeError, 'an eigenvalue overflows'],
  [() => symmetricEigen([1], { b: [1] }), TypeError, "'mass' is the M in"],
])('bad mass %# names its cause', expectError);
