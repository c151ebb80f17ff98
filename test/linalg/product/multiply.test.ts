import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { randomVector, toRows } from '../../../examples/problems/matrices.js';
import { backends, multiply } from '../../../src/index.js';
import { between, expectClose, expectError, range } from '../../support/checks.js';
import { times, transposed, wholeNumbers } from '../measures.js';

const M = toRows(Float64Array.of(1, 2, 3, 4, 5, 6), 3);

describe.each(backends())('multiply on %s', (backend) => {
  function check(m, depth, n, transposeA, transposeB) {
    // Sums of these are exact, so every order of summing gives the same bits.
    const [A, B] = [wholeNumbers(m * depth, m, 50), wholeNumbers(depth * n, n + 100, 50)];
    const given = [transposeA ? transposed(A, depth) : A, transposeB ? transposed(B, n) : B];
    const before = given.map((factor) => factor.slice());
    expectClose(multiply(...given, { transposeA, transposeB, columns: n, backend }), times(A, B, n), 0);
    for (const [k, factor] of given.entries()) expectClose(factor, before[k], 0);
  }

  test('multiplies every small shape, either way round', () => {
    const side = between(1, 23);
    fc.assert(fc.property(side, side, side, fc.boolean(), fc.boolean(), check), { numRuns: 600 });
  });

  test.each([
    [129, 131, 67],
    [2301, 7, 18],
    [9, 2303, 6],
    [5, 3, 2305],
    [1, 5000, 37],
    [37, 5000, 1],
    [1103, 2, 1105],
  ])('multiplies %i × %i by %i columns, across the edges of blocks', (m, depth, n) => {
    for (const k of range(4)) check(m, depth, n, k > 1, k % 2 === 1);
  });

  test.each([
    [1, 9],
    [7, 3],
    [50, 33],
    [19, 2400],
    [1109, 5],
  ])('the product of a %i × %i matrix and its transpose is exactly symmetric', (m, depth) => {
    const A = randomVector(m * depth, 1);
    const At = transposed(A, depth);
    for (const product of [
      multiply(A, A, { transposeB: true, columns: m, backend }),
      multiply(At, At, { transposeA: true, columns: m, backend }),
      multiply(A, At, { columns: m, backend }),
    ]) {
      expectClose(product, transposed(product, m), 0);
      expectClose(product, times(A, At, m), 1e-15 * depth * Math.sqrt(depth));
    }
  });

  test('does not take the square of a matrix for its product with its transpose', () => {
    const A = wholeNumbers(30 * 30, 1, 50);
    const square = times(A, A, 30);
    expect(multiply(A, A, { backend })).toEqual(square);
    expect(multiply(A, A, { transposeA: true, transposeB: true, backend })).toEqual(transposed(square, 30));
  });

  test('names any entry that is not finite, even beside zeros', () => {
    for (const k of range(35)) {
      const bad = new Float64Array(35).fill(k % 2 ? NaN : -Infinity, k, k + 1);
      const [zeros, place] = [new Float64Array(42), `[${Math.floor(k / 7)}][${k % 7}] must be a finite number`];
      expect(() => multiply(bad, zeros, { columns: 6, backend })).toThrow(`A${place}`);
      expect(() => multiply(zeros, bad, { columns: 5, transposeB: true, backend })).toThrow(`B${place}`);
    }
    expect(multiply(M, M, { transposeB: true, backend }).flat()).toEqual([14, 32, 32, 77]);
  });

  test('throws where the product overflows', () => {
    const A = new Float64Array(400).fill(1e154);
    expect(() => multiply(A, A, { backend })).toThrow('the product overflows');
    expect(() => multiply(A, A.subarray(0, 20), { backend })).toThrow('the product overflows');
  });
});

test('the product has the form of B', () => {
  const [flat, Mt] = [M.flat(), toRows(Float64Array.of(1, 4, 2, 5, 3, 6), 2)];
  const expected = Float64Array.of(14, 32, 32, 77);
  expect(multiply(M, Mt)).toEqual(toRows(expected));
  expect(multiply(flat, Mt)).toEqual(toRows(expected));
  expect(multiply({ rows: 2, columns: 3, to2DArray: () => M }, Mt)).toEqual(toRows(expected));
  expect(multiply(M, Int8Array.from(Mt.flat()), { columns: 2 })).toEqual(expected);
  expect(multiply(M, [1, 0, 1])).toEqual(Float64Array.of(4, 10));
  expect(multiply(flat, [1, 0, 1])).toEqual(Float64Array.of(4, 10));
  expect(multiply(M, [1, 1], { transposeA: true })).toEqual(Float64Array.of(5, 7, 9));
  expect(multiply(M, [1, 0, 0, 0, 1, 0, 0, 0, 1])).toEqual(Float64Array.from(flat));
  expect(multiply([1, 2], [3, 4], { columns: 1 })).toEqual(Float64Array.of(11));
  expect(multiply([1, 2], [3, 4], { columns: 2 })).toEqual(Float64Array.of(3, 4, 6, 8));
});

test('a side may be empty', () => {
  expect(multiply([], [])).toEqual(new Float64Array(0));
  expect(multiply([], M)).toEqual([]);
  expect(multiply([[], []], [])).toEqual(new Float64Array(2));
  expect(multiply([[]], [[], []], { transposeB: true })).toEqual([[0, 0]]);
  expect(multiply(M, [[], [], []])).toEqual([[], []]);
});

test.each([
  [() => multiply(M, M), RangeError, 'A is 2 × 3 and B is 2 × 3, but the first must have as many columns'],
  [() => multiply(M, [[1], [2], [3]], { transposeA: true }), RangeError, 'the transpose of A is 3 × 2 and B is 3 × 1'],
  [() => multiply(M, [1, 2]), RangeError, 'B must have length 3, as A has 3 columns, got length 2'],
  [() => multiply(M, M.flat()), RangeError, 'if it is a matrix, pass columns: 2'],
  [() => multiply(M.flat(), M.flat()), RangeError, 'A and B have length 6, which is not square; pass the columns'],
  [() => multiply([1, 2, 3], [1, 2]), RangeError, 'A has length 3, which is not a multiple of the 2 rows of B'],
  [
    () => multiply(M, [1, 2, 3], { columns: 2 }),
    RangeError,
    'B has length 3, which is not a multiple of the 2 columns',
  ],
  [() => multiply([[1, 2]], M, { columns: 2 }), RangeError, 'columns is 2, but B has 3 columns'],
  [() => multiply([[1, 2], [3]], M), RangeError, 'its row A[1] has length 1'],
  [() => multiply(M, [1, NaN, 3]), RangeError, 'B[1] must be a finite number, got NaN'],
  [() => multiply([[NaN]], [[]]), RangeError, 'A[0][0] must be a finite number, got NaN'],
  [() => multiply(M, [1, '2', 3]), TypeError, "B[1] must be a number, got '2'"],
  [() => multiply(M, 2), TypeError, 'B must be an array or a typed array, got 2'],
  [() => multiply(M, M, { transposeB: 1 }), TypeError, 'transposeB must be true or false, got 1'],
  [() => multiply(M, M, { columns: 0 }), RangeError, 'columns must be a positive integer, got 0'],
  [() => multiply(new Array(1e5), new Array(1e5), { columns: 1e5 }), RangeError, 'the product is 100000 × 100000'],
  [() => multiply(new Array(1e9), [1, 2]), RangeError, 'the limit is 12000² entries'],
])('bad input %# to multiply names its cause', expectError);
