// Points that look like minima and are none, and minima that do not look like it.
import { describe, expect, test } from 'vitest';
import { draws } from '../../bench/quality/problem.js';
import { minimize } from '../../src/index.js';
import { expectClose, range, total } from '../support/checks.js';
import { rosenbrock } from '../support/functions.js';

function expectMinimum(result, x, tolerance = 1e-6) {
  expect(result.status).toBe('converged');
  expectClose(result.x, x, tolerance);
}

/** The logistic loss of a line through points [t, ±1]. */
const logistic = (points) => ({
  f: ([a, b]) => total(points, ([t, y]) => Math.max(-y * (a + b * t), 0) + Math.log1p(Math.exp(-Math.abs(a + b * t)))),
  gradient: ([a, b]) =>
    [0, 1].map((power) => total(points, ([t, y]) => (-y * t ** power) / (1 + Math.exp(y * (a + b * t))))),
});

describe.each([false, true])('with a gradient: %s', (hasGradient) => {
  const solve = ({ f, gradient }, x0, options) => minimize(f, x0, { ...options, ...(hasGradient && { gradient }) });

  test('a maximum on a bound is left', () => {
    expectMinimum(
      solve({ f: ([x]) => (x * x - 4) ** 2, gradient: ([x]) => [4 * x * (x * x - 4)] }, [0], { lower: 0 }),
      [2],
    );
    // sin π is not quite 0, and presses x against the bound.
    const crest = { f: ([x]) => -Math.cos(x), gradient: ([x]) => [Math.sin(x)] };
    expectMinimum(solve(crest, [Math.PI], { lower: Math.PI, upper: 8 }), [2 * Math.PI]);
  });

  test('a standard deviation that a step puts at 0 comes back', () => {
    const deviance = {
      f: ([s]) => 30 * (Math.log(1 + 4 * s * s) + 1.25 / (1 + 4 * s * s)),
      gradient: ([s]) => [(240 * s * (4 * s * s - 0.25)) / (1 + 4 * s * s) ** 2],
    };
    for (const start of [0, 1, 3]) expectMinimum(solve(deviance, [start], { lower: 0 }), [0.25]);
  });

  test.each(hasGradient ? [2, 21, 300, 20_000] : [2, 21, 60])(
    'a saddle among %d variables is left, for a bounded price',
    (n) => {
      // The two wells lie along x₀ − x₁, and the start is symmetric.
      const saddle = {
        f: (x) =>
          ((x[0] - x[1]) ** 2 - 1) ** 2 +
          (x[0] + x[1]) ** 2 +
          total(x, (v, i) => (i < 2 ? 0 : (1 + (i % 7)) * (v - 1) ** 2)),
        gradient(x, g) {
          const across = 4 * (x[0] - x[1]) * ((x[0] - x[1]) ** 2 - 1);
          for (let i = 0; i < n; i++)
            g[i] = i < 2 ? 2 * (x[0] + x[1]) + (i ? -across : across) : 2 * (1 + (i % 7)) * (x[i] - 1);
        },
      };
      const result = solve(saddle, Array(n).fill(0));
      expect(result).toMatchObject({ converged: true, f: expect.closeTo(0, 10) });
      expect(result.evaluations.gradient).toBeLessThan(150);
    },
  );

  test('an inflection is passed', () => {
    const cubic = { f: ([x, y]) => (x - 1) ** 3 + y * y, gradient: ([x, y]) => [3 * (x - 1) ** 2, 2 * y] };
    for (const start of [1, 2.5]) expectMinimum(solve(cubic, [start, 1], { lower: -3 }), [-3, 0]);
  });

  test('a logarithm that falls for ever at a bound names its variable', () => {
    const likelihood = {
      f: ([m, s]) => 3 * Math.log(s) + ((m - 2) / s) ** 2,
      gradient: ([m, s]) => [(2 * (m - 2)) / s ** 2, 3 / s - (2 * (m - 2) ** 2) / s ** 3],
    };
    const result = solve(likelihood, [0.5, 1], { lower: [null, 0] });
    expect(result).toMatchObject({ status: 'unbounded', message: expect.stringContaining('x[1] goes to 0') });
    expect(result.iterations).toBeLessThan(300);
  });

  test.each([
    [
      'separated',
      [
        [-3, -1],
        [-1, -1],
        [0.5, 1],
        [2, 1],
      ],
      0,
    ],
    [
      'separated but for a tie',
      [
        [-3, -1],
        [-1, -1],
        [0, -1],
        [0, 1],
        [2, 1],
      ],
      2 * Math.LN2,
    ],
  ])('classes that are %s end promptly, and name the slope', (_, points, infimum) => {
    const result = solve(logistic(points), [0, 0]);
    expect(result).toMatchObject({ status: 'stalled', f: expect.closeTo(infimum, 10) });
    expect(result.message).toContain('levels off as x[1] goes to +infinity');
    expect(result.iterations).toBeLessThan(60);
  });

  test('a penalty that reaches exactly 0 has converged', () => {
    const short = (gap) => Math.max(2 - gap, 0);
    const penalty = {
      f: ([a, b, c]) => short(b - a) ** 2 + short(c - b) ** 2,
      gradient: ([a, b, c]) => [2 * short(b - a), 2 * short(c - b) - 2 * short(b - a), -2 * short(c - b)],
    };
    const result = solve(penalty, [1, 1.2, 2]);
    expect(result).toMatchObject({ converged: true, f: expect.closeTo(0, 16) });
    expect(result.evaluations.f).toBeLessThan(190);
  });

  test('a kink is named', () => {
    const crease = {
      f: ([x, y]) => Math.abs(x - 0.3) + (y - 1) ** 2,
      gradient: ([x, y]) => [x > 0.3 ? 1 : -1, 2 * (y - 1)],
    };
    const result = solve(crease, [4, 1]);
    expect(result.message).toContain('kink');
    expectClose(result.x, [0.3, 1], 1e-6);
  });

  test('a first step that jumps onto a plateau is taken back', () => {
    const bell = (x) => Math.exp(-(((x - 50) / 0.1) ** 2));
    const wall = (x) => Math.exp(-20 * (x - 49.8));
    const well = { f: ([x]) => 9 * wall(x) - bell(x), gradient: ([x]) => [-180 * wall(x) + 200 * (x - 50) * bell(x)] };
    const result = solve(well, [49.8]);
    expect(result.converged).toBe(true);
    expect(result.f).toBeLessThan(-0.8);
  });

  test('an f that never responds is said to', () => {
    const result = solve({ f: () => 7, gradient: () => [0, 0] }, [1, 2]);
    expect(result).toMatchObject({ status: 'stalled', message: expect.stringContaining('does not respond') });
  });

  test('a variable that f ignores is named, at a minimum', () => {
    const result = solve({ f: ([x]) => (x - 2) ** 2, gradient: ([x]) => [2 * (x - 2), 0] }, [0, 5]);
    expect(result).toMatchObject({ converged: true, message: expect.stringContaining('x[1]') });
  });

  test.each([5, 40, 200])('the verdict does not depend on a start at %d, where f is huge', (start) => {
    const steep = {
      f: ([x, y]) => Math.cosh(x) + 1e-3 * (y - 3) ** 2,
      gradient: ([x, y]) => [Math.sinh(x), 2e-3 * (y - 3)],
    };
    const first = solve(steep, [start, 0]);
    expectMinimum(first, [0, 3], 1e-5);
    expect(first.f - solve(steep, first.x).f).toBeLessThan(1e-13);
  });

  test('a decay that has died out is not taken for a fit', () => {
    const times = [0, 0.05, 0.2, 0.5, 1];
    const residuals = ([k, a]) => times.map((t) => a * Math.exp(-k * t) - 2 * Math.exp(-3 * t));
    const squares = {
      f: (x) => total(residuals(x), (r) => r * r),
      gradient: ([k, a]) =>
        [(t) => -a * t, () => 1].map((factor) =>
          total(residuals([k, a]), (r, i) => 2 * r * factor(times[i]) * Math.exp(-k * times[i])),
        ),
    };
    expectMinimum(solve(squares, [5000, 1], { lower: 0 }), [3, 2]);
  });
});

