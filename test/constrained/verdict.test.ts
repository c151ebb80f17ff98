// Under constraints a run gets the verdict that it would get without them.
import { describe, expect, test } from 'vitest';
import { curveFit, leastSquares, minimize } from '../../src/index.js';
import { expectClose, range, total } from '../support/checks.js';

const DOSES = [1, 2, 3, 4, 5, 6, 7, 8];
const RATES = DOSES.map((dose) => 2 * dose + 0.03 * dose * dose);

/** Each restates a problem in two variables. The last two add a third, which an active row ties to the first. */
const DRESSINGS = {
  'an idle row': { extra: [], constraints: [{ matrix: [1, 1], lower: -1e200 }] },
  'an idle function': { extra: [], constraints: [{ f: ([a, b]) => Math.atan(a * b), upper: 2 }] },
  'a linear tie': { extra: [0], constraints: [{ matrix: [1e-3, 0, -1], equal: 0 }] },
  'a curved tie': { extra: [0], constraints: [{ f: ([a, , c]) => Math.asinh(a) - c, equal: 0 }] },
};

describe.each(Object.entries(DRESSINGS))('with %s', (_, { extra, constraints }) => {
  const solve = (f, x0, { gradient, lower } = {}) =>
    minimize(f, [...x0, ...extra], {
      constraints,
      lower: lower === undefined ? null : [lower, lower, ...extra.map(() => null)],
      gradient: gradient && ((x) => [...gradient(x), ...extra]),
    });

  test('a saturation that the data never reach has no minimum', () => {
    const f = ([v, k]) => total(DOSES, (dose, i) => ((v * dose) / (k + dose) - RATES[i]) ** 2);
    expect(solve(f, [1, 1], { lower: 0 }).message).toMatch(/levels off/);
  });

  test('a regression on separable classes has no minimum', () => {
    const f = ([a, b]) => total([-3, -2, -1, 2, 3, 5], (t) => Math.log1p(Math.exp(-Math.sign(t) * (a * t + b))));
    expect(solve(f, [0, 0]).status).toBe('stalled');
  });

  test('a valley that falls for ever is unbounded', () => {
    const gradient = ([u, v]) => [-6 * (2 * v - 3 * u) - 1, 4 * (2 * v - 3 * u)];
    expect(solve(([u, v]) => (2 * v - 3 * u) ** 2 - u, [1, 1], { gradient }).status).toBe('unbounded');
  });

  test.each([
    ['the tail of a sigmoid', ([a, b]) => (1 / (1 + Math.exp(-a)) - 0.3) ** 2 + b * b, [10, 1]],
    ['a stair of a rounded variable', ([a, b]) => (Math.round(a) - 53) ** 2 + (b - 13) ** 2, [12, 8]],
    ['a saddle', ([a, b]) => (a * a - 1) ** 2 + b * b, [0, 0]],
    ['a well that is out of sight', ([a, b]) => 1 - Math.exp(-(a * a) - b * b), [3e5, 7e5]],
  ])('%s is not taken for the minimum', (_, f, x0) => {
    const result = solve(f, x0);
    expect(result.converged ? result.f : 0).toBeLessThan(1e-8);
  });

  test('a gradient that lacks a term is named, unless the chart does without it', () => {
    const f = ([a, b]) => (a - 8) ** 2 + (b - 5) ** 2 + b * b;
    const { message, x } = solve(f, [11, 1], { gradient: ([a, b]) => [2 * (a - 8), 2 * (b - 5)] });
    if (constraints[0].f && extra.length > 0) expectClose(x.subarray(0, 2), [8, 2.5], 1e-6);
    else expect(message).toMatch(/derivative for x\[1\] disagrees/);
  });
});

