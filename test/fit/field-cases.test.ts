// Kinds of fit that people bring. The right minimum is the one that a start at the truth finds.
import { describe, expect, test } from 'vitest';
import { list } from '../../bench/quality/formula.js';
import { draws } from '../../bench/quality/problem.js';
import { curveFit, leastSquares } from '../../src/index.js';

const SEEDS = [1, 2, 3];
const TURN = 2 * Math.PI;

function expectMinimum(residuals, truth, start, options = {}) {
  const fit = leastSquares(residuals, start, options);
  expect(fit.message).toMatch(/^Converged/);
  expect(fit.f).toBeLessThan(leastSquares(residuals, truth, options).f * (1 + 1e-6));
  return fit;
}

/** Residuals against what the truth gives, plus noise whose size may follow the value. */
function observed(values, truth, seed, deviation) {
  const { normal } = draws(seed);
  const data = values(truth).map((y) => y + deviation(y) * normal());
  return (params) => values(params).map((y, k) => y - data[k]);
}

describe.each(SEEDS)('on seed %d', (seed) => {
  test('a yearly wave that starts half a year out does not rest at amplitude 0', () => {
    const wave = ([height, day, mean]) => list(36, (k) => mean + height * Math.cos((TURN * (10 * k - day)) / 365));
    const truth = [7, 190, 12];
    expectMinimum(
      observed(wave, truth, seed, () => 0.8),
      truth,
      [3, 5, 10],
      { lower: [0, null, null] },
    );
  });

  test('an orbit does not rest at eccentricity 0, where its orientation has no effect', () => {
    const speeds = ([size, e, periapsis, phase]) =>
      list(40, (k) => {
        const anomaly = 0.37 * k + phase - periapsis;
        return size * (Math.cos(anomaly + periapsis) + e * Math.cos(2 * anomaly + periapsis));
      });
    const truth = [40, 0.3, 2.8, 1];
    const bounds = { lower: [0, 0, null, null], upper: [null, 0.9, null, null] };
    expectMinimum(
      observed(speeds, truth, seed, () => 2),
      truth,
      [30, 0.1, 0, 0.8],
      bounds,
    );
  });

  test('a dose in two compartments arrives from small amplitudes', () => {
    const hours = [0.1, 0.2, 0.4, 0.7, 1, 1.5, 2, 3, 5, 7, 10, 16, 24];
    const levels = ([fast, a, slow, b, uptake]) =>
      hours.map((t) => fast * Math.exp(-a * t) + slow * Math.exp(-b * t) - (fast + slow) * Math.exp(-uptake * t));
    const truth = [50, 1, 12, 0.07, 5];
    expectMinimum(
      observed(levels, truth, seed, (y) => 0.02 * y),
      truth,
      [1, 0.5, 1, 0.1, 1],
      { lower: 0 },
    );
  });

  test('equal rates of uptake and elimination are no kink', () => {
    const hours = [0.3, 0.6, 1, 2, 3, 4, 6, 9, 12, 20];
    const levels = ([up, down, volume]) =>
      hours.map((t) => ((200 * up) / volume) * ((Math.exp(-down * t) - Math.exp(-up * t)) / (up - down)));
    const truth = [0.41, 0.4, 25];
    expectMinimum(
      observed(levels, truth, seed, (y) => 0.06 * y),
      truth,
      [1, 0.1, 20],
      { lower: 0 },
    );
  });

  test.each(['huber', 'soft-l1'])('a %s loss far narrower than the noise takes few calls', (loss) => {
    const counts = ([height, rate, base]) => list(70, (k) => height * Math.exp((-rate * k) / 7) + base);
    const truth = [3e5, 0.5, 4e4];
    const fit = expectMinimum(
      observed(counts, truth, seed, () => 2000),
      truth,
      [2e5, 1, 1e4],
      { loss },
    );
    expect(fit.evaluations.f).toBeLessThan(250);
  });

  describe('an impedance', () => {
    const invert = ([re, im]) => [re / (re * re + im * im), -im / (re * re + im * im)];
    const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
    /** An impedance z in parallel with an element of constant phase. */
    const shunted = (z, w, q, power) =>
      invert(
        plus(
          invert(z),
          [Math.cos, Math.sin].map((part) => q * w ** power * part((power * TURN) / 4)),
        ),
      );
    const sweep = (impedance) => (params) => list(45, (k) => impedance(TURN * 10 ** (5 - k / 6.5), params)).flat();

    test('of two nested arcs arrives from a rough start', () => {
      const nested = sweep((w, [r0, q1, p1, r1, q2, p2, r2]) =>
        plus([r0, 0], shunted(plus([r1, 0], shunted([r2, 0], w, q2, p2)), w, q1, p1)),
      );
      const truth = [30, 1e-4, 0.85, 150, 4e-3, 0.8, 500];
      const bounds = { lower: 0, upper: [null, null, 1, null, null, 1, null] };
      const start = [1000, 1e-5, 0.8, 10, 1e-5, 0.8, 10];
      expectMinimum(
        observed(nested, truth, seed, (y) => 0.01 * y),
        truth,
        start,
        bounds,
      );
    });

    test('with a resistance that the data hardly show is no asymptote', () => {
      const coating = sweep((w, [r0, r1, q, power]) => plus([r0, 0], shunted([r1, 0], w, q, power)));
      const truth = [150, 4e8, 3e-9, 0.88];
      const bounds = { lower: 0, upper: [null, null, null, 1] };
      const fit = expectMinimum(
        observed(coating, truth, seed, (y) => 0.01 * y),
        truth,
        [100, 1e6, 1e-6, 0.9],
        bounds,
      );
      expect(fit.standardErrors[1]).toBeLessThan(0.05 * fit.x[1]);
    });
  });

  test('a network that may shift and turn converges in few calls, and stays where it was', () => {
    const { uniform, normal } = draws(seed + 10);
    const truth = list(28, () => 80 * uniform());
    const lengths = (x) =>
      list(14, (i) => list(i, (j) => Math.hypot(x[2 * i] - x[2 * j], x[2 * i + 1] - x[2 * j + 1]))).flat();
    const start = truth.map((value) => value + normal());
    const { x, evaluations } = expectMinimum(
      observed(lengths, truth, seed, () => 0.01),
      truth,
      start,
    );
    expect(Math.max(...truth.map((value, i) => Math.abs(x[i] - value)))).toBeLessThan(2);
    expect(evaluations.f).toBeLessThan(8 * truth.length);
  });
});

