import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { definiteMatrix, largest, toRows } from '../../examples/problems/matrices.js';
import { backends, cholesky, inverse, ldlt, minimize, solveShifted, trustRegionStep } from '../../src/index.js';
import { expectClose, expectError, identity, range } from '../support/checks.js';
import { times, transposed } from './measures.js';

const I = [1, 0, 0, 1];

test.each([
  [() => ldlt([[1, 2], [3]]), RangeError, 'A[1] has length 1'],
  [
    () =>
      ldlt([
        [1, 2, 3],
        [4, 5, 6],
      ]),
    RangeError,
    'A must be square (2 × 2), but its row A[0] has length 3',
  ],
  [() => ldlt([[1, 2], null]), TypeError, 'A[1] must be an array or a typed array, got null'],
  [() => ldlt([1, 2, 3]), RangeError, 'its length 3 is not the square'],
  [
    () =>
      ldlt([
        [1, '2'],
        [2, 1],
      ]),
    TypeError,
    "A[0][1] must be a number, got '2'",
  ],
  [() => ldlt('1234'), TypeError, "A must be an array or a typed array, got '1234'"],
  [() => ldlt(I, { backnd: 'ts' }), TypeError, "did you mean 'backend'?"],
  [() => ldlt(I, { backend: 'gpu' }), RangeError, "got 'gpu'"],
  [() => ldlt(I, { triangle: 'left' }), RangeError, "triangle must be one of 'lower', 'upper'"],
  [() => ldlt(I, 'ts'), TypeError, 'options must be an object'],
  [() => ldlt(I).solve([1]), RangeError, 'b must have length 2, got length 1'],
  [() => ldlt(I).solve([1, Number.NaN]), RangeError, 'b[1] must be a finite number, got NaN'],
  [() => ldlt(Array(12001).fill([])), RangeError, 'A has 12001 rows, and the limit is 12000'],
  [() => inverse(new Uint8Array(12001 ** 2)), RangeError, 'the limit is 12000'],
  [() => solveShifted(I, [1, 1], { shift: Infinity }), RangeError, 'shift must be a finite number, got Infinity'],
  [() => solveShifted(I, [1, 1], { free: [0, 2] }), RangeError, 'free[1] must be an index from 0 to 1, got 2'],
  [() => solveShifted(I, [1, 1], { free: [0.5] }), RangeError, 'free[0] must be an index'],
  [() => solveShifted(I, [1, 1], { free: [1, 1] }), RangeError, 'free[1] repeats the index 1'],
  [() => solveShifted(I, [1, 1], { free: new Array(1e9) }), RangeError, 'free must have at most 2 indices'],
  [() => solveShifted(I, [1, 1], { scale: new Array(1e9) }), RangeError, 'scale must have length 2'],
  [() => solveShifted([-1], [Number.NaN]), RangeError, 'b[0] must be a finite number'],
  [() => ldlt(I).solve(new Array(1e9)), RangeError, 'b must have length 2'],
  [() => ldlt([new Array(1e9)]), RangeError, 'A[0] has length 1000000000'],
  [() => cholesky(I).update(new Array(1e9)), RangeError, 'v must have length 2'],
  [() => cholesky(I, { semidefinite: 1 }), TypeError, 'semidefinite must be true or false, got 1'],
  [() => trustRegionStep(I, [1, 1], -1), RangeError, 'radius must be a positive finite number, got -1'],
  [() => trustRegionStep(I, [1, 1], 1, { scale: [1, 0] }), RangeError, 'scale[1] must be positive, got 0'],
])('bad input %# names its cause', expectError);