test('a Jacobian of a constraint that lacks a term does not mislead the verdict', () => {
  const f = ([a, b, c]) => a * a + b * b + c * c + c;
  const constraints = [{ f, jacobian: (x) => x.map((value) => 2 * value), upper: 4 }];
  const result = minimize((x) => total([9, 4, 2], (p, i) => (x[i] - p) ** 2), [11, 6, 12], { constraints });
  expect(result).toMatchObject({
    converged: true,
    f: expect.closeTo((Math.hypot(9, 4, 2.5) - Math.sqrt(4.25)) ** 2, 7),
  });
});

test('no pair of variables is left on its saddle', () => {
  const matrix = range(3).map((pair) => range(8).map((j) => Number(j >= 6 || j >> 1 === pair)));
  const f = (x) => total([0, 2, 4], (j) => x[j] * x[j + 1]) + (x[6] ** 2 + x[7] ** 2) / 2;
  const [lower, upper] = [range(8).map((j) => (j < 6 ? -1 : 0)), range(8).map((j) => (j < 6 ? 1 : 2))];
  const result = minimize(f, Array(8).fill(0.5), {
    lower,
    upper,
    constraints: [
      { matrix, equal: 2 },
      { matrix: Array(8).fill(1), lower: 3 },
    ],
  });
  expect(result).toMatchObject({ converged: true, f: expect.closeTo(-0.9375, 8) });
});

test('an f that is rounded to four decimals ends soon', () => {
  const f = (x) => Number(total([300, 820, 540, 410], (gain, i) => -gain * Math.log1p(x[i] / 300)).toFixed(4));
  const result = minimize(f, Array(4).fill(250), { lower: 0, constraints: [{ matrix: [1, 1, 1, 1], equal: 1000 }] });
  expect(result).toMatchObject({ converged: true, f: expect.closeTo(-1396.0875, 3) });
  expect(result.evaluations.f).toBeLessThan(2000);
});

test.each([1e-260, 1, 1e260])('the units of f do not matter: %d', (unit) => {
  const constraints = [{ f: (x) => total(x, (value) => value * value), upper: 1 }];
  const { converged, x } = minimize(([a, b, c]) => -unit * a * b * c, [0.4, 0.4, 0.4], {
    lower: 0,
    upper: 5,
    constraints,
  });
  expect(converged).toBe(true);
  expectClose(x, Array(3).fill(3 ** -0.5), 1e-6);
});

describe('from a start of zeros', () => {
  test('a row that is 0 but for rounding sets no scale', () => {
    const constraints = [{ f: ([a, b]) => 0.3 - (0.1 + a) - (0.2 + b), lower: 0 }];
    const result = minimize(([a, b]) => (a - 3) ** 2 + (b - 1) ** 2, [0, 0], { constraints });
    expect(result).toMatchObject({ converged: true, f: expect.closeTo(8, 8) });
  });

  test.each([3, 12])('a pendulum swings up in %d steps', (steps) => {
    const [h, n] = [4 / steps, 3 * steps + 3];
    const defects = (x) =>
      range(steps).flatMap((k) => {
        const [a, v, u, b, w, t] = x.subarray(3 * k);
        return [b - a - (h * (v + w)) / 2, w - v - (h * (u + t - 4 * (Math.sin(a) + Math.sin(b)))) / 2];
      });
    const ends = range(n).map((i) => ({ 0: 0, 1: 0, [n - 3]: Math.PI, [n - 2]: 0 })[i]);
    const effort = (x) => h * total(x, (value, i) => (i % 3 === 2 ? value * value : 0));
    const result = minimize(effort, new Float64Array(n), {
      lower: ends,
      upper: ends,
      constraints: [{ f: defects, equal: 0 }],
    });
    expect(result.converged).toBe(true);
    expect(result.iterations).toBeLessThan(100);
    if (steps === 3) expect(result.f).toBeCloseTo(23.71066, 5);
  });
});

