import { describe, expect, test } from 'vitest';
import { randomSource, randomVector } from '../../examples/problems/matrices.js';
import { band, grid, laplacian, poseGraph, surfaceMesh } from '../../examples/problems/sparse.js';
import {
  backends,
  cholesky,
  inverse,
  ldlt,
  multiply,
  NotPositiveDefiniteError,
  SingularMatrixError,
  solve,
  solveShifted,
  sparse,
} from '../../src/index.js';
import { orderByMinimumDegree, orderingWork } from '../../src/kernels/sparse/portable/minimum-degree.js';
import { backwardError, distance, entriesOf, randomEntries, randomSymmetric, toDense } from './support.js';

function expectAsDense(A, backend, tolerance) {
  const [factors, dense] = [ldlt(A, { backend }), ldlt(toDense(A))];
  const b = randomVector(A.rows, 1);
  expect(factors.inertia).toEqual(dense.inertia);
  expect(factors.sign).toBe(dense.sign);
  if (dense.sign === 0) return expect(() => factors.solve(b)).toThrow(SingularMatrixError);
  expect(factors.logAbsDet).toBeCloseTo(dense.logAbsDet, 7);
  expect(distance(factors.solve(b), dense.solve(b))).toBeLessThan(tolerance);
  const whole = dense.inverse();
  const diagonal = b.map((_, i) => whole[i * A.rows + i]);
  expect(distance([1, ...factors.inverseDiagonal()], [1, ...diagonal])).toBeLessThan(tolerance);
}

/** A stiffness matrix with a multiplier for each row of C, which is a list of [unknown, coefficient]. */
function withMultipliers(K, C) {
  const border = C.flatMap((terms, k) =>
    terms.flatMap(([i, value]) => [
      [K.rows + k, i, value],
      [i, K.rows + k, value],
    ]),
  );
  return sparse(K.rows + C.length, K.rows + C.length, [...entriesOf(K), ...border]);
}

describe.each(backends())('on %s', (backend) => {
  test('definite matrices of every small size agree with the dense factors', () => {
    for (let n = 0; n <= 70; n++)
      for (const perRow of [0.5, 3, 12]) expectAsDense(randomSymmetric(n, perRow, n + 1), backend, 1e-12);
  });

  test('indefinite ones do too, with or without a diagonal', () => {
    const diagonals = [
      (i, sum) => (i % 3 ? sum + 1 : -sum - 1),
      (i, sum) => (i % 4 ? sum + 1 : undefined),
      () => undefined,
    ];
    for (let n = 1; n <= 40; n++)
      for (const diagonal of diagonals) expectAsDense(randomSymmetric(n, 5, n, diagonal), backend, 1e-8);
  });

  test.each([
    ['a band', band(300, 9)],
    ['a 3-D grid', grid(8, 3)],
    ['a surface mesh', surfaceMesh(20)],
    ['a pose graph', poseGraph(150)],
    [
      'a dense row and loose parts',
      laplacian(500, 1, (join) => Array.from({ length: 400 }, (_, i) => join(7, i + 50, 1))),
    ],
  ])('%s agrees with the dense factors', (_, A) => expectAsDense(A, backend, 1e-11));

  test('factors outlive other calls and a refactorization', () => {
    const [A, b] = [grid(20, 2), randomVector(400, 1)];
    const first = cholesky(A, { backend });
    const x = first.solve(b);
    const second = first.refactor(A.withValues(A.value.map((entry) => 4 * entry)));
    inverse(randomVector(100 * 100, 1), { backend });
    expect(first.solve(b)).toEqual(x);
    expect(second.solve(b)).toEqual(x.map((entry) => entry / 4));
    expect(second.logDet).toBeCloseTo(first.logDet + 400 * Math.log(4), 9);
    expect(first.refactor(grid(20, 2)).solve(b)).toEqual(x);
    expect(() => first.refactor(band(400, 1))).toThrow('must have the pattern that was factored');
  });

  test('a shifted solve is the dense one, on any free set', () => {
    const H = randomSymmetric(50, 4, 1, (i) => (i % 2 ? -1 : undefined));
    const [B, scale] = [randomVector(150, 2), randomVector(50, 3).map((entry) => 2 + entry)];
    for (const free of [undefined, [], [40, 3, 17, 18, 19]]) {
      const options = { shift: 9, scale, free, columns: 3, backend };
      expect(distance(solveShifted(H, B, options), solveShifted(toDense(H), B, options))).toBeLessThan(1e-14);
    }
    expect(solveShifted(H, B, { shift: 0.5, columns: 3, backend })).toBeNull();
  });

  test.each([1, 1e6, 1e12])('a floating mesh is singular, with a part %d times as stiff', (contrast) => {
    const random = randomSource(1);
    const edges = entriesOf(grid(60, 2)).filter(([i, j]) => i > j);
    const A = laplacian(3600, 0, (join) =>
      edges.map(([i, j]) => join(i, j, (2 + random()) * (i < 200 ? contrast : 1))),
    );
    const b = randomVector(3600, 1);
    expect(() => cholesky(A, { backend })).toThrow(NotPositiveDefiniteError);
    expect(() => solve(A, b, { backend })).toThrow(SingularMatrixError);
    expect(solveShifted(A, b, { backend })).toBeNull();
  });

  test.each([1, 2e11, 1e-9])('multipliers hold a large floating mesh of stiffness %d', (stiffness) => {
    const K = grid(60, 2, 0);
    const C = [
      [[0, 1]],
      ...Array.from({ length: 50 }, (_, k) => [
        [70 * k + 3, 1],
        [70 * k + 40, -1],
      ]),
    ];
    const A = withMultipliers(K.withValues(K.value.map((entry) => stiffness * entry)), C);
    const factors = ldlt(A, { backend });
    // Forces, and then displacements of the size that those cause.
    const b = randomVector(A.rows, 1).map((entry, i) => (i < K.rows ? entry : entry / stiffness));
    expect(factors.inertia).toEqual({ positive: 3600, negative: 51, zero: 0 });
    expect(backwardError(A, factors.solve(b), b)).toBeLessThan(1e-12);
    expect(() => ldlt(withMultipliers(K, [...C, C[3]]), { backend })).toThrow(SingularMatrixError);
  });
});

