// Programs whose numbers spoil a solver's scaling. The right values are from exact arithmetic or from HiGHS.
import { describe, expect, test } from 'vitest';
import { randomSource } from '../../examples/problems/matrices.js';
import { backends, minimizeQuadratic } from '../../src/index.js';
import { identity, range } from '../support/checks.js';

const table = (rows, columns, entry) => range(rows).map((i) => range(columns).map((j) => Number(entry(i, j))));
const dot = (u, v) => u.reduce((sum, value, i) => sum + value * v[i], 0);
const COS_RIGHT = Math.cos(Math.PI / 2);

function expectMinimum(result, f, share = 1e-7) {
  expect(result.status).toBe('converged');
  expect(Math.abs(result.f / f - 1)).toBeLessThan(share);
  expect(result.violation).toBeLessThan(1e-5);
}

describe.each(backends())('on %s', (backend) => {
  const solve = (H, g, options) => minimizeQuadratic(H, g, { ...options, backend });

  describe('tiny entries', () => {
    test.each([
      [[5, -4, -5], [2, 0, 0, COS_RIGHT, 1, COS_RIGHT], [5, 4], -66],
      [[-1, -4, 2], [4, 0, 0, COS_RIGHT, 2, -2], [13, 7], -30.25],
    ])('cos(π/2) stands for 0 in a linear program: %#', (g, matrix, upper, f) => {
      expectMinimum(solve(null, g, { lower: 0, upper: 10, constraints: [{ matrix, upper }] }), f);
    });

    test('the tails of Gaussian beams', () => {
      const matrix = table(8, 8, (i, j) => Math.exp(-(((i - j) / 0.6) ** 2)));
      const constraints = [{ matrix, lower: [1, 2, 1.5, 1, 2, 1, 1.5, 2] }];
      expectMinimum(solve(null, [1, 2, 1, 1.5, 1, 2, 1.5, 1], { lower: 0, constraints }), 14.553522);
    });

    test('1e-20 and 1e-40', () => {
      const matrix = [1, 0.5, 1e-20, 0.5, 1, 0.5, 1, 1e-20, 1e-40, 0, 0.5, 1];
      expectMinimum(solve(identity(3), [1, 1, 1], { constraints: [{ matrix, lower: [1, 0, 0.5, 1] }] }), 8 / 3);
    });

    test('the high powers of a polynomial above the sine (KSIP)', () => {
      const places = range(301).map((i) => i / 300);
      const g = range(20).map((j) => 1 / (j + 1));
      const constraints = [{ matrix: table(301, 20, (i, j) => places[i] ** j), lower: places.map(Math.sin) }];
      const H = table(20, 20, (i, j) => i === j && g[i]);
      expectMinimum(solve(H, g, { constraints }), 0.5757965207);
    });

    test('a right side that is 0 but for rounding, on dependent rows', () => {
      const constraints = [
        { matrix: [0.8, -0.2, 0, 0, -0.8, 0.2, 0, 0], equal: [0.1 + 0.2 - 0.3, 0] },
        { matrix: [1, 1, 1, 1], lower: 1 },
      ];
      expectMinimum(solve(identity(4), [1, 2, 3, 4], { lower: 0, constraints }), 2.14);
    });
  });

  describe('huge numbers', () => {
    test.each([
      [[17, 1e8, 5, 7, 1e8, 6, 18, 15, 18, 2, 7, 1e8, 3, 1e8, 8, 3], 23],
      [[0.4, 1e12, 0.7, 0.2, 0.6, 1e12, 0.3, 0.1, 0.9], 1],
    ])('an assignment avoids its forbidden pairs: %#', (costs, f) => {
      const k = Math.sqrt(costs.length);
      const matrix = table(2 * k, k * k, (i, j) => (i < k ? Math.floor(j / k) : k + (j % k)) === i);
      expectMinimum(solve(null, costs, { lower: 0, constraints: [{ matrix, equal: 1 }] }), f);
    });

    test.each([Number.MAX_SAFE_INTEGER, 2 ** 63])('an idle bound of %d changes nothing', (upper) => {
      expectMinimum(solve(null, [4, 8], { lower: 0, upper, constraints: [{ matrix: [2, 0], lower: 3 }] }), 6);
      const constraints = [{ matrix: [2, 1, 4, 1, 3, 2], upper: [14, 22] }];
      expectMinimum(solve(null, [-3, -4, -5], { lower: 0, upper, constraints }), -36);
    });

    test.each([
      [[164, 373, 312, 277, 273, 324, 279, 305], [4, 4, 3, 5, 4, 4, 4, 5], 10, -2.18173],
      [[41, 90, 62, 73, 47, 60, 59, 53], [4, 5, 4, 4, 3, 4, 3, 1], 100, -303.76492],
    ])('the dual of a classifier on money and counts: %#', (thousands, counts, upper, f) => {
      const labels = range(8).map((i) => (i % 2 ? 1 : -1));
      const points = labels.map((label, i) => [1000 * label * thousands[i], label * counts[i]]);
      const H = table(8, 8, (i, j) => dot(points[i], points[j]));
      const options = { lower: 0, upper, constraints: [{ matrix: labels, equal: 0 }] };
      expectMinimum(solve(H, Array(8).fill(-1), options), f, 1e-4);
    });

    test('an unstable plant, whose states grow to 3e9, is feasible', () => {
      const n = 240;
      const matrix = table(n / 2, n, (k, j) => [-1.2, -1, 1][j - 2 * k + 1] ?? 0);
      const [lower, upper] = [-1, 1].map((limit) => range(n).map((i) => (i % 2 ? null : limit)));
      const constraints = [{ matrix, equal: range(n / 2).map((k) => (k ? 0 : 7.2)) }];
      expect(solve(identity(n), new Float64Array(n), { lower, upper, constraints }).status).toBe('converged');
    });

    test('a program with coefficients from 0.001 to 820 is unbounded, and not infeasible', () => {
      const rows = [
        { matrix: [5.8, -0.37, 4.4, -0.052, 0, -4.2, -98, 0], upper: 40000 },
        { matrix: [0.002, 3.7, 0, 0.61, 0, 1.1, 0, 0], lower: 0.31 },
        { matrix: [590, 23, 0, 0, 0, 820, -0.0058, 0], upper: 0.86 },
        { matrix: [-0.0038, 0, 4.8, 0.75, -0.6, -0.065, 0, 0.019], lower: 2700 },
        { matrix: [0, 0, 0, 0, -5.8, 0, 0, 0], upper: 3.6 },
        { matrix: [0.0013, 0, 0, 0, -8.4, 0, 0, 0], lower: 0.16 },
      ];
      const options = { lower: 0, upper: [null, 13000, null, null, 890, null, null, null], constraints: rows };
      expect(solve(null, [-0.0096, -8, 0.0019, -0.039, 310, 0.3, 4, -0.24], options).status).toBe('unbounded');
    });
  });

  describe('far origins', () => {
    test.each([
      [13, 'infeasible'],
      [11, 'converged'],
    ])('a job of %d s in 11 s of Unix time is %s', (length, status) => {
      const options = { lower: 1.7e9, upper: 1.7e9 + 11, constraints: [{ matrix: [-1, 1], lower: length }] };
      expect(solve(null, [1, 1], options).status).toBe(status);
    });

    test('the line of least absolute errors, in Unix milliseconds', () => {
      const matrix = table(4, 10, (i, j) => [1, 1.7e12 + 1000 * i][j] ?? (j === i + 2) - (j === i + 6));
      const lower = range(10).map((j) => (j < 2 ? null : 0));
      const g = range(10).map((j) => Number(j >= 2));
      expectMinimum(
        solve(null, g, { lower, constraints: [{ matrix, equal: [7.6, 8.4, 18.1, 15.6] }] }),
        7.033333,
        1e-6,
      );
    });

    test('the line of least worst error, in Unix seconds', () => {
      const ys = [0, 2, 1, 4, 3, 6, 5, 8];
      const [below, above] = [-1, 1].map((sign) => ys.map((_, k) => [1, 1.7e9 + k, sign]));
      const constraints = [
        { matrix: below, upper: ys },
        { matrix: above, lower: ys },
      ];
      expectMinimum(solve(null, [0, 0, 1], { constraints }), 1);
    });

    test('the normal equations of a parabola in calendar years', () => {
      const powers = table(3, 15, (j, i) => (2000 + i) ** j);
      const ys = range(15).map((i) => (i - 4) ** 2 + (i % 3));
      const H = table(3, 3, (j, k) => dot(powers[j], powers[k]));
      const g = powers.map((row) => -dot(row, ys));
      const { status, x } = solve(H, g);
      const errors = ys.map((y, i) => x[0] + x[1] * powers[1][i] + x[2] * powers[2][i] - y);
      expect(status).toBe('converged');
      expect(dot(errors, errors)).toBeCloseTo(9.642857, 4);
    });
  });

  test('the top of a frontier holds exactly one asset', () => {
    const H = table(4, 4, (i, j) => (i === j ? (i + 1) / 100 : 0.002));
    const constraints = [{ matrix: [1, 1, 1, 1, 0.12, 0.11, 0.04, 0.1], equal: [1, 0.12] }];
    const { x, active } = solve(H, [0, 0, 0, 0], { lower: 0, constraints });
    expect([...x]).toEqual([1, 0, 0, 0]);
    expect(active).toEqual([0, -1, -1, -1]);
  });

  test('a singular covariance that is rounded to six decimals gives nearly the exact portfolio', () => {
    const random = randomSource(5);
    const returns = table(30, 12, () => 0.3 * random() + 0.1);
    const exact = table(30, 30, (i, j) => dot(returns[i], returns[j]) / 12);
    const rounded = exact.map((row) => row.map((entry) => Number(entry.toFixed(6))));
    const options = { lower: 0, constraints: [{ matrix: Array(30).fill(1), equal: 1 }] };
    const [best, found] = [exact, rounded].map((H) => solve(H, new Float64Array(30), options));
    expect([best.status, found.status]).toEqual(['converged', 'converged']);
    expect(Math.abs(found.f - best.f)).toBeLessThan(5e-7);
  });

  test('H need be convex on the equalities alone', () => {
    const H = [0, -1, -1, 0];
    const { status, x } = solve(H, [0, 0], { constraints: [{ matrix: [1, 1], equal: 4 }] });
    expect([status, ...x]).toEqual(['converged', 2, 2]);
    expect(() => solve(H, [0, 0], { constraints: [{ matrix: [1, -1], equal: 4 }] })).toThrow(/semidefinite/);
  });

  test("tolerance admits marginals that disagree by float32's rounding", () => {
    const marginals = Float32Array.of(0.1, 0.2, 0.7, 0.3, 0.3, 0.4);
    const matrix = table(6, 9, (i, j) => (i < 3 ? Math.floor(j / 3) : 3 + (j % 3)) === i);
    const costs = table(3, 3, (i, j) => Math.abs(i - j)).flat();
    const options = { lower: 0, constraints: [{ matrix, equal: marginals }] };
    expect(solve(null, costs, options).status).toBe('infeasible');
    const result = solve(null, costs, { ...options, tolerance: 1e-6 });
    expectMinimum(result, 0.5, 1e-6);
    expect(result.violation).toBeLessThan(1e-7);
  });
});