describe('equations, with a constant f', () => {
  const solve = (f, x0, options) => minimize(() => 0, x0, { constraints: [{ f, equal: 0 }], ...options });

  test.each([
    ['a root at 0', ([a, b, c]) => [a - b + c, b + c - a, a + b - c], [100, -1, 2.5]],
    ['a circle of roots', ([a, b]) => a * a + b * b - 4, [3, 1]],
    ['a square that has no slope at its root', ([a, b]) => [(a + b - 3) ** 2, (a * b - 2) ** 2], [0, 5]],
  ])('%s is found', (_, f, x0) => {
    const { status, violation } = solve(f, x0);
    expect(status).toBe('converged');
    expect(violation).toBeLessThan(1e-9);
  });

  test('a start that is feasible already will do', () => {
    expect(minimize(() => 0, [1, 2], { constraints: [{ matrix: [1, 1], lower: 0 }] }).converged).toBe(true);
  });

  test.each([
    [([a, b, c]) => [a * a * c - 4, c + b * b], [1, 1, 1]],
    [([a, b, c]) => [1, 2, 3].map((k) => a + b * c ** k - [0.032, 0.056, 0.099][k - 1]), [1.2, -1.2, 0.98]],
  ])('a run that drifts away claims neither a root nor a conflict: %#', (f, x0) => {
    const { status, violation } = solve(f, x0);
    expect(['stalled', 'max-iterations', violation < 1e-8 && 'converged']).toContain(status);
  });
});

describe('fits', () => {
  test('a monotone fit to readings near 1e6 is feasible', () => {
    const ys = [0.8, 1.1, 0.3, 1.3, 0.7, 0.5, 0.4, 2.1, 2.2, 3.3, 2.2, 2.7].map((y) => 1e6 + y);
    const matrix = range(11).map((i) => range(12).map((j) => (j === i + 1) - (j === i)));
    const fit = leastSquares((x) => x.map((value, i) => value - ys[i]), ys, { constraints: [{ matrix, lower: 0 }] });
    expect(fit).toMatchObject({ converged: true, f: expect.closeTo(0.710476, 5) });
  });

  test.each(['linear', 'cauchy'])('the calls stay within maxEvaluations under the loss %s', (loss) => {
    for (const maxEvaluations of range(60).slice(1)) {
      let calls = 0;
      const residuals = ([u, v]) => [u - 30, v - 20, u * v, 9 * u, ++calls * 0];
      const fit = leastSquares(residuals, [2, 2], {
        loss,
        maxEvaluations,
        constraints: [{ matrix: [1, 1], equal: 1 }],
      });
      expect(calls).toBeLessThanOrEqual(maxEvaluations);
      expect(fit.evaluations.f).toBe(calls);
    }
  });

  test('a runaway is named by the parameter, and not by its place on the chart', () => {
    const model = (t, [base, v, k]) => base + (v * t) / (k + t);
    const fit = curveFit(model, DOSES, RATES, [0, 1, 1], { constraints: [{ matrix: [1, 0, 0], equal: 0 }] });
    expect(fit.message).toMatch(/x\[[12]\] goes to \+infinity/);
  });
});

test('a corner where a product and its slopes are 0 is no least violation', () => {
  const constraints = [{ f: ([r, h]) => r * r * h, lower: 2 }];
  expectClose(minimize(([r, h]) => r * (r + h), [0, 0], { lower: 0, constraints }).x, [1, 2], 1e-6);
});

test('a likelihood that is far larger at an infeasible start is not left at 0', () => {
  const constraints = [{ matrix: [1, 1, 1], equal: 1 }];
  const { converged, x } = minimize(([a, b, c]) => -(a ** 12) * b ** 5 * c ** 20, [1, 2, 3], { lower: 0, constraints });
  expect(converged).toBe(true);
  expectClose(x, [12 / 37, 5 / 37, 20 / 37], 1e-5);
});

test('a saddle in a corner is left, though the way there has raised f to 0', () => {
  const constraints = [{ matrix: [1, -2, -2, 1, 1, 1], upper: [0, 0, 2] }];
  for (const x0 of [
    [-1.1, -1.7],
    [-3, -2],
    [-0.3, -0.5],
  ])
    expect(minimize(([a, b]) => a * a + b * b - 3 * a * b, x0, { constraints }).f).toBeCloseTo(-1, 9);
});
