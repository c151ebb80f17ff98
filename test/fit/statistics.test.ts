import { describe, expect, test } from 'vitest';
import { confidenceIntervals, curveFit, leastSquares, predict } from '../../src/index.js';
import { twoSidedQuantile } from '../../src/statistics/quantile.js';
import { expectClose, range } from '../support/checks.js';
import { decay, expectDigits, line, wobble } from './curves.js';

const ts = range(12).map((k) => k / 2);
const ys = [5.6, 4.1, 3.3, 2.4, 1.9, 1.5, 1.3, 1.0, 0.9, 0.75, 0.6, 0.62];
const sigma = range(12).map((k) => 0.1 + 0.02 * k);

const halfWidths = ({ lower, upper }) => [...upper].map((high, k) => (high - lower[k]) / 2);

// From scipy.stats.t 1.17.
test.each([
  [0.95, 1, 12.706204736174694],
  [0.95, 2, 4.302652729749462],
  [0.95, 3, 3.1824463052837078],
  [0.5, 4, 0.7406970841126829],
  [0.999999, 5, 28.478473462819565],
  [0.01, 7, 0.012987718654428932],
  [0.6827, 30, 1.0169692106477994],
  [0.95, 999, 1.9623414611334493],
  [0.999999, 1000, 4.922289523423825],
  [0.95, 1e6, 1.959966356814107],
  [0.95, Infinity, 1.959963984540054],
])("Student's t at the level %d with %d degrees of freedom", (level, degrees, expected) => {
  expectDigits([twoSidedQuantile(level, degrees)], [expected], 1e-8);
});

// From SciPy's curve_fit and t, with the exact Jacobian.
test.each([
  [
    'no weights',
    {},
    [0.99866518, 0.004094467],
    [0.14407475, 0.047973127, 0.1164868],
    [4.828994, 0.47182311],
    [0.091699355, 0.10455215],
    [0.17135231, 0.1785609],
  ],
  [
    'sigma',
    { sigma },
    [0.99863299, 0.18123244],
    [0.18308068, 0.056457422, 0.18205444],
    [4.8310741, 0.49264714],
    [0.065855214, 0.16829391],
    [0.11666712, 0.42037097],
  ],
  [
    'absoluteSigma',
    { sigma, absoluteSigma: true },
    [0.99863299, 0.18123244],
    [0.37260602, 0.11490221, 0.37051741],
    [4.8310741, 0.49264714],
    [0.13402861, 0.34251196],
    [0.23744106, 0.85553951],
  ],
])('goodness, intervals and bands agree with SciPy given %s', (_, options, goodness, margins, curve, narrow, wide) => {
  const fit = structuredClone(curveFit(decay, ts, ys, [4, 1, 0], options));
  expect(fit.degreesOfFreedom).toBe(9);
  expectDigits([fit.rSquared, fit.reducedChiSquare], goodness, 1e-6);
  expectDigits(
    confidenceIntervals(fit).flat(),
    margins.flatMap((margin, i) => [fit.x[i] - margin, fit.x[i] + margin]),
    1e-6,
  );
  const { y, confidence, prediction } = predict(decay, fit, [0.25, 8], options.sigma && { sigma: [0.1, 0.4] });
  expectDigits([...y, ...halfWidths(confidence), ...halfWidths(prediction)], [...curve, ...narrow, ...wide], 1e-6);
});

test.each([0, 1e6, 1.7e12])("a line's bands are the textbook's, with x from %d on", (origin) => {
  const xs = range(10).map((k) => origin + 1000 * k);
  const fit = curveFit(
    line,
    xs,
    range(10).map((k) => 20 + k / 2 + wobble(k) / 10),
    [1, 1],
  );
  const places = [0, 4.5, 20];
  const { confidence, prediction } = predict(
    line,
    fit,
    places.map((k) => origin + 1000 * k),
    { level: 0.99 },
  );
  const margin = (more) => (k) => 3.3553873 * Math.sqrt(fit.reducedChiSquare * (more + 1 / 10 + (k - 4.5) ** 2 / 82.5));
  expectDigits(
    [...halfWidths(confidence), ...halfWidths(prediction)],
    [...places.map(margin(0)), ...places.map(margin(1))],
    1e-5,
  );
});

