// The vectors of mathjs and ml-matrix themselves, in every place that takes a `Vector`.
import { join } from 'node:path';
import { matrix, SparseMatrix } from 'mathjs';
import { Matrix } from 'ml-matrix';
import { describe, expect, inject, test } from 'vitest';

const boxmin = await import(join(inject('project'), 'node_modules/boxmin/dist/index.js'));
const { cholesky, curveFit, dot, leastSquares, minimize, minimizeQuadratic, multiply, quadraticProgram } = boxmin;
const { solve, solveShifted, sparse } = boxmin;

const H = [
  [4, 1],
  [1, 3],
];
const f = ([a, b]) => (a - 3) ** 2 + (b + 1) ** 2 + a * b;
const gradient = ([a, b]) => [2 * (a - 3) + b, 2 * (b + 1) + a];
const line = (t, [a, b]) => a * t + b;
const plane = ([u, v], [a, b]) => a * u + b * v;
const ts = [0, 1, 2, 3];
const ys = [1, 3, 4, 8];

/** Each gets the function that makes a vector of an array. */
const CALLS = {
  'a start, bounds and scales': (v) => minimize(f, v([1, 1]), { lower: v([0, 0]), upper: v([2, 5]), scale: v([1, 2]) }),
  'further starts': (v) => minimize(f, [1, 1], { starts: [v([0, 2]), v([5, 5])] }),
  'a gradient and the rows of a Hessian': (v) =>
    minimize(f, [1, 1], { gradient: (x) => v(gradient(x)), hessian: () => [v([2, 1]), v([1, 2])] }),
  'a gradient beside the value': (v) => minimize((x) => [f(x), v(gradient(x))], [1, 1], { gradient: true }),
  'an awaited gradient': (v) => boxmin.minimizeAsync(f, v([1, 1]), { gradient: async (x) => v(gradient(x)) }),
  constraints: (v) =>
    minimize(f, [1, 1], {
      constraints: [
        { matrix: v([1, 2]), lower: v([0]) },
        { f: ([a, b]) => v([a * a, b * b]), upper: v([4, 9]) },
        { f: ([a, b]) => a * b, jacobian: ([a, b]) => v([b, a]), lower: -1 },
      ],
    }),
  derivatives: (v) => [
    boxmin.differentiate(f, v([1, 2])),
    boxmin.checkDerivatives(f, v([1, 2]), { gradient: (x) => v(gradient(x)) }),
  ],
  'quadratic programs': (v) => [
    minimizeQuadratic(H, v([1, -2]), { lower: v([0, 0]), constraints: [{ matrix: H, upper: v([1, 1]) }] }),
    quadraticProgram(null, { lower: v([0, 1]) }).solve(v([1, -1]), { upper: v([2, 3]) }),
    quadraticProgram(null, { constraints: [{ matrix: H.flat(), lower: v([1, 2]) }] }).solve(v([1, 1])),
  ],
  'a trust-region step': (v) => boxmin.trustRegionStep(H, v([1, 2]), 0.1, { scale: v([1, 2]) }),
  residuals: (v) => leastSquares(([a, b]) => v([a + b - 3, a - b - 1, a - 2]), v([0, 0]), { scale: v([1, 2]) }),
  'the data of a fit': (v) =>
    curveFit(line, v(ts), v(ys), v([1, 1]), { sigma: v([1, 2, 1, 2]), jacobian: (t) => v([t, 1]) }),
  'rows of data': (v) =>
    curveFit(
      plane,
      ts.map((t) => v([t, 1])),
      ys,
      [1, 1],
      { sigma: ts.map((i) => v(ts.map((j) => 0.5 ** Math.abs(i - j)))) },
    ),
  'a prediction': (v) => boxmin.predict(line, curveFit(line, ts, ys, [1, 1]), v([1, 5]), { sigma: v([1, 2]) }),
  'an inner product': (v) => dot(v([1, 2, 3]), v([4, 5, 6])),
  'rows of a matrix': (v) => [boxmin.inverse(H.map(v)), solve(H.map(v), H.map(v)), multiply(H.map(v), H.map(v))],
  'an addend': (v) => multiply(H, [1, 2], { add: v([3, 4]) }),
  'changes of a factor': (v) =>
    cholesky(H)
      .update(v([1, 2]))
      .downdate(v([1, 1]))
      .append(v([1, 1, 9])).L,
  'a shifted solve': (v) => solveShifted(H, [1, 2], { shift: 1, scale: v([1, 2]), free: v([1, 0]) }),
  batches: (v) => [
    boxmin.solveBatch(v(H.flat()), v([1, 2]), 2),
    ...['inverseBatch', 'symmetricEigenBatch', 'svdBatch'].map((name) => boxmin[name](v(H.flat()), 2)),
  ],
  'sparse entries': (v) => sparse(2, 2, { row: v([0, 1]), column: v([1, 0]), value: v([5, 6]) }).withValues(v([7, 8])),
};

