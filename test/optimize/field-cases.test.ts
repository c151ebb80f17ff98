// Kinds of problem that people bring, on which a minimiser slides, wastes calls or names the wrong cause.
import { describe, expect, test } from 'vitest';
import { findReference } from '../../bench/quality/check.js';
import { list } from '../../bench/quality/formula.js';
import { draws } from '../../bench/quality/problem.js';
import { equalRisk, parking } from '../../bench/quality/problems/exact.js';
import { blend, ratings, seasons } from '../../bench/quality/problems/invariant.js';
import { freeProblems } from '../../bench/quality/problems/more-garbow-hillstrom.js';
import { minimize } from '../../src/index.js';
import { total } from '../support/checks.js';

const SEEDS = [1, 2, 3, 4, 5];

function solve(problem, options = {}) {
  const { exact, x0, lower, upper } = problem;
  const result = minimize((x) => exact.f(x), x0, { lower, upper, ...options });
  expect(result.message).toMatch(/^Converged/);
  expect(result.f).toBeLessThan(findReference(problem).f * (1 + 1e-7) + 1e-14);
  return result;
}

describe('a line of equal minima', () => {
  test.each(SEEDS)('of weights that are divided by their sum is converged, on seed %d', (seed) => {
    solve(blend(10, seed));
  });

  test.each(SEEDS)('of levels times seasonal factors is converged, on seed %d', (seed) => {
    solve(seasons(5, 12, seed));
  });

  test.each(SEEDS)('of ratings leaves their mean where it was, on seed %d', (seed) => {
    const problem = ratings(5, seed);
    const gradient = (x, g) => problem.exact.gradient(x, g);
    for (const options of [{}, { gradient }]) {
      const { x } = solve(problem, options);
      expect(Math.abs(total(x, (rating) => rating - 1200) / 5)).toBeLessThan(20);
    }
  });
});

describe('with f alone', () => {
  test.each(SEEDS)('a minimum of 0 ends promptly, on seed %d', (seed) => {
    expect(solve(equalRisk(8, seed)).evaluations.f).toBeLessThan(800);
  });

  test.each(SEEDS)('one measured Hessian and two steps end a smooth run, on seed %d', (seed) => {
    const n = 12;
    const problem = ratings(n, seed);
    const values = [];
    const { f, evaluations } = solve(problem, { onIteration: (now) => void values.push(now.f) });
    expect(values.filter((value) => value < f * (1 + 1e-9)).length).toBeLessThanOrEqual(3);
    expect(evaluations.f).toBeLessThan(values.length * (n + 3) + n * (n + 1) + 12 * n);
  });

  test('a stiff trajectory of 60 variables is solved in 30,000 calls', () => {
    solve(parking(30, 1), { maxEvaluations: 30_000 });
  });
});

test('a stiff trajectory in small units of f is not given up early', () => {
  const problem = parking(15, 3);
  const { exact, x0, lower, upper } = problem;
  const tiny = (x, g) => {
    exact.gradient(x, g);
    for (let i = 0; i < g.length; i++) g[i] *= 3e-8;
    return 3e-8 * exact.f(x);
  };
  const { x } = minimize(tiny, x0, { lower, upper, gradient: true });
  expect(exact.f(x) / findReference(problem).f).toBeCloseTo(1, 6);
});

test.each(SEEDS)("a lifetime's threshold that reaches the first failure is the pole, on seed %d", (seed) => {
  const { uniform } = draws(seed);
  const lives = list(40, () => 50 + 30 * Math.sqrt(-Math.log(uniform())));
  const first = Math.min(...lives);
  const loss = ([shape, scale, threshold]) =>
    total(lives, (t) => {
      const z = (t - threshold) / scale;
      return z ** shape - Math.log(shape / scale) - (shape - 1) * Math.log(z);
    });
  const { converged, message, x } = minimize(loss, [1, 1, 0], {
    lower: [1e-6, 1e-6, null],
    upper: [null, null, first],
  });
  if (converged) expect(x[0]).toBeGreaterThan(1);
  else expect(message).toContain(`x[2] goes to ${Number(first.toPrecision(6))}`);
});

test('a trial at −Infinity on a bound is blamed on that variable, however far another has come', () => {
  const result = minimize(([a, b]) => ((a - 1e4) / 1e3) ** 2 + Math.log(b) / 100, [1, 1], { lower: [null, 0] });
  expect(result).toMatchObject({ status: 'unbounded', message: expect.stringContaining('x[1] goes to 0') });
});

test('a dispersion that runs away is called neither converged nor a kink', () => {
  const loss = ([r]) =>
    total(
      [4, 5, 3, 4],
      (y) =>
        (r + y) * Math.log(r + 4) -
        r * Math.log(r) -
        total(
          list(y, (j) => r + j),
          Math.log,
        ),
    );
  const results = list(40, (k) => minimize(loss, [1 + k / 10], { lower: 1e-6 }));
  expect(results.filter(({ converged }) => converged)).toEqual([]);
  expect(results.filter(({ message }) => message.includes('kink'))).toEqual([]);
});

test.each([1, 17, 29, 30, 36])('a bell that widens into a parabola is not converged, on seed %d', (seed) => {
  const { normal } = draws(seed);
  const data = list(21, (i) => i / 10 - 1).map((t) => [t, 3 - t * t - 0.2 * t ** 4 + 0.01 * normal()]);
  const loss = ([base, height, width]) =>
    total(data, ([t, y]) => (base + height * Math.exp(-((t / width) ** 2)) - y) ** 2);
  expect(minimize(loss, [1, 1, 1]).converged).toBe(false);
});

test.each([0, 30, -800])(
  'from f alone, a steep penalty that sets in next to the minimum is resolved at %d',
  (origin) => {
    const penalised = ([x, y]) =>
      (x - origin - 2) ** 2 + (y - origin - 2) ** 2 + 1e4 * Math.max(x + y - 2 * origin - 2, 0) ** 2;
    const { converged, f } = minimize(penalised, [origin - 3, origin + 0.5]);
    expect(converged).toBe(true);
    expect(f).toBeCloseTo(2 / (1 + 1 / 2e4), 9);
  },
);

test.each([1, 2, 5, 13, 14])("Biggs's valley is not called a minimum, though origin %d hides how far it leads", (k) => {
  const origin = list(6, (i) => Math.round(900 * Math.sin(k * (i + 1) ** 2)));
  const biggs = (y) => {
    const [a, b, c, d, e, g] = y.map((value, i) => value - origin[i]);
    const miss = (t) =>
      c * Math.exp(-t * a) -
      d * Math.exp(-t * b) +
      g * Math.exp(-t * e) -
      Math.exp(-t) +
      5 * Math.exp(-10 * t) -
      3 * Math.exp(-4 * t);
    return total(
      list(13, (j) => (j + 1) / 10),
      (t) => miss(t) ** 2,
    );
  };
  const { converged, f } = minimize(
    biggs,
    [1, 2, 1, 1, 1, 1].map((value, i) => value + origin[i]),
  );
  // Its minima are 0 and 5.66e-3. The valley levels off at 0.243.
  expect(converged).toBe(f < 0.01);
});

test.each([1.5e4, 2.1e4, 1.4e5, 1.1e6])(
  "Watson's function plus %d ends within 100 roundings of its minimum",
  (offset) => {
    const { exact, x0 } = freeProblems().find(({ name }) => name === 'Watson 9');
    const { converged, x } = minimize((at) => exact.f(at) + offset, x0);
    expect(converged).toBe(true);
    expect(exact.f(x) - 1.39976013809e-6).toBeLessThan(100 * Number.EPSILON * offset);
  },
);
