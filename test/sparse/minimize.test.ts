import { describe, expect, test } from 'vitest';
import { randomVector } from '../../examples/problems/matrices.js';
import { band, grid } from '../../examples/problems/sparse.js';
import { dot, minimize, minimizeAsync, minimizeQuadratic, multiply, sparse } from '../../src/index.js';
import { distance, entriesOf } from './support.js';

/** n / 2 separate valleys. */
function rosenbrock(n) {
  const pairs = Array.from({ length: n / 2 }, (_, k) => 2 * k);
  const entries = (x) =>
    pairs.flatMap((i) => [
      [i, i, 1200 * x[i] ** 2 - 400 * x[i + 1] + 2],
      [i, i + 1, -400 * x[i]],
      [i + 1, i, -400 * x[i]],
      [i + 1, i + 1, 200],
    ]);
  const x0 = Array.from({ length: n }, (_, i) => (i % 2 ? 1 : -1.2));
  return {
    x0,
    f: (x) => pairs.reduce((sum, i) => sum + 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0),
    gradient: (x) =>
      pairs.flatMap((i) => [-400 * x[i] * (x[i + 1] - x[i] ** 2) - 2 * (1 - x[i]), 200 * (x[i + 1] - x[i] ** 2)]),
    hessian: (x) => sparse(n, n, entries(x)),
    sparsity: sparse(n, n, entries(x0)),
  };
}

const quadratic = (H, g) => [(x) => dot(x, multiply(H, x)) / 2 + dot(g, x), (x) => multiply(H, x, { add: g })];

describe.each([
  ['a sparse Hessian', 2000, ({ gradient, hessian }) => ({ gradient, hessian })],
  [
    'a Hessian that fills out',
    2000,
    ({ gradient, hessian }) => ({ gradient, hessian: (x, out) => out.set(hessian(x).value) }),
  ],
  ['coloured differences of gradients', 14_000, ({ gradient }) => ({ gradient })],
  ['f alone', 30, () => ({})],
])('with %s', (_, n, pick) => {
  const { f, x0, sparsity, ...derivatives } = rosenbrock(n);

  test('Rosenbrock is solved in the steps of Newton, within bounds too', () => {
    const free = minimize(f, x0, { sparsity, ...pick(derivatives) });
    expect(free.status).toBe('converged');
    expect(
      distance(
        free.x,
        x0.map(() => 1),
      ),
    ).toBeLessThan(1e-5);
    expect(free.iterations).toBeLessThan(100);
    const bounded = minimize(f, x0, { sparsity, upper: 0.5, ...pick(derivatives) });
    expect(bounded.status).toBe('converged');
    expect(
      distance(
        bounded.x,
        x0.map((_, i) => (i % 2 ? 0.25 : 0.5)),
      ),
    ).toBeLessThan(1e-6);
  });
});

test('the run is the same when it awaits, and stays dense under constraints', async () => {
  const { f, x0, ...options } = rosenbrock(6);
  expect((await minimizeAsync(f, x0, options)).x).toEqual(minimize(f, x0, options).x);
  const { x, status } = minimize(f, x0, {
    ...options,
    constraints: [{ matrix: sparse(1, 6, [[0, 0, 1]]), upper: 0.5 }],
  });
  expect(status).toBe('converged');
  expect(distance(x, [0.5, 0.25, 1, 1, 1, 1])).toBeLessThan(1e-6);
});

test('an obstacle problem has the solution of its program', () => {
  const [H, g] = [grid(40, 2), randomVector(1600, 1)];
  const [f, gradient] = quadratic(H, g);
  const { x, status } = minimize(f, new Float64Array(1600), { gradient, hessian: () => H, sparsity: H, lower: -0.1 });
  expect(status).toBe('converged');
  expect(distance(x, minimizeQuadratic(H, g, { lower: -0.1 }).x)).toBeLessThan(1e-8);
});

test('a start on a saddle is left along its negative curvature', () => {
  const L = band(200, 1);
  const f = (x) => dot(x, multiply(L, x)) / 2 + x.reduce((sum, value) => sum + (value * value - 1) ** 2, 0);
  const gradient = (x) => multiply(L, x, { add: x.map((value) => 4 * value * (value * value - 1)) });
  const { x, status } = minimize(f, new Float64Array(200), { gradient, sparsity: L });
  expect(status).toBe('converged');
  expect(Math.min(...x.map(Math.abs))).toBeGreaterThan(0.3);
});

test('a variable that meets all others costs one more gradient for each Hessian', () => {
  const n = 3000;
  const H = sparse(
    n,
    n,
    Array.from({ length: n }, (_, i) =>
      i
        ? [
            [i, i, 2],
            [i, 0, 1],
            [0, i, 1],
          ]
        : [[0, 0, n]],
    ).flat(),
  );
  const [f, gradient] = quadratic(H, randomVector(n, 1));
  const { status, evaluations } = minimize(f, new Float64Array(n), { gradient, sparsity: H });
  expect(status).toBe('converged');
  expect(evaluations.gradient).toBeLessThan(150);
});

test.each([2, 50])('a pattern that lacks a dependence does not make a saddle a minimum, for %i variables', (n) => {
  const f = (x) => x.reduce((sum, value) => sum + value * value + value ** 4, 0) + 3 * x[0] * x[1];
  const gradient = (x) => x.map((value, i) => 2 * value + 4 * value ** 3 + (i < 2 ? 3 * x[1 - i] : 0));
  const sparsity = sparse(
    n,
    n,
    Array.from({ length: n }, (_, i) => [i, i, 1]),
  );
  const { converged, f: least } = minimize(f, new Float64Array(n), { gradient, sparsity });
  expect(converged ? least : -0.125).toBeCloseTo(-0.125, 6);
});

test('wrong input is named', () => {
  const { f, x0, gradient, hessian, sparsity } = rosenbrock(4);
  const run = (options) => () => minimize(f, x0, { gradient, sparsity, ...options });
  expect(run({ hessian: (x) => sparse(4, 4, [...entriesOf(hessian(x)), [3, 0, 7]]) })).toThrow(
    'hessian(x)[3][0] is 7, but sparsity has no entry there',
  );
  expect(run({ hessian: (_, out) => void out.fill(NaN) })).toThrow('hessian(x)[0][0] must be a finite number');
  expect(run({ hessian: (_, out) => out.set([1, 2, 3]) })).toThrow('hessian(x) must be symmetric');
  expect(run({ sparsity: band(5, 1) })).toThrow('sparsity must be 4 × 4, but it is 5 × 5');
  expect(run({ sparsity: [[1]] })).toThrow('sparsity must be a matrix that sparse() has made');
});
