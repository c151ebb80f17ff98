import { expect, test } from 'vitest';
import { randomVector } from '../../examples/problems/matrices.js';
import { backends, leastSquares } from '../../src/index.js';
import { selectBackend } from '../../src/kernels/select.js';
import { expectClose, range } from '../support/checks.js';
import { BOUNDED_METHODS } from '../support/functions.js';

const valley = ([a, b]) => [10 * (b - a * a), 1 - a];
const slopes = ([a]) => [
  [-20 * a, 10],
  [-1, 0],
];

test.each(backends())('%s forms JᵀJ for any shape', (backend) => {
  for (const n of [1, 2, 3, 4, 5, 13, 50]) {
    for (const m of [1, 2, 7, 255, 256, 257, 700]) {
      const [J, gram] = [randomVector(m * n, m), new Float64Array(n * n).fill(Number.NaN)];
      selectBackend(backend, n).gram(J, m, n, gram);
      const entry = (i, j) => range(m).reduce((sum, k) => sum + J[i * m + k] * J[j * m + k], 0);
      expectClose(
        gram,
        gram.map((_, k) => entry(Math.floor(k / n), k % n)),
        1e-14 * m,
      );
    }
  }
});

test.each([undefined, slopes, (x, out) => out.set(slopes(x).flat())])(
  'solves with a Jacobian in form %#',
  (jacobian) => {
    const result = leastSquares(valley, [-1.2, 1], { jacobian });
    expect(result.converged).toBe(true);
    expectClose(result.x, [1, 1], 1e-7);
    expect(result.evaluations.gradient > 0).toBe(jacobian !== undefined);
  },
);

test.each(BOUNDED_METHODS)('%s stays in the box', (method) => {
  const fenced = (x) => (x[0] > 0.8 ? expect.unreachable() : valley(x));
  const result = leastSquares(fenced, [-1.2, 1], { upper: [0.8, 2], method });
  expect(result.converged).toBe(true);
  expectClose([...result.x, result.f], [0.8, 0.64, 0.02], 1e-7);
});

test('the residuals belong to x however the run ends, even if the callback reuses its array', () => {
  const reused = [];
  const reusing = (x) => Object.assign(reused, valley(x));
  for (const maxEvaluations of [...range(50).slice(1), Infinity]) {
    const { x, f, residuals, evaluations } = leastSquares(reusing, [-1.2, 1], { maxEvaluations });
    expect([...residuals]).toEqual(valley(x));
    expect(f).toBeCloseTo((residuals[0] ** 2 + residuals[1] ** 2) / 2, 12);
    expect(evaluations.f).toBeLessThanOrEqual(maxEvaluations);
  }
});

test('steps around places where a residual is undefined', () => {
  expectClose(leastSquares(([x]) => [Math.log(x) + 5, 0], [30]).x, [Math.exp(-5)], 1e-9);
});

test('a wrong Jacobian does not converge', () => {
  const wrong = (x) =>
    slopes(x)
      .flat()
      .map((value) => -value);
  expect(leastSquares(valley, [-1.2, 1], { jacobian: wrong }).status).toBe('stalled');
});

test.each([
  [() => [1, Number.NaN], {}, 'residuals(x)[1] must be finite at the start, got NaN'],
  [() => 3, {}, 'residuals(x) must be an array or a typed array, got 3'],
  [([a]) => (a === 1 ? [1, 2] : [1]), {}, 'residuals(x) must have length 2, got length 1'],
  [async () => [1], {}, 'residuals returned a promise'],
  [valley, { jacobian: () => [[1, 2]] }, 'jacobian(x) must have 2 rows, got 1'],
  [valley, { jacobian: () => [1, 2, Number.NaN, 4] }, 'jacobian[1][0] must be finite at the start'],
  [valley, { sigma: [1, 1] }, "unknown key 'sigma'"],
])('bad input %# names its cause', (residuals, options, message) => {
  expect(() => leastSquares(residuals, [1, 2], options)).toThrow(message);
});
