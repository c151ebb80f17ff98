import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { draws } from '../../bench/quality/problem.js';
import { confidenceIntervals, curveFit, leastSquares, predict } from '../../src/index.js';
import { expectClose, range } from '../support/checks.js';

/** As flat as an option's price, far from the money. */
const tail = (steepness) => (v) => v * Math.exp(-steepness / (v * v));

test.each([0.5, 0.9, 1.5, 3])(
  'a root is found from a flat tail of steepness %d, with or without bounds',
  (steepness) => {
    const price = tail(steepness);
    for (const box of [{}, { lower: 0.001, upper: 5 }]) {
      const fit = leastSquares(([v]) => [price(v) - price(0.8)], [0.2], box);
      expect(fit.converged).toBe(true);
      expect(fit.x[0]).toBeCloseTo(0.8, 8);
      expect(fit.evaluations.f).toBeLessThan(1000);
    }
  },
);

test.each([2, 3, 8])('an arm of %d links converges when it is stretched out of reach', (links) => {
  const target = [links, links / 2];
  const ends = (x) => [Math.cos, Math.sin].map((part) => Array.from(x, part));
  const residuals = (x) => ends(x).map((parts, k) => parts.reduce((sum, part) => sum + part) - target[k]);
  const jacobian = (x) => [Array.from(x, (angle) => -Math.sin(angle)), Array.from(x, Math.cos)];
  for (const options of [{}, { jacobian }]) {
    const fit = leastSquares(residuals, range(links).map(Math.sin), options);
    expect(fit).toMatchObject({ converged: true, f: expect.closeTo((Math.hypot(...target) - links) ** 2 / 2, 9) });
  }
});

test('scale sets the units in which a step is short', () => {
  const lengthen = (scale) => leastSquares(([a, b]) => [Math.hypot(a, b) - 101], [100, 1], { scale }).x;
  expectClose(lengthen(1), [100.995, 1.01], 1e-3);
  expect(lengthen([1, 100])[1]).toBeGreaterThan(10);
  expect(() => lengthen(0)).toThrow(/scale must be a positive/);
});

test('a bounded yield curve does not creep to its bound', () => {
  const hump = (t, u) => (1 - Math.exp(-t / u)) / (t / u) - Math.exp(-t / u);
  const svensson = (t, [a, b, c, d, u, v]) => a + b * (hump(t, u) + Math.exp(-t / u)) + c * hump(t, u) + d * hump(t, v);
  const years = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30];
  const yields = [4.1, 3.99, 3.88, 3.86, 3.97, 4.24, 4.47, 4.71, 4.77, 4.74, 4.66];
  const box = { lower: [0, -15, -30, -30, 0.05, 0.05], upper: [15, 30, 30, 30, 30, 30] };
  const fit = curveFit(svensson, years, yields, [4, -1, 1, 1, 1.5, 8], box);
  expect(fit.converged).toBe(true);
  expect(fit.f).toBeLessThanOrEqual(0.0785232514);
  expect(fit.evaluations.f).toBeLessThan(5000);
});

test.each([0, 8])('a runaway in logarithms is not converged, from %d', (start) => {
  const xs = range(8).map((k) => k + 1);
  const model = (x, [v, k]) => (Math.exp(v) * x) / (Math.exp(k) + x);
  expect(
    curveFit(
      model,
      xs,
      xs.map((x) => 2 * x + 0.03 * x * x),
      [start, start],
    ).message,
  ).toMatch(/levels off/);
});

test.each([5, 1000])('under the Cauchy loss at its default scale, intervals hold with noise of %d', (noise) => {
  const { normal } = draws(3);
  const xs = range(100);
  const hits = range(50).filter(() => {
    const ys = xs.map((x) => noise * (3 + x / 2 + normal()));
    const [low, high] = confidenceIntervals(curveFit((x, [a, b]) => a + b * x, xs, ys, [1, 1], { loss: 'cauchy' }))[1];
    return low <= noise / 2 && noise / 2 <= high;
  });
  expect(hits.length).toBeGreaterThanOrEqual(41);
});

test('a fit that version 1 stored as JSON keeps its intervals and bands', () => {
  const { whole, loose, bounded, exact } = JSON.parse(
    readFileSync(new URL('stored-fits.json', import.meta.url), 'utf8'),
  );
  const decay = (t, [a, k, c = 1]) => a * c * Math.exp(-k * t);
  const fresh = curveFit(decay, [0, 1, 2, 3], [5, 3.1, 1.8, 1.1], [1, 1]);
  expectClose(confidenceIntervals(whole).flat(), confidenceIntervals(fresh).flat(), 1e-6);
  expectClose(predict(decay, whole, [1.5]).prediction.upper, predict(decay, fresh, [1.5]).prediction.upper, 1e-6);
  expect(confidenceIntervals(loose)[0]).toEqual([-Infinity, Infinity]);
  expect(confidenceIntervals(bounded)[0]).toEqual([Number.NaN, Number.NaN]);
  expect(predict(decay, exact, [1.5]).prediction.upper[0]).toBe(Infinity);
});