test('R² is of the unweighted residuals, also under a covariance, and NaN where y never varies', () => {
  const covariance = sigma.map((a, i) => sigma.map((b, j) => a * b * 0.5 ** Math.abs(i - j)));
  const { x, rSquared } = curveFit(line, ts, ys, [1, 1], { sigma: covariance });
  const squares = (guess) => ys.reduce((sum, y, k) => sum + (y - guess(k)) ** 2, 0);
  const mean = ys.reduce((sum, y) => sum + y) / 12;
  expect(rSquared).toBeCloseTo(1 - squares((k) => line(ts[k], x)) / squares(() => mean), 12);
  expect(curveFit(line, [0, 1, 2], [0.1, 0.1, 0.1], [1, 1]).rSquared).toBeNaN();
});

test('one sigma for all points is that of a new point too', () => {
  const bands = (options) => halfWidths(predict(line, curveFit(line, ts, ys, [1, 1], options), [1]).prediction);
  expectDigits(bands({ sigma: 0.3 }), bands(), 1e-7);
});

describe('parameters without a standard error', () => {
  const unused = (t, [a, b, c, d]) => a * t + b + c + (t > 100 ? d : 0);
  const bounds = { lower: [null, null, 1, null], upper: [-1, null, 1, null] };
  const fenced = (t, p) => (p[0] > -1 || p[2] !== 1 ? expect.unreachable() : unused(t, p));
  const fit = curveFit(fenced, ts, ys, [-2, 0, 1, 0], bounds);

  test('have intervals that say so, and only the fixed one saves a degree of freedom', () => {
    const [onBound, , fixed, undetermined] = confidenceIntervals(fit);
    expect([onBound, fixed, undetermined]).toEqual([
      [Number.NaN, Number.NaN],
      [1, 1],
      [-Infinity, Infinity],
    ]);
    expect(fit.degreesOfFreedom).toBe(9);
  });

  test('are held, or make the band infinite where they matter', () => {
    const [low, high] = confidenceIntervals(fit)[1];
    expect(halfWidths(predict(fenced, fit, [1, 200]).confidence)).toEqual([
      expect.closeTo((high - low) / 2, 8),
      Infinity,
    ]);
  });
});

test('predict takes xs in the forms that curveFit does, and a point outside the model spoils no other', () => {
  const root = (t, [a]) => a * Math.sqrt(t);
  const fit = curveFit(root, ts, ys, [1]);
  expect(predict(root, fit, [' 4\r', 9n, new Date(16)])).toEqual(predict(root, fit, [4, 9, 16]));
  const { confidence } = predict(root, fit, [-1, 4]);
  expect([...confidence.upper]).toEqual([Number.NaN, expect.closeTo(predict(root, fit, [4]).confidence.upper[0], 10)]);
  expect(predict(root, fit, []).y).toHaveLength(0);

  const plane = ([u, v], [a, b]) => a * u + b * v;
  const byRows = curveFit(
    plane,
    ts.map((t) => [t, 1]),
    ys,
    [1, 1],
  );
  expectClose(
    predict(plane, byRows, [[3, 1]]).prediction.upper,
    predict(line, curveFit(line, ts, ys, [1, 1]), [3]).prediction.upper,
    1e-7,
  );
});

test('leastSquares has the statistics of the same curveFit', () => {
  const fit = leastSquares((p) => ts.map((t, k) => decay(t, p) - ys[k]), [4, 1, 0]);
  expectDigits(confidenceIntervals(fit).flat(), confidenceIntervals(curveFit(decay, ts, ys, [4, 1, 0])).flat(), 1e-6);
  expectDigits([fit.degreesOfFreedom, fit.reducedChiSquare], [9, 0.004094467], 1e-6);
});

test('bad input names its cause', () => {
  const fit = curveFit(line, ts, ys, [1, 1]);
  expect(() => confidenceIntervals(fit, { level: 95 })).toThrow('level must be between 0 and 1, such as 0.95, got 95');
  expect(() => confidenceIntervals(fit.x)).toThrow('fit must be the result of curveFit or leastSquares');
  expect(() => confidenceIntervals(JSON.parse(JSON.stringify(fit)))).toThrow('copy it with structuredClone');
  expect(() => predict(line, fit, Array(1e9))).toThrow('past the limit');
  expect(() => predict(line, fit, 3)).toThrow('xs must be an array');
  expect(() => predict(line, fit, [1, null])).toThrow('xs[1] must be a number, got null');
  expect(() => predict(line, fit, [1, 2], { sigma: [1, -1] })).toThrow('sigma[1] must be positive');
  expect(() => predict(line, curveFit(line, ts, ys, [1, 1], { sigma }), [1])).toThrow('sigma is needed');
});
