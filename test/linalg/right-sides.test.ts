import { describe, expect, test } from 'vitest';
import { definiteMatrix, indefiniteMatrix, randomVector, toRows } from '../../examples/problems/matrices.js';
import { backends, cholesky, ldlt, solve, solveShifted } from '../../src/index.js';
import { expectClose, ORDERS, range, scaled } from '../support/checks.js';
import { powersOfTen, residualOf, transposed } from './measures.js';

/** Every call that takes right-hand sides of n rows. */
function calls(n, backend) {
  const A = definiteMatrix(n);
  const [definite, indefinite] = [cholesky(A, { backend }), ldlt(indefiniteMatrix(n), { backend })];
  const free = range(n).filter((i) => i % 3 !== 1);
  return [
    ...['solve', 'solveL', 'solveLt', 'multiplyL'].map((name) => definite[name].bind(definite)),
    indefinite.solve.bind(indefinite),
    (B, options) => solve(randomVector(n * n, 1), B, { ...options, backend }),
    (B, options) => solve(randomVector(n * 2, 1), B, { ...options, backend }),
    (B, options) => solveShifted(A, B, { ...options, shift: 1, backend }),
    (B, options) => solveShifted(A, B, { ...options, free, backend }),
  ];
}

describe.each(backends())('many right-hand sides on %s', (backend) => {
  test('ldlt solves with them at every order, and across the blocks of columns', () => {
    for (const n of ORDERS) {
      const columns = [2, 3, 4, 5, 47, 48, 49, 101][n % 8];
      const [A, B] = [indefiniteMatrix(n), randomVector(n * columns, 2)];
      expect(residualOf(A, ldlt(A, { backend }).solve(B, { columns }), B, columns)).toBeLessThan(1e-14);
    }
  });

  test('a balanced matrix leaves a small residual in its own units', () => {
    const [A, units, B] = [indefiniteMatrix(23), powersOfTen(23, 1, 30), randomVector(23 * 6, 2)];
    const inUnits = (X) => X.map((entry, k) => entry * units[Math.floor(k / 6)]);
    const X = ldlt(scaled(A, units), { backend }).solve(inUnits(B), { columns: 6 });
    expect(residualOf(A, inUnits(X), B, 6)).toBeLessThan(1e-15);
  });

  test('every call treats each column as it would a vector, and answers in the form of B', () => {
    const B = randomVector(13 * 6, 2);
    const rows = toRows(B, 6);
    for (const call of calls(13, backend)) {
      const X = call(B, { columns: 6 });
      const singly = toRows(transposed(B, 6), 13).flatMap((b) => [...call(b)]);
      expectClose(transposed(X, 6), singly, 1e-12);
      expect(X.buffer.byteLength).toBe(X.byteLength);
      expect(call(rows)).toEqual(toRows(X, 6));
      expect(call({ rows: 13, columns: 6, to2DArray: () => rows })).toEqual(toRows(X, 6));
      expect(call(rows.map(() => []))).toEqual(toRows(X, 6).map(() => []));
    }
    expect(B).toEqual(randomVector(13 * 6, 2));
  });
});

test('factors too large for the common memory take few columns and many', () => {
  const n = 2901;
  const A = definiteMatrix(n);
  const factor = cholesky(A).update(new Float64Array(n));
  const few = randomVector(n * 2, 1);
  const many = new Float64Array(n * 200);
  for (const k of few.keys()) many[(k >> 1) * 200 + 198 + (k & 1)] = few[k];
  const X = factor.solve(many, { columns: 200 }).filter((_, k) => k % 200 >= 198);
  expect(residualOf(A, X, few, 2)).toBeLessThan(1e-14);
  expectClose(factor.solve(few, { columns: 2 }), X, 0);
});

test('a method can be mapped over vectors', () => {
  const factors = ldlt([2]);
  expect([[2], [4]].map(factors.solve, factors)).toEqual([Float64Array.of(1), Float64Array.of(2)]);
});

test.each([
  [[[1, 2], [3]], undefined, 'B must be 2 × 2, but its row B[1] has length 1'],
  [[[1], [2], [3]], undefined, /B must have 2 rows, got 3|not a multiple of/],
  [[1, 2, 3, NaN], { columns: 2 }, 'B[1][1] must be a finite number, got NaN'],
  [[1, 2], { columns: 0.5 }, 'columns must be a positive integer, got 0.5'],
  [[new Array(1e8), new Array(1e8)], undefined, 'B is 2 × 100000000, and the limit is 12000² entries'],
])('bad right-hand sides %# are named by every call', (B, options, message) => {
  for (const call of calls(2, 'auto')) expect(() => call(B, options)).toThrow(message);
});

test('a flat B without its columns gets advice that works', () => {
  expect(() => ldlt([2]).solve([2, 4, 6])).toThrow('pass columns: 3');
  expect([...ldlt([2]).solve([2, 4, 6], { columns: 3 })]).toEqual([1, 2, 3]);
});