test('an infinite slope into a bound is accepted at the start', () => {
  const gradient = ([x]) => [1 / (3 * Math.cbrt(x) ** 2)];
  expectMinimum(
    minimize(([x]) => Math.cbrt(x), [0], { lower: 0, gradient }),
    [0],
    0,
  );
});

test('and so is one out of it, and a bound that stops a logarithm however small it is', () => {
  const entropy = ([x]) => (x > 0 ? x * Math.log(x) : 0);
  expectMinimum(minimize(entropy, [0], { lower: 0, gradient: ([x]) => [Math.log(x) + 1] }), [1 / Math.E]);
  expectMinimum(
    minimize(([s]) => Math.log(s), [1], { lower: 1e-40 }),
    [1e-40],
    0,
  );
});

test('many factors that all start at 0 are on a saddle, although no one of them moves f', () => {
  const misfit = (x) => total(range(12), (i) => total(range(12), (j) => (x[i] * x[12 + j] - (i + 1) / (j + 2)) ** 2));
  expect(minimize(misfit, Array(24).fill(0))).toMatchObject({ converged: true, f: expect.closeTo(0, 10) });
});

test('a dispersion that drifts until rounding takes over has levelled off, and is not unbounded', () => {
  const loss = ([r]) =>
    -total(
      [2, 3, 2, 3],
      (y) => total(range(y), (j) => Math.log(r + j)) + r * Math.log(r / (r + 2.5)) - y * Math.log(r + 2.5),
    );
  const result = minimize(loss, [1], { lower: 1e-6 });
  expect(result).toMatchObject({ status: 'stalled', message: expect.stringContaining('x[0] goes to +infinity') });
});

