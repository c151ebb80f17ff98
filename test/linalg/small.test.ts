import { describe, expect, test, vi } from 'vitest';
import { backwardError, definiteMatrix, indefiniteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { cholesky, dot, inverse, ldlt, lu, multiply, solve, solveShifted, transpose } from '../../src/index.js';

/** Each takes a definite A, a square B and its options. */
const CALLS = {
  multiply: (A, B, options) => multiply(A, B, options),
  'multiply and add': (A, B, options) => multiply(A, B, { ...options, times: -2, add: B }),
  solve: (A, B, options, n) => solve(A, B, { ...options, columns: n }),
  'general solve': (A, B, options, n) => solve(B, A, { ...options, columns: n }),
  solveShifted: (A, B, options, n) => solveShifted(A, B, { ...options, shift: 1, columns: n }),
  inverse: (A, _, options) => inverse(A, options),
  'general inverse': (_, B, options) => inverse(B, options),
  transpose: (_, B, options) => transpose(B, options),
};
const KEPT = {
  'ldlt.solve': (A, B, options, n) => ldlt(A).solve(B, { ...options, columns: n }),
  'cholesky.solveLt': (A, B, options, n) => cholesky(A).solveLt(B, { ...options, columns: n }),
  'lu.solve': (A, B, options, n) => lu(A).solve(B, { ...options, columns: n }),
};

describe.each(Object.entries({ ...CALLS, ...KEPT }))('out of %s', (_, call) => {
  test.each([1, 3, 8, 12, 40])('is filled and returned, and may be an input, at order %i', (n) => {
    const inputs = () => [definiteMatrix(n), randomVector(n * n, 2)];
    const expected = call(...inputs(), {}, n);
    for (const place of [0, 1, 2]) {
      const arrays = [...inputs(), new Float64Array(n * n).fill(NaN)];
      expect(call(arrays[0], arrays[1], { out: arrays[place] }, n)).toBe(arrays[place]);
      expect(arrays).toEqual([...inputs(), new Float64Array(n * n).fill(NaN)].with(place, expected));
    }
  });

  test.each([3, 8, 40])('is left as it was by a call that throws, at order %i', (n) => {
    const [A, B, out] = [definiteMatrix(n), randomVector(n * n, 2), new Float64Array(n * n).fill(7)];
    A[n * n - 1] = B[n * n - 1] = NaN;
    expect(() => call(A, B, { out }, n)).toThrow(`[${n - 1}][${n - 1}] must be a finite number`);
    expect(out.every((entry) => entry === 7)).toBe(true);
  });

  test('must be a Float64Array of the right length', () => {
    const run = (out) => () => call(definiteMatrix(2), randomVector(4, 2), { out }, 2);
    expect(run([0, 0, 0, 0])).toThrow('out must be a Float64Array, got an array of length 4');
    expect(run(new Float64Array(3))).toThrow('out must have length 4, got length 3');
  });
});

test.each(Object.entries(CALLS))('a small %s with out makes no array', (_, call) => {
  const [A, B, out] = [definiteMatrix(6), randomVector(36, 2), new Float64Array(36)];
  call(A, B, { out }, 6);
  const construct = vi.fn(Reflect.construct);
  vi.stubGlobal('Float64Array', new Proxy(Float64Array, { construct }));
  call(A, B, { out }, 6);
  vi.unstubAllGlobals();
  expect(construct).not.toHaveBeenCalled();
});

test('out is refused where the result is rows, and untouched where it is null', () => {
  const out = Float64Array.of(7);
  expect(() => inverse([[2]], { out })).toThrow('out needs a flat result');
  expect(solveShifted([-1], [1], { out })).toBeNull();
  expect(out[0]).toBe(7);
});

test.each([2, 3, 5, 8, 12, 20])('the quick way refuses what the general way refuses, at order %i', (n) => {
  const refuses = (call) => {
    try {
      return call() === null;
    } catch (error) {
      return error.name;
    }
  };
  const b = randomVector(n, 1);
  for (const nearness of [1e-3, 1e-6, 1e-9, 1e-12, 0]) {
    for (const whole of [randomVector(n * n, 2), definiteMatrix(n), indefiniteMatrix(n)]) {
      // The last row and column nearly repeat the first.
      const origin = (i) => i % (n - 1);
      const A = whole.map((entry, k) => whole[origin(Math.floor(k / n)) * n + origin(k % n)] + nearness * entry);
      for (const call of [solve, solveShifted, (M, _, options) => inverse(M, options)]) {
        expect(refuses(() => call(A, b))).toBe(refuses(() => call(A, b, { backend: 'wasm' })));
      }
      if (nearness > 0) expect(backwardError(A, solve(A, b), b)).toBeLessThan(1e-15);
    }
  }
});

test.each([
  [2, 3, 1],
  [3, 2, 5],
  [7, 9, 6],
  [40, 35, 37],
])('times and add, for %i × %i × %i', (m, depth, n) => {
  const [A, B, add] = [randomVector(m * depth, 1), randomVector(depth * n, 2), randomVector(m * n, 3)];
  const expected = multiply(A, B, { columns: n }).map((entry, k) => -0.5 * entry + add[k]);
  const options = { columns: n, times: -0.5, add };
  expect(multiply(A, B, options)).toEqual(expected);
  const [At, Bt] = [transpose(A, { columns: depth }), transpose(B, { columns: n })];
  const found = multiply(At, Bt, { ...options, transposeA: true, transposeB: true });
  expect(Math.max(...found.map((entry, k) => Math.abs(entry - expected[k])))).toBeLessThan(1e-14);
});

test.each([
  [{ add: [1, 2, 3] }, 'add must have length 2, got length 3'],
  [{ add: Float64Array.of(1, NaN) }, 'add[1] must be a finite number'],
  [{ times: NaN }, 'times must be a finite number'],
  [{ times: 1e308 }, 'the product overflows'],
])('multiply refuses %j', (options, message) => {
  expect(() => multiply(Float64Array.of(1, 2, 3, 4), Float64Array.of(1, 1), options)).toThrow(message);
});

test('add and transpose take rows', () => {
  expect(
    multiply(
      [[1, 2]],
      [
        [1, 0],
        [0, 1],
      ],
      { add: [[10, 20]] },
    ),
  ).toEqual([[11, 22]]);
  expect(
    transpose([
      [1, 2, 3],
      [4, 5, 6],
    ]),
  ).toEqual([
    [1, 4],
    [2, 5],
    [3, 6],
  ]);
});

test('dot multiplies two vectors, and names what is wrong with them', () => {
  expect(dot([1, 2], Int8Array.of(3, 4))).toBe(11);
  expect(dot([], [])).toBe(0);
  expect(() => dot([1, 2], [3])).toThrow('y must have length 2, got length 1');
  expect(() => dot(Float64Array.of(1, NaN), [3, 0])).toThrow('x[1] must be a finite number');
  expect(() => dot([1e200], [1e200])).toThrow('overflows');
});
