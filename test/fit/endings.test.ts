import { describe, expect, test } from 'vitest';
import { curveFit, leastSquares } from '../../src/index.js';
import { expectClose, range } from '../support/checks.js';
import { decay, expectDigits, gaussian, wobble } from './curves.js';

const ts = range(30).map((k) => (k + 1) / 3);

describe('a fit without a minimum says so, and gives no standard errors', () => {
  const wavelengths = range(61).map((k) => 500 + k);
  test.each([
    [
      'saturation, on data that never saturate',
      (t, [a, half]) => (a * t) / (half + t),
      ts,
      (t) => t + t ** 2 / 100,
      [1, 1],
      /x\[\d\] goes to \+infinity/,
    ],
    [
      'a rise that is over by the first point',
      (t, [a, k]) => a * (1 - Math.exp(-k * t)),
      ts,
      (t) => (t < 0.5 ? 3.1 : 3),
      [1, 1],
      /x\[1\] goes to \+infinity/,
    ],
    [
      'a peak that starts far from the data',
      gaussian,
      wavelengths,
      (t) => gaussian(t, [9, 532, 4, 1]),
      [1, 1, 1, 1],
      /plateau/,
    ],
  ])('%s', (_, model, xs, truth, start, cause) => {
    const fit = curveFit(model, xs, xs.map(truth), start);
    expect(fit).toMatchObject({ status: 'stalled', message: expect.stringMatching(cause) });
    expect(fit.parameterStatus).not.toContain('estimated');
  });
});

test('a parameter that has lost its effect is no failure where the fit is exact, or a bound has switched it off', () => {
  expect(
    curveFit(
      decay,
      ts,
      ts.map(() => 3),
      [1, 1, 1],
    ),
  ).toMatchObject({ converged: true, x: { 2: expect.closeTo(3, 12) } });
  expect(
    curveFit(
      decay,
      ts,
      ts.map((t) => decay(t, [-1, 0.5, 1])),
      [1, 1, 1],
      { lower: 0 },
    ),
  ).toMatchObject({
    converged: true,
    parameterStatus: ['on-bound', 'undetermined', 'estimated'],
  });
});

// Problems 2 and 6 of Moré, Garbow and Hillstrom (1981), with their published sums of squares.
test.each([
  [([a, b]) => [a - 13 + ((5 - b) * b - 2) * b, a - 29 + ((b + 1) * b - 14) * b], [0.5, -2], 48.9842],
  [([a, b]) => range(10).map((k) => 4 + 2 * k - Math.exp((k + 1) * a) - Math.exp((k + 1) * b)), [0.3, 0.4], 124.362],
  [([a]) => [a * a + 1, 1], [3], 2],
])(
  'minimum %# has large residuals and a singular J: it converges, without standard errors',
  (residuals, start, squares) => {
    const fit = leastSquares(residuals, start);
    expect(fit.converged).toBe(true);
    expectDigits([2 * fit.f], [squares], 1e-5);
    expect(fit.parameterStatus).not.toContain('estimated');
  },
);

test('a column that vanishes at the minimum stalls no start', () => {
  const fits = range(60).map((k) => leastSquares(([a]) => [a * a + 1 + (k % 3), 1], [0.2 + k / 7]));
  expect(fits.filter(({ converged, x }) => !converged || Math.abs(x[0]) > 1e-7)).toEqual([]);
});

test.each([
  undefined,
  (t, [a, k, b, l]) => [Math.exp(-k * t), -a * t * Math.exp(-k * t), Math.exp(-l * t), -b * t * Math.exp(-l * t)],
])('two terms that come to cancel each other are no minimum, with Jacobian %#', (jacobian) => {
  const twoRates = (t, [a, k, b, l]) => a * Math.exp(-k * t) + b * Math.exp(-l * t);
  for (const unit of [1e-5, 1e-6, 1e-7, 1e-9]) {
    const truth = [6 * unit, 2, 3 * unit, 0.15];
    const ys = ts.map((t, k) => twoRates(t, truth) + 0.1 * unit * wobble(k));
    const { converged, f } = curveFit(twoRates, ts, ys, [1, 1, 1, 1], { jacobian });
    expect(converged).toBe(f < 1.001 * curveFit(twoRates, ts, ys, truth).f);
  }
});

test('a start that is 1e15 times too high does not loosen the end', () => {
  const xs = range(61).map((k) => 6560 + k / 10);
  const ys = xs.map((x, k) => gaussian(x, [-3e-15, 6562.8, 0.4, 8e-15]) + 1e-16 * wobble(k));
  const fit = curveFit(gaussian, xs, ys, [-1, 6563, 1, 0]);
  expect(fit.converged).toBe(true);
  expectDigits([fit.f, fit.x[2]], [1.42073e-31, 0.396495], 1e-5);
});

test('residuals of 1e-12 still get their standard errors', () => {
  const errors = (spread) =>
    curveFit(
      decay,
      ts,
      ts.map((t, k) => decay(t, [5, 0.6, 1]) + spread * wobble(k)),
      [1, 1, 1],
    ).standardErrors.map((error) => error / spread);
  expectClose(errors(1e-12), errors(1e-6), 1e-3);
});
