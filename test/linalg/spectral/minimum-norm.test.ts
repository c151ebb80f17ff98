import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { randomVector, toRows } from '../../../examples/problems/matrices.js';
import { backends, pseudoInverse, solve } from '../../../src/index.js';
import { between, expectClose, expectError } from '../../support/checks.js';
import { times } from '../measures.js';
import { ofRank } from './matrices.js';

const side = between(1, 45);
const minimumNorm = true;

describe.each(backends())('solve with minimumNorm on %s', (backend) => {
  test('is the product with the pseudo-inverse, in any shape and rank', () => {
    fc.assert(
      fc.property(side, side, fc.nat(45), between(1, 6), (m, n, rank, columns) => {
        const [A, B] = [ofRank(m, n, rank), randomVector(m * columns, 1)];
        const expected = times(pseudoInverse(A, { columns: n, backend: 'ts' }), B, columns);
        expectClose(solve(A, B, { columns, minimumNorm, backend }), expected, 1e-13);
      }),
    );
  });

  test.each([1e-305, 1, 1e305, 1.7e308])('shares the solution between equal columns of size %d', (size) => {
    expectClose(solve(new Array(6).fill(size), [size, size], { minimumNorm, backend }), [1 / 3, 1 / 3, 1 / 3], 1e-15);
  });

  test('takes more columns than a square matrix may have', () => {
    const x = solve(new Float64Array(20_000).fill(1), [20_000], { minimumNorm, backend });
    expectClose(x, new Float64Array(20_000).fill(1), 1e-12);
  });
});

test('X has the form of B, and triangle is honoured', () => {
  const [A, B] = [randomVector(6, 1), randomVector(4, 2)];
  expect(solve(toRows(A, 3), toRows(B, 2), { minimumNorm })).toEqual(
    toRows(solve(A, B, { columns: 2, minimumNorm }), 2),
  );
  expectClose(solve([1, NaN, 1, 1], [2, 2], { triangle: 'lower', minimumNorm }), [1, 1], 1e-15);
  expect(solve([[0, 0]], [1], { minimumNorm })).toEqual(new Float64Array(2));
  expect(solve([], [], { minimumNorm })).toEqual(new Float64Array(0));
});

test.each([
  ['wide', [1, 2], [1]],
  ['symmetric and singular', [1, 2, 2, 4], [1, 2]],
  ['singular', [1, 2, 3, 6], [1, 2]],
  ['without a second row', [1, 2, 0, 0], [1, 2]],
  ['tall with dependent columns', [1, 2, 2, 4, 3, 6], [1, 2, 3]],
])('the error for a matrix that is %s advises it', (_, A, b) => {
  expect(() => solve(A, b)).toThrow('minimumNorm: true');
});

test.each([
  [() => solve([1], [1], { minimumNorm: 1 }), TypeError, 'minimumNorm must be true or false, got 1'],
  [() => solve([[1, NaN]], [1], { minimumNorm }), RangeError, 'A[0][1] must be a finite number, got NaN'],
  [() => solve([[1, 2]], [NaN], { minimumNorm }), RangeError, 'b[0] must be a finite number, got NaN'],
  [() => solve([[1e-300, 0]], [1e300], { minimumNorm }), RangeError, 'the result overflows'],
  [() => solve(new Array(1e5), new Array(1e5), { columns: 1e5, minimumNorm }), RangeError, 'X is 100000 × 100000'],
])('bad input %# with minimumNorm names its cause', expectError);
