// Fits that solvers tend to get wrong. Values are from SciPy 1.17 or, for polynomials, from exact arithmetic.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backends, curveFit, leastSquares, multiply, solve } from '../../src/index.js';
import { range } from '../support/checks.js';
import { decay, expectDigits, gaussian, line, polynomial, wobble } from './curves.js';

const measure = (model, xs, truth, spread) => xs.map((x, k) => model(x, truth) + spread * wobble(k));
const powers = (t, coefficients) => coefficients.map((_, k) => t ** k);

describe('a start of the wrong size', () => {
  test('a peak at 532 nm that is a thousand times higher', () => {
    const xs = range(61).map((k) => 500 + k);
    const fit = curveFit(gaussian, xs, measure(gaussian, xs, [1000, 532, 4], 12.5), [1, 530, 5]);
    expect(fit.converged).toBe(true);
    expectDigits(fit.x, [1008.5706, 532.01547, 3.9785], 2e-6);
  });

  test('a line of slope 1e16', () => {
    const fit = curveFit(line, [1, 2, 3], [1.1e16, 1.9e16, 3.1e16], [1, 1]);
    expect(fit.converged).toBe(true);
    expectDigits(fit.x, [1e16, 1e15 / 3], 1e-6);
  });

  test('Michaelis-Menten from ones', () => {
    const rate = (s, [limit, half]) => (limit * s) / (half + s);
    const xs = [0.02, 0.06, 0.11, 0.22, 0.56, 1.1];
    const fit = curveFit(rate, xs, measure(rate, xs, [210, 0.065], 5), [1, 1]);
    expect(fit.converged).toBe(true);
    expectDigits([...fit.x, fit.f], [207.666, 0.0627064, 49.91866], 1e-5);
  });

  test.each([1, 2, 3, 4])('a viscosity law from ones, where its pole has hardly any effect, with noise %d', (draw) => {
    const law = (kelvin, [base, slope, pole]) => base + slope / (kelvin - pole);
    const xs = range(14).map((k) => 750 + 60 * k);
    const truth = [-2, 5000, 480];
    const ys = xs.map((x, k) => law(x, truth) + 0.03 * wobble(k * draw));
    const fit = curveFit(law, xs, ys, [1, 1, 1]);
    expect(fit.converged).toBe(true);
    expectDigits(fit.x, curveFit(law, xs, ys, truth).x, 1e-6);
  });

  test("neither a peak's place nor its height changes the fit", () => {
    const offsets = range(61).map((k) => k - 30);
    const ys = measure(gaussian, offsets, [1, 2, 4, 0.5], 0.02);
    const plain = curveFit(gaussian, offsets, ys, [1, 2, 4, 0.5]);
    fc.assert(
      fc.property(fc.nat(9), fc.integer({ min: -3, max: 6 }), (place, height) => {
        const [origin, unit] = [10 ** place, 10 ** height];
        const { x, standardErrors, converged } = curveFit(
          gaussian,
          offsets.map((t) => origin + t),
          ys.map((y) => unit * y),
          [1, origin, 5, 0],
        );
        expect(converged).toBe(true);
        expectDigits(
          [x[0] / unit, x[1] - origin, Math.abs(x[2]), standardErrors[1]],
          [...plain.x.slice(0, 3), plain.standardErrors[1]],
          1e-3,
        );
      }),
    );
  });
});

describe.each(backends())('x far from 0, on %s', (backend) => {
  const ramp = range(10).map((k) => 20 + k / 2 + wobble(k) / 10);
  const years = range(31).map((k) => 1990 + k);
  const swell = range(31).map((k) => 20 + 5 * Math.sin((4 * k) / 30) + k / 10 + wobble(k) / 5);

  test.each([1000, 60_000])('a line through timestamps %d ms apart', (interval) => {
    const times = range(10).map((k) => 1.7e12 + interval * k);
    for (const jacobian of [undefined, (t) => [t, 1]]) {
      const fit = curveFit(line, times, ramp, [0, 0], { jacobian, backend });
      expect(fit.converged).toBe(true);
      expectDigits([fit.x[0] * interval, fit.standardErrors[0] * interval], [0.4997434, 0.009138954], 1e-5);
    }
  });

  test.each([undefined, powers])('a cubic and a quartic in calendar years, with Jacobian %#', (jacobian) => {
    const cubic = curveFit(polynomial, years, swell, [1, 1, 1, 1], { jacobian, backend });
    expectDigits([cubic.x[3], cubic.standardErrors[3]], [6.672219e-4, 1.007575e-4], 1e-4);
    const quartic = curveFit(polynomial, years, swell, [0, 0, 0, 0, 0], { jacobian, backend });
    expectDigits([quartic.f], [0.307154], 1e-3);
    expect([cubic.converged, quartic.converged]).toEqual([true, true]);
  });

  test('a polynomial is right, with the right error, or says that rounding hides the minimum', () => {
    const endings = new Set();
    for (const n of [3, 4, 5, 6, 7, 8]) {
      const ones = Array(n).fill(1);
      const centred = curveFit(
        polynomial,
        range(31).map((k) => k - 15),
        swell,
        ones,
      );
      for (const origin of [100, 1990, 45_000, 1e6, 1.7e9, 1.7e12, 1e14]) {
        for (const jacobian of [undefined, powers]) {
          const fit = curveFit(
            polynomial,
            range(31).map((k) => origin + k),
            swell,
            ones,
            { jacobian, backend },
          );
          endings.add(fit.message.replace(/:.*(Measure x).*/, ': $1'));
          if (fit.converged) expectDigits([fit.f], [centred.f], 1e-2);
          else expect(fit.parameterStatus).not.toContain('estimated');
          const error = fit.standardErrors[n - 1];
          if (error !== Infinity) expectDigits([error], [centred.standardErrors[n - 1]], 0.1);
        }
      }
    }
    expect(endings).toContain('Stalled: Measure x');
  });
});