test('every backend finds the same ordering, whose fill is that of minimum degree', () => {
  const counts = backends().map((backend) => cholesky(grid(100, 2), { backend }).nonzeros);
  expect(new Set(counts).size).toBe(1);
  // The band of the natural order has a million.
  expect(counts[0]).toBeLessThan(220_000);
});

test('rows that are long, but short of 10·√n, are ordered last', () => {
  const [n, hubs] = [20_000, 20];
  const { columnStarts, row } = laplacian(n, 1, (join) =>
    Array.from({ length: n - hubs }, (_, i) => join(i % hubs, i + hubs, 1)),
  );
  const order = new Int32Array(n);
  orderByMinimumDegree(n, columnStarts, row, order, new Int32Array(orderingWork(n, row.length)));
  expect(Math.max(...order.subarray(n - hubs))).toBe(hubs - 1);
});

test('the units of the unknowns do not matter', () => {
  const unit = (i) => 10 ** ((7 * i) % 25) / 1e12;
  const [A, b] = [grid(12, 2), randomVector(144, 1)];
  const scaled = sparse(
    144,
    144,
    entriesOf(A).map(([i, j, value]) => [i, j, value * (unit(i) * unit(j))]),
  );
  expect(
    distance(
      solve(
        scaled,
        b.map((entry, i) => entry * unit(i)),
      ).map((entry, i) => entry * unit(i)),
      solve(A, b),
    ),
  ).toBeLessThan(1e-12);
});

test('one triangle, or halves that differ by rounding, stand for the whole', () => {
  const [A, b] = [grid(5, 2), randomVector(25, 1)];
  const lower = sparse(25, 25, [...entriesOf(A).filter(([i, j]) => i >= j), [0, 9, 99]]);
  const upper = sparse(
    25,
    25,
    entriesOf(A).filter(([i, j]) => i <= j),
  );
  expect(solve(lower, b, { triangle: 'lower' })).toEqual(solve(A, b));
  expect(cholesky(upper, { triangle: 'upper' }).solve(b)).toEqual(solve(A, b));
  expect(distance(solve(sparse(25, 25, [...entriesOf(A), [0, 24, 1e-17]]), b), solve(A, b))).toBeLessThan(1e-13);
  expect(() => ldlt(upper)).toThrow('A must be symmetric, but A[1][0] is 0 and A[0][1] is -1');
});

test('a matrix that is not symmetric goes the dense way, unless it is large', () => {
  const general = (rows, columns) =>
    sparse(rows, columns, [
      ...randomEntries(rows, columns, 3, 1),
      ...Array.from({ length: columns }, (_, i) => [i, i, 5]),
    ]);
  for (const A of [general(30, 30), general(30, 10)])
    expect(solve(A, randomVector(30, 1))).toEqual(solve(toDense(A), randomVector(30, 1)));
  expect(() => solve(general(4000, 4000), randomVector(4000, 1))).toThrow('must be square and symmetric, but A[');
  expect(() => solve(general(5000, 4000), randomVector(5000, 1))).toThrow('but it is 5000 × 4000');
});

test('a factor that cannot fit is refused with its size', () => {
  expect(() => cholesky(randomSymmetric(100_000, 8, 1))).toThrow(
    /the factor of A has \d{9,} entries, which would need [\d.]+ GiB, and the limit is 3.5 GiB/,
  );
});

test('a smoother with a million points and a stiff penalty is regular', () => {
  const n = 1_000_000;
  const row = new Int32Array(3 * (n - 2)).map((_, k) => k / 3);
  const D = sparse(n - 2, n, {
    row,
    column: row.map((i, k) => i + (k % 3)),
    value: row.map((_, k) => (k % 3 === 1 ? -2 : 1)),
  });
  const line = new Float64Array(n).map((_, i) => i / n);
  const x = solveShifted(multiply(D, D, { transposeA: true, times: 1e9 }), line, { shift: 1 });
  expect(distance(x, line)).toBeLessThan(1e-5);
});
