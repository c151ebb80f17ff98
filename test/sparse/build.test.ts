import { describe, expect, test } from 'vitest';
import { randomVector } from '../../examples/problems/matrices.js';
import { inverse, multiply, sparse, transpose } from '../../src/index.js';
import { distance, randomEntries, toDense } from './support.js';

describe('sparse', () => {
  const expected = {
    rows: 2,
    columns: 3,
    columnStarts: Int32Array.of(0, 2, 2, 3),
    row: Int32Array.of(0, 1, 0),
    value: Float64Array.of(1, 0, 5),
  };

  test.each([
    [
      [
        [0, 2, 2],
        [1, 0, 0],
        [0, 0, 1],
        [0, 2, 3],
      ],
    ],
    [{ row: [0, 1, 0], column: Uint8Array.of(2, 0, 0), value: Float32Array.of(5, 0, 1) }],
    [{ rowStarts: [0, 2, 3], column: [2, 0, 0], value: [5, 1, 0] }],
    [{ columnStarts: BigInt64Array.of(0n, 2n, 2n, 3n), row: [1, 0, 0], value: [0, 1, 5] }],
  ])('sorts, sums repeats and keeps a stated 0, from form %#', (entries) => {
    expect(sparse(2, 3, entries)).toEqual(expected);
  });

  test('takes a dense matrix, a clone of its own, and one of mathjs without making it dense', () => {
    expect(
      toDense(
        sparse([
          [1, 0, 5],
          [0, 0, 0],
        ]),
      ),
    ).toEqual(toDense(expected));
    expect(sparse([1, 0, 5, 0, 0, 0], { columns: 3 }).value).toEqual(Float64Array.of(1, 5));
    expect(sparse(2, 3, structuredClone(sparse(2, 3, expected)))).toEqual(expected);
    const other = {
      storage: () => 'sparse',
      toJSON: () => ({ size: [2, 3], ptr: [0, 2, 2, 3], index: [1, 0, 0], values: [0, 1, 5] }),
    };
    expect(sparse(other)).toEqual(expected);
  });

  test('copies what it is given, as withValues does', () => {
    const [value, others] = [Float64Array.of(1, 0, 5), Float64Array.of(7, 8, 9)];
    const A = sparse(2, 3, { ...expected, value });
    const B = A.withValues(others);
    value.fill(NaN);
    others.fill(NaN);
    expect([A, B]).toEqual([expected, { ...expected, value: Float64Array.of(7, 8, 9) }]);
    expect(() => A.withValues([1])).toThrow('value must have length 3');
  });

  test.each([
    [
      [
        [0, 0, 1],
        [2, 0, 1],
      ],
      'the row of entries[1] must be an index from 0 to 1, got 2',
    ],
    [[[0, 0.5, 1]], 'the column of entries[0] must be an index from 0 to 2, got 0.5'],
    [[[0, 0, NaN]], 'the value of entries[0] must be a finite number, got NaN'],
    [[[0, 0]], 'entries[0] must be [row, column, value]'],
    [
      [
        [0, 0, 1e308],
        [0, 0, 1e308],
      ],
      'the sum at row 0, column 0 overflows',
    ],
    [{ row: [0], column: [0, 1], value: [1, 2] }, 'entries.row must have length 2, got length 1'],
    [{ row: [0], column: [-1], value: [1] }, 'entries.column[0] must be an index from 0 to 2, got -1'],
    [
      { columnStarts: [0, 2, 1, 2], row: [0, 1], value: [1, 2] },
      'entries.columnStarts[2] must be at least the 2 before it, got 1',
    ],
    [{ rowStarts: [1, 1, 2], column: [0, 1], value: [1, 2] }, 'entries.rowStarts[0] must be 0'],
    [{ rowStarts: [0, 1, 1], column: [0, 1], value: [1, 2] }, 'entries.rowStarts[2] must be 2, the number of values'],
    [{ rows: [0], columns: [0], values: [1] }, 'entries must be a list of [row, column, value], or have the vectors'],
  ])('names the entry that is wrong, in case %#', (entries, message) => {
    expect(() => sparse(2, 3, entries)).toThrow(message);
  });

  test('refuses a size past the limit', () => {
    expect(() => sparse(1e9, 1, [])).toThrow('rows is 1000000000, and the limit is 20000000');
  });

  test('is made dense by a call without a sparse way, if it fits', () => {
    expect(
      inverse(
        sparse([
          [2, 0],
          [0, 4],
        ]),
      ),
    ).toEqual([
      [0.5, 0],
      [0, 0.25],
    ]);
    expect(() => inverse(sparse(1e5, 1e5, []))).toThrow('the limit is 12000² entries');
  });
});

describe.each([
  [false, false],
  [true, false],
  [false, true],
  [true, true],
])('a product with transposes %s and %s', (transposeA, transposeB) => {
  const stored = (rows, columns, seed, isTransposed) => {
    const A = sparse(rows, columns, randomEntries(rows, columns, 2, seed));
    return isTransposed ? transpose(A) : A;
  };
  const [A, B, add] = [stored(7, 5, 1, transposeA), stored(5, 4, 2, transposeB), stored(7, 4, 3, false)];
  const options = { transposeA, transposeB, times: -2, add };
  const expected = multiply(toDense(A), toDense(B), { ...options, add: toDense(add) }).flat();

  test.each([
    ['two sparse factors is sparse', () => toDense(multiply(A, B, options)).flat()],
    ['rows on the right is rows', () => multiply(A, toDense(B), options).flat()],
    ['rows on the left is rows', () => multiply(toDense(A), B, options).flat()],
    [
      'a flat right factor is flat',
      () => multiply(A, toDense(B).flat(), { ...options, columns: 4, out: new Float64Array(28) }),
    ],
    ['a flat left factor is flat', () => multiply(toDense(A).flat(), B, options)],
  ])('of %s', (_, run) => {
    expect(distance(run(), expected)).toBeLessThan(1e-15);
  });
});

test('AᵀA is exactly symmetric, with its rows in order', () => {
  const A = sparse(40, 30, randomEntries(40, 30, 4, 1));
  const gram = multiply(A, A, { transposeA: true, times: 0.3 });
  expect(transpose(gram)).toEqual(gram);
});

test('a product names what is wrong with its factors', () => {
  const A = sparse(3, 2, [[0, 0, 1]]);
  expect(() => multiply(A, randomVector(3, 1))).toThrow('B must have length 2, got length 3');
  expect(() => multiply(A, [1, NaN])).toThrow('B[1] must be a finite number');
  expect(() => multiply(A, A)).toThrow('the factors are 3 × 2 and 3 × 2');
});