describe.each(backends())('on %s', (backend) => {
  test.each([1, 2, 7, 8, 35])('any one non-finite or asymmetric entry is named, at order %i', (n) => {
    for (const k of range(n * n)) {
      const [i, j] = [Math.floor(k / n), k % n];
      const A = definiteMatrix(n);
      A[k] = k % 2 ? Number.NaN : -Infinity;
      expect(() => ldlt(A, { backend })).toThrow(`A[${i}][${j}] must be a finite number, got ${A[k]}`);
      expect(() => inverse(A, { backend })).toThrow(`A[${i}][${j}] must be a finite number`);
      if (i === j) continue;
      A[k] = A[j * n + i] + 1e-4;
      expect(() => solveShifted(A, Array(n).fill(1), { backend })).toThrow(`H[${i}][${j}] is ${A[k]}`);
    }
  });

  test('asymmetry by rounding is accepted, also beside a zero diagonal', () => {
    expect(ldlt([0, 0.1 + 0.2, 0.3, 0], { backend }).inertia.negative).toBe(1);
    expect(ldlt([0, 1e-17, 1, 0, 0, 1, 1, 1, 1], { backend }).inertia.zero).toBe(1);
  });

  test('halves that differ by float32 rounding count as their mean', () => {
    const A = definiteMatrix(9).map((entry, k) => (k % 9 > k / 9 ? Math.fround(entry) : entry));
    const mean = A.map((entry, k) => (entry + A[(k % 9) * 9 + Math.floor(k / 9)]) / 2);
    const b = A.slice(0, 9);
    for (const call of [
      (M) => ldlt(M, { backend }).solve(b),
      (M) => cholesky(M, { backend }).L,
      (M) => solveShifted(M, b, { backend }),
      (M) => trustRegionStep(M, b, 0.1, { backend }).step,
    ]) {
      expectClose(call(A), call(mean), 1e-14);
    }
  });

  test('the covariance of a Kalman filter is accepted at every step', () => {
    // Position, speed and acceleration from a vague prior, so that the update P − K·H·P cancels many digits.
    const F = Float64Array.of(1, 0.1, 0.005, 0, 1, 0.1, 0, 0, 1);
    let P = identity(3).map((entry) => 1e7 * entry);
    let asymmetry = 0;
    for (const _ of range(100)) {
      const ahead = times(times(F, P, 3), transposed(F, 3), 3).map((entry, k) => entry + (k % 4 === 0 ? 1e-4 : 0));
      P = ahead.map((entry, k) => entry - (ahead[k - (k % 3)] / (ahead[0] + 0.01)) * ahead[k % 3]);
      asymmetry = Math.max(asymmetry, Math.abs(P[5] - P[7]) / largest(P));
      expect(cholesky(P, { backend }).rank).toBe(3);
    }
    expect(asymmetry).toBeGreaterThan(1e-12);
  });

  test('triangle reads one half only, and leaves the input alone', () => {
    const A = Float64Array.of(4, Number.NaN, 2, 3);
    expect([...ldlt(A, { triangle: 'lower', backend }).solve([2, 1])]).toEqual([0.5, 0]);
    expect([...ldlt([4, 2, 99, 3], { triangle: 'upper', backend }).solve([2, 1])]).toEqual([0.5, 0]);
    expect(A[1]).toBeNaN();
  });

  test('every form of a matrix gives the same result', () => {
    const flat = [4, 2, 1, 2, 5, 3, 1, 3, 6];
    const rows = toRows(Float64Array.from(flat));
    const expected = ldlt(flat, { backend }).inverse();
    for (const form of [
      rows,
      Object.freeze(rows.map((row) => Object.freeze([...row]))),
      rows.map((row) => Float32Array.from(row)),
      Int16Array.from(flat),
      BigInt64Array.from(flat, BigInt),
      Float64Array.from([0, ...flat, 0]).subarray(1, 10),
      runInNewContext(`Float64Array.of(${flat})`),
    ]) {
      expect(ldlt(form, { backend }).inverse()).toEqual(expected);
    }
  });
});

describe('matrices of other libraries', () => {
  const rows = toRows(Float64Array.of(4, 2, 2, 3));
  const ml = { rows: 2, columns: 2, to2DArray: () => rows };
  const mathjs = { size: () => [2, 2], toArray: () => rows };

  test.each([ml, mathjs])('count as rows', (matrix) => {
    expect(inverse(matrix)).toEqual(inverse(rows));
    expect(ldlt(matrix).D).toEqual(ldlt(rows).D);
    const f = ([a, b]) => 2 * a * a + 2 * a * b + 1.5 * b * b;
    const gradient = ([a, b]) => [4 * a + 2 * b, 2 * a + 3 * b];
    expect(minimize(f, [1, 1], { gradient, hessian: () => matrix }).converged).toBe(true);
  });

  test('are measured before they are converted', () => {
    const sparse = { size: () => [1e6, 1e6], toArray: () => expect.unreachable() };
    expect(() => ldlt(sparse)).toThrow('A is 1000000 × 1000000, and the limit is 12000² entries');
  });

  test.each([
    ['A has 13000 rows, and the limit is 12000', [13000, 11000], ldlt],
    ['A must be square, but it is 11000 × 13000', [11000, 13000], cholesky],
    ['H must be square, but it is 9000 × 8000', [9000, 8000], (H) => solveShifted(H, [1])],
    ['B must have 2 rows, got 13000', [13000, 11000], (B) => ldlt(rows).solve(B)],
  ])('are not converted if %s', (message, shape, call) => {
    expect(() => call({ size: () => shape, toArray: () => expect.unreachable() })).toThrow(message);
  });

  test('that are not known get advice', () => {
    expect(() => ldlt({ data: I, shape: [2, 2] })).toThrow('convert it to an array of rows');
  });
});
