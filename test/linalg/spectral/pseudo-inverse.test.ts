import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { largest, randomVector, toRows } from '../../../examples/problems/matrices.js';
import { backends, inverse, pseudoInverse } from '../../../src/index.js';
import { between, expectClose, expectError } from '../../support/checks.js';
import { multiple, times, transposed } from '../measures.js';
import { fromSingularValues, ofRank } from './matrices.js';

const side = between(1, 45);

describe.each(backends())('pseudoInverse on %s', (backend) => {
  test("meets Penrose's four conditions, in any shape and rank", () => {
    fc.assert(
      fc.property(side, side, fc.nat(45), (m, n, rank) => {
        const A = ofRank(m, n, rank);
        const X = pseudoInverse(A, { columns: n, backend });
        const [AX, XA] = [times(A, X, m), times(X, A, n)];
        expectClose(times(AX, A, n), A, 1e-13);
        expectClose(times(XA, X, m), X, 1e-13);
        expectClose(AX, transposed(AX, m), 1e-13);
        expectClose(XA, transposed(XA, n), 1e-13);
      }),
    );
  });

  test('drops the values up to the tolerance', () => {
    const A = fromSingularValues(9, 3, [2, 1e-3, 1e-9]);
    const normOf = (tolerance) => Math.hypot(...pseudoInverse(A, { columns: 3, tolerance, backend }));
    expect(normOf(undefined) / 1e9).toBeCloseTo(1, 5);
    expect(normOf(4e-4) / 1e3).toBeCloseTo(1, 5);
    expect(normOf(6e-4)).toBeCloseTo(0.5, 12);
    expect(normOf(1)).toBe(0);
    expect(pseudoInverse([1, 0, 0, 0], { tolerance: 0, backend })).toEqual(Float64Array.of(1, 0, 0, 0));
  });

  test.each([1e-305, 1, 1e307])('is the inverse of a regular matrix of size %d', (scale) => {
    const A = randomVector(400, 1);
    const X = pseudoInverse(multiple(A, scale), { backend });
    const expected = inverse(A);
    expectClose(multiple(X, scale), expected, 1e-12 * largest(expected));
  });
});

test('it has the form of A', () => {
  const A = randomVector(6, 1);
  expect(pseudoInverse(toRows(A, 3))).toEqual(toRows(pseudoInverse(A, { columns: 3 }), 2));
  expect(pseudoInverse([[0, 0]])).toEqual([[0], [0]]);
  expect(pseudoInverse([])).toEqual(new Float64Array(0));
});

test.each([
  [() => pseudoInverse([1], { tolerance: -1 }), RangeError, 'tolerance must be a finite number of at least 0'],
  [() => pseudoInverse([1], { tolerance: '0' }), TypeError, "got '0'"],
  [() => pseudoInverse([[1, NaN]]), RangeError, 'A[0][1] must be a finite number, got NaN'],
  [() => pseudoInverse([1e-320]), RangeError, 'the pseudo-inverse overflows'],
])('bad input %# to pseudoInverse names its cause', expectError);