describe('a model with errors of its own', () => {
  const ts = range(30).map((k) => k / 4);
  const ys = measure(decay, ts, [5, 0.6, 1], 0.05);
  const exact = curveFit(decay, ts, ys, [1, 1, 1]);

  test.each([
    ['single precision', (t, p) => Math.fround(decay(t, p))],
    ['single-precision parameters', (t, p) => decay(t, p.map(Math.fround))],
    ['five decimals', (t, p) => Number(decay(t, p).toFixed(5))],
    ["a solver's tolerance", (t, p) => decay(t, p) + 1e-6 * Math.sin(1e12 * (p[0] + 3 * p[1] + 7 * p[2]) * (t + 1))],
    ['a hidden offset', (t, p) => 1e10 + decay(t, p) - 1e10],
  ])('%s leaves the fit and its errors right', (_, model) => {
    for (const fit of [
      curveFit(model, ts, ys, [1, 1, 1]),
      leastSquares((p) => ts.map((t, k) => model(t, p) - ys[k]), [1, 1, 1]),
    ]) {
      expect(fit.converged).toBe(true);
      expectDigits(fit.x, exact.x, 1e-3);
      expectDigits(fit.standardErrors, exact.standardErrors, 0.01);
    }
  });

  test.each([6, 7, 8, 9, 10])('a growth curve of %d digits arrives from ones', (digits) => {
    const growth = (age, [limit, rate, birth]) => limit * (1 - Math.exp(-rate * (age - birth)));
    const ages = range(40).map((k) => 1 + (k % 10));
    const lengths = measure(growth, ages, [600, 0.15, -0.8], 15);
    const clean = curveFit(growth, ages, lengths, [1, 1, 0]);
    const fit = curveFit((age, p) => Number(growth(age, p).toPrecision(digits)), ages, lengths, [1, 1, 0]);
    expect(fit.converged).toBe(true);
    expectDigits([fit.f], [clean.f], 1e-4);
  });
});

// Gauss-Newton's error is multiplied by the bend at each step.
test.each([-0.6, 0.6, 0.8, 0.9])('large residuals that bend by %s take few iterations', (bend) => {
  const jacobian = ([x]) => [[1], [2 * bend * x + 1]];
  const { converged, x, iterations } = leastSquares(([x]) => [x + 1, bend * x * x + x - 1], [0.3], { jacobian });
  expect(converged).toBe(true);
  expect(Math.abs(x[0])).toBeLessThan(1e-7);
  expect(iterations).toBeLessThan(15);
});

test('steps that a bound cuts short are not mistaken for slow convergence', () => {
  let iterations = 0;
  for (let draw = 1; draw <= 40; draw++) {
    const xs = range(40).map((k) => (1 + wobble(k * draw)) / 2);
    const ramps = (t, [base, ...rises]) =>
      rises.reduce((sum, rise, j) => sum + rise * Math.min(Math.max(20 * t - j, 0), 1), base);
    const ys = measure((t) => 1 + t * t, xs, [], 0.07);
    iterations += curveFit(ramps, xs, ys, Array(21).fill(0), { lower: 0 }).iterations;
  }
  expect(iterations / 40).toBeLessThan(5);
});