test('cameras and points that may shift, turn and grow cost few Jacobians', () => {
  const { normal } = draws(4);
  const [CAMERAS, POINTS] = [6, 20];
  const truth = [
    ...list(CAMERAS, (c) => [8 * Math.cos(c / 3), 8 * Math.sin(c / 3), c / 3]).flat(),
    ...list(2 * POINTS, normal),
  ];
  const pixels = (p) =>
    list(CAMERAS * POINTS, (k) => {
      const [camera, point] = [3 * (k % CAMERAS), 3 * CAMERAS + 2 * Math.floor(k / CAMERAS)];
      return 400 * Math.tan(Math.atan2(p[point + 1] - p[camera + 1], p[point] - p[camera]) - p[camera + 2]);
    });
  const start = truth.map((value) => value + 0.02 * normal());
  const fit = expectMinimum(
    observed(pixels, truth, 5, () => 0.3),
    truth,
    start,
  );
  expect(fit.evaluations.f).toBeLessThan(30 * truth.length);
  expect(fit.message).toMatch(/and \d+ more: not determined/);
});

test('a point on the axis of a cylinder does not slide along it after rounding', () => {
  for (let seed = 1; seed <= 12; seed++) {
    const { uniform } = draws(seed + 20);
    const points = list(40, (k) => [4 + 1.5 * Math.cos(k) + k / 30, 1.5 * Math.sin(k) - 2, k / 5 + uniform()]);
    const gaps = ([x, y, z, u, v, w, radius]) =>
      points.map(([a, b, c]) => {
        const along = ((a - x) * u + (b - y) * v + (c - z) * w) / Math.hypot(u, v, w);
        return Math.sqrt((a - x) ** 2 + (b - y) ** 2 + (c - z) ** 2 - along ** 2) - radius;
      });
    const { converged, x } = leastSquares(gaps, [4.5, -2, 4, 0, 0, 1, 1]);
    expect(converged).toBe(true);
    expect(Math.abs(x[2] - 4)).toBeLessThan(5);
  }
});

test('fewer equations than unknowns are solved', () => {
  const fit = leastSquares(([a, b, c]) => [a * a + 2 * b * b + c * c - 3, a * b - c], [3, 1, 2]);
  expect(fit).toMatchObject({ converged: true, f: expect.closeTo(0, 20) });
});

test('a wave that starts at amplitude 0, with the wrong phase, leaves its bound', () => {
  const wave = (t, [height, phase]) => height * Math.sin(t + phase);
  const ts = list(20, (k) => k / 3);
  const fit = curveFit(
    wave,
    ts,
    ts.map((t) => wave(t, [2, 3])),
    [0, 0],
    { lower: [0, null] },
  );
  expect(fit).toMatchObject({ converged: true, f: expect.closeTo(0, 16) });
});

test.each([0, 0.3, 0.5, 1, 4, 10])('a minimum at which J is 0 is no plateau, from %d', (start) => {
  expect(leastSquares(([x]) => [x * x + 1], [start])).toMatchObject({ converged: true, f: expect.closeTo(0.5, 13) });
});

describe('three waves that start at amplitude 0', () => {
  const PERIODS = [12.42, 12, 25.8];
  const START = Array(7).fill(0);
  const BOUNDS = { lower: [0, null, 0, null, 0, null, null] };
  const level = (p) =>
    list(120, (k) => PERIODS.reduce((sum, T, i) => sum + p[2 * i] * Math.cos((TURN * 5 * k) / T - p[2 * i + 1]), p[6]));

  function tide(seed, values = level) {
    const { uniform } = draws(seed + 100);
    const truth = [...[1.5, 0.5, 0.2].flatMap((height) => [height, TURN * uniform()]), 4];
    return { truth, residuals: observed(values, truth, seed, () => 0.04) };
  }

  test('arrive, since no step of many turns passes for noise', () => {
    for (const { truth, residuals } of list(40, (seed) => tide(seed))) expectMinimum(residuals, truth, START, BOUNDS);
  });

  test('arrive in single precision too, without crawling towards a bound or searching for ever', () => {
    for (const { truth, residuals } of list(12, (seed) => tide(seed, (p) => level(p).map(Math.fround)))) {
      const fit = leastSquares(residuals, START, { ...BOUNDS, maxEvaluations: 3000 });
      expect(fit.converged).toBe(true);
      expect(fit.f).toBeLessThan(1.001 * leastSquares(residuals, truth).f);
    }
  });
});