test.each([0, 17, 39])('the forgotten entry %d of a gradient is named', (forgotten) => {
  const gradient = (x) => x.map((v, i) => (i === forgotten ? 0 : 2 * (v - i)));
  const result = minimize((x) => total(x, (v, i) => (v - i) ** 2), Array(40).fill(0.5), { gradient });
  expect(result).toMatchObject({ status: 'stalled', message: expect.stringContaining(`x[${forgotten}] disagrees`) });
});

describe('a rough f', () => {
  const noisy = (f, level, seed) => {
    const { uniform } = draws(seed);
    return (x) => f(x) + level * (2 * uniform() - 1);
  };

  test.each([1e-9, 1e-6, 1e-3])('with noise of %s, runs get as close as that allows', (level) => {
    for (const seed of range(20)) {
      const result = minimize(noisy(rosenbrock.f, level, seed + 1), [-1.2, 1]);
      expect(rosenbrock.f(result.x)).toBeLessThan((result.converged ? 100 : 300) * level);
      expect(result.message).toMatch(/nois/);
    }
  });

  test('stated noise is used from the start, and accepted', () => {
    const run = (options) =>
      minimize(
        noisy(([x, y]) => (x - 3) ** 2 + (y + x) ** 2, 1e-3, 5),
        [1, 1],
        options,
      );
    const told = run({ noise: 1e-3 });
    expectMinimum(told, [3, -3], 0.03);
    expect(told.evaluations.f).toBeLessThan(run({}).evaluations.f);
  });

  test('a rounded input beside a smooth one is not left on a stair', () => {
    const result = minimize(([a, b]) => (Math.round(a * 10) / 10 - 3.3) ** 2 + (b - 1) ** 2, [0, 0]);
    expect(result.f).toBeCloseTo(0, 10);
  });

  test.each([0.01, 1])('an input that is rounded to %s is followed down its stairs', (stair) => {
    const result = minimize(([x]) => (stair * Math.round(x / stair) - 14) ** 2 - 50, [4], { lower: 0, upper: 30 });
    expect(Math.abs(result.x[0] - 14)).toBeLessThanOrEqual(2 * stair);
  });
});