test('a fit that is cut off has standard errors only if it is at the minimum', () => {
  const ts = range(12);
  const ys = measure(decay, ts, [5, 0.6, 1], 0.05);
  const { x, standardErrors } = curveFit(decay, ts, ys, [1, 1, 1]);
  expect(curveFit(decay, ts, ys, [1, 1, 1], { maxIterations: 2 }).parameterStatus).toEqual(
    Array(3).fill('undetermined'),
  );
  expectDigits(
    curveFit(
      decay,
      ts,
      ys,
      x.map((p) => p * 1.00001),
      { maxIterations: 0 },
    ).standardErrors,
    standardErrors,
    1e-3,
  );
});

test.each([Infinity, Number.NaN])('a trial at which the Jacobian is %s does not pass for a minimum', (bad) => {
  const jacobian = ([a]) => [[Math.abs(a - 1) < 0.1 ? bad : 1], [0]];
  const fit = leastSquares(([a]) => [a - 1, 0.1], [3], { jacobian });
  expect(fit.converged).toBe(false);
  expect(Math.abs(fit.x[0] - 1)).toBeLessThan(0.2);
});

test.each([
  [45_000, 4],
  [1e6, 3],
  [1.7e9, 5],
])('an unused parameter does not keep a polynomial at %s of %s terms from ending', (origin, terms) => {
  const xs = range(31).map((k) => origin + k);
  const ys = range(31).map((k) => 20 + 3 * Math.sin(k / 5) + 0.1 * wobble(k));
  const fit = curveFit((t, p) => polynomial(t, p.slice(1)), xs, ys, Array(terms + 1).fill(1));
  expect(fit.iterations).toBeLessThan(50);
});

test.each([8, 10, 12])('two like terms that start equal are parted, in a model of %s digits', (digits) => {
  const two = (t, [a, k, b, l]) => a * Math.exp(-k * t) + b * Math.exp(-l * t);
  const ts = range(30).map((k) => k / 3);
  const ys = measure(two, ts, [4, 1.5, 2, 0.2], 0.02);
  const fit = curveFit((t, p) => Number(two(t, p).toPrecision(digits)), ts, ys, [1, 1, 1, 1]);
  expect(fit.converged).toBe(true);
  expectDigits([fit.f], [curveFit(two, ts, ys, [4, 1.5, 2, 0.2]).f], 1e-5);
});

test.each([1, 2, 3, 4, 5, 6])('in single precision, the offset under a tall decay is found with noise %d', (draw) => {
  const ts = range(40).map((k) => k / 2);
  for (const height of [1e7, 1e8]) {
    const ys = ts.map((t, k) => decay(t, [height, 0.8, height / 1e3]) + (height / 300) * wobble(k * draw));
    const fit = curveFit((t, p) => Math.fround(decay(t, p)), ts, ys, [1, 1, 1]);
    expect(fit.converged).toBe(true);
    expectDigits([fit.f], [curveFit(decay, ts, ys, [height, 1, 1]).f], 1e-5);
  }
});

test.each([
  [3, 2000, true],
  [3, 1e6, false],
  [4, 532, true],
  [4, 45_000, false],
  [4, 1e6, false],
  [5, 2000, false],
])('in single precision, %d powers of x near %d converge only if they fit: %s', (terms, origin, isReachable) => {
  const ys = range(31).map((k) => 20 + 3 * Math.sin(k / 5) + 0.1 * wobble(k));
  const xs = range(31).map((k) => origin + k);
  const fit = curveFit((t, p) => Math.fround(polynomial(t, p)), xs, ys, Array(terms).fill(1));
  const least = curveFit(polynomial, range(31), ys, Array(terms).fill(1)).f;
  expect(fit.converged).toBe(fit.f < 1.01 * least);
  if (isReachable) expect(fit.converged).toBe(true);
});

test('terms that cancel down to their rounding are not taken for an exact fit', () => {
  const ts = range(40).map((k) => 1e6 + k / 4);
  const ys = ts.map((t, k) => Math.sin(t - 1e6) + 0.01 * wobble(k));
  const fit = leastSquares((p) => ts.map((t, k) => polynomial(t, p) - ys[k]), range(7).fill(1));
  expect(fit.converged && fit.f > 10).toBe(false);
});

test('a fit with fewer residuals than parameters takes the shortest steps, and stops once they vanish', () => {
  const A = range(20).map((k) => range(50).map((i) => Math.sin(k * k + i * (k + 1))));
  const misfit = (x) => A.map((row, k) => row.reduce((sum, entry, i) => sum + entry * x[i], -k));
  const fit = leastSquares(misfit, range(50).fill(0), { jacobian: () => A, scale: 1 });
  const shortest = multiply(A, solve(multiply(A, A, { transposeB: true }), range(20)), { transposeA: true });
  expect(fit.converged).toBe(true);
  for (const [i, value] of shortest.entries()) expect(fit.x[i]).toBeCloseTo(value, 10);
  expect(fit.evaluations.f).toBeLessThanOrEqual(3);
});