/** Their results have the form of the vector, which for a matrix of one row or column is rows. */
const MAPS = {
  solve: (b) => solve(H, b),
  'solve with a flat matrix': (b) => solve(H.flat(), b),
  'solve with a sparse matrix': (b) => solve(sparse(H), b),
  "a factor's solve": (b) => cholesky(H).solve(b),
  solveShifted: (b) => solveShifted(H, b, { shift: 1 }),
  multiply: (b) => multiply(H, b),
  'multiply by a sparse matrix': (b) => multiply(sparse(H), b),
};

/** `sparse` of mathjs would drop the tiny entries of a gradient. */
const sparseColumn = (values) =>
  new SparseMatrix({ values, index: [...values.keys()], ptr: [0, values.length], size: [values.length, 1] });

describe.each([
  ['a vector of mathjs', matrix, false],
  ['a sparse column of mathjs', sparseColumn, true],
  ['a column of ml-matrix', (entries) => Matrix.columnVector(entries), true],
  ['a row of ml-matrix', (entries) => Matrix.rowVector(entries), true],
])('%s', (_, make, isRows) => {
  const vector = (entries) => make(entries);

  test.each(Object.entries(CALLS))('serves as an array does, for %s', async (_, call) => {
    expect(await call(vector)).toEqual(await call((entries) => entries));
  });

  test.each(Object.entries(MAPS))('is one right-hand side of %s', (_, map) => {
    const expected = map([1, 2]);
    expect(map(vector([1, 2]))).toEqual(isRows ? Array.from(expected, (entry) => [entry]) : expected);
  });

  test('multiplies a matrix from the left', () => {
    expect(multiply(vector([1, 2]), H)).toEqual([[6, 7]]);
  });

  // Four entries could also fill a square matrix.
  test.each([3, 4])('of length %d, times another, gets an error that points to dot', (n) => {
    const entries = ys.slice(0, n);
    expect(() => multiply(vector(entries), vector(entries))).toThrow(`vectors of length ${n}: use dot(A, B)`);
  });

  test('gets the errors of an array', () => {
    expect(() => dot([1, 2, 3], vector([1, 2]))).toThrow('y must have length 3, got length 2');
    expect(() => minimize(f, vector([1, NaN]))).toThrow('x0[1] must be a finite number, got NaN');
  });
});

test('a row times a column is an inner product, and a column times a row an outer one', () => {
  const [row, column] = [Matrix.rowVector([1, 2]), Matrix.columnVector([3, 4])];
  expect(multiply(row, column)).toEqual([[11]]);
  expect(multiply(column, column, { transposeA: true })).toEqual([[25]]);
  expect(multiply(column, row)).toEqual(column.mmul(row).to2DArray());
});

test.each([matrix(H), new Matrix(H)])('a matrix in place of a vector is named by its shape', (square) => {
  expect(() => minimize(f, square)).toThrow('x0 must be a vector, with one row or one column, got a 2 × 2 matrix');
});

test('a vector is measured before it is converted', () => {
  const vast = { size: () => [1e9, 1], toArray: () => expect.unreachable() };
  expect(() => minimize(f, vast)).toThrow('x0 has 1000000000 entries');
  expect(() => minimize(f, [1, 1], { lower: vast })).toThrow('lower must have length 2');
  expect(() => dot(vast, vast)).toThrow('x has 1000000000 entries');
});
