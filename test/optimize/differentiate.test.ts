import { describe, expect, test } from 'vitest';
import { differentiate, inverse, minimize } from '../../src/index.js';
import { expectClose } from '../support/checks.js';
import { fenced, inUnits, rosenbrock } from '../support/functions.js';

const wavy = {
  f: ([x, y]) => Math.exp(x) * Math.sin(y) + x * x * y,
  gradient: ([x, y]) => [Math.exp(x) * Math.sin(y) + 2 * x * y, Math.exp(x) * Math.cos(y) + x * x],
  hessian([x, y]) {
    const mixed = Math.exp(x) * Math.cos(y) + 2 * x;
    return [Math.exp(x) * Math.sin(y) + 2 * y, mixed, mixed, -Math.exp(x) * Math.sin(y)];
  },
};

describe.each(['f alone', 'the gradient'])('with %s', (supply) => {
  const derivatives = (problem, x, box = {}) => {
    const { f, gradient } = fenced(problem, box);
    return differentiate(f, x, { ...box, ...(supply !== 'f alone' && { gradient }) });
  };

  test.each([
    ['inside', [0.3, 1.1], {}],
    ['at the origin', [0, 0], {}],
    ['a hair from the origin', [1e-17, -1e-13], {}],
    ['in a corner', [0.3, 1.1], { lower: [0.3, -9], upper: [9, 1.1] }],
    ['a hair from a bound', [0.3, 1.1], { lower: 0.3 - 1e-12 }],
    ['in a narrow box', [0.3, 1.1], { lower: [0.29, 1.09], upper: [0.31, 1.11] }],
  ])('%s', (_, x, box) => {
    const { gradient, hessian } = derivatives(wavy, x, box);
    expectClose(gradient, wavy.gradient(x), 1e-8);
    expectClose(hessian.flat(), wavy.hessian(x), 1e-6);
    expect(hessian[0][1]).toBe(hessian[1][0]);
  });

  test.each([{ units: [1e-9, 1e7] }, { times: 1e-20 }, { plus: 1e5 }])('the units %j do not matter', (change) => {
    const { units = [1, 1], times = 1 } = change;
    const { hessian } = derivatives(inUnits(wavy, change), [0.3 * units[0], 1.1 * units[1]]);
    const restored = hessian.flatMap((row, i) => row.map((entry, j) => (entry * units[i] * units[j]) / times));
    expectClose(restored, wavy.hessian([0.3, 1.1]), 1e-5);
  });

  test('at a minimum where f is 0, and with a fixed variable', () => {
    expectClose(derivatives(rosenbrock, [1, 1]).hessian.flat(), [802, -400, -400, 200], 1e-7);
    const fixed = derivatives(rosenbrock, [1, 1], { lower: [-5, 1], upper: [5, 1] });
    expectClose(fixed.hessian.flat(), [802, 0, 0, 0], 1e-7);
  });
});

test.each([
  [5, 2],
  [1e6, 1e-2],
  [0, 1e-7],
])('the standard errors of a normal sample around %s, of spread %s, are σ/√n and σ/√(2n)', (centre, spread) => {
  const data = Array.from({ length: 50 }, (_, k) => centre + spread * Math.sin(k * k));
  const loss = ([mean, sigma]) => data.reduce((sum, y) => sum + Math.log(sigma) + ((y - mean) / sigma) ** 2 / 2, 0);
  const lower = [null, 0];
  const { x } = minimize(loss, [centre, spread], { lower });
  const covariance = inverse(differentiate(loss, x, { lower }).hessian);
  expectClose([(50 * covariance[0][0]) / x[1] ** 2, (100 * covariance[1][1]) / x[1] ** 2], [1, 1], 1e-4);
});

test('f may give the gradient too', () => {
  const { hessian } = differentiate((x) => [wavy.f(x), wavy.gradient(x)], [0.3, 1.1], { gradient: true });
  expectClose(hessian.flat(), wavy.hessian([0.3, 1.1]), 1e-8);
});

test.each([
  [() => differentiate(wavy.f, [2, 0], { upper: 1 }), 'x[0] is 2, which is outside its bounds'],
  [() => differentiate(() => Number.NaN, [1]), 'f(x) must be'],
  [() => differentiate(([a, b]) => (b === 1 ? a : Number.NaN), [1, 1]), 'the derivatives for x[1] are not finite'],
  [() => differentiate(wavy.f, [1, 1], { step: 1 }), 'step'],
  [() => differentiate(async () => 1, [1]), 'differentiate is synchronous'],
])('bad input %# names its cause', (call, message) => {
  expect(call).toThrow(message);
});

describe.each([
  ['the tail of an exponential', (x) => 1 + Math.exp(x), Math.exp, -60],
  ['a falling exponential', (x) => 1 - Math.exp(x), (x) => -Math.exp(x), -60],
  ['a penalty that is far off', (x) => 1 + Math.max(x, 0) ** 2, (x) => 2 * Math.max(x, 0), -60],
  ['a penalty that is near', (x) => 1 + Math.max(x, 0) ** 2, (x) => 2 * Math.max(x, 0), -0.01],
])('level ground before a wall, on %s', (_, f, slope, x) => {
  test.each([{}, { lower: -100, upper: 100 }, { lower: -60, upper: 100 }])('has no slope within %j', (box) => {
    for (const gradient of [false, ([t]) => [slope(t)]]) {
      const found = differentiate(([t]) => f(t), [x], { ...box, gradient });
      expectClose([1 + found.gradient[0], 1 + found.hessian[0][0]], [1, 1], 1e-12);
    }
  });
});

test('a wall that lies far inside the box does not hold a variable on its bound', () => {
  const { x, converged } = minimize(([a, b]) => 1 - Math.exp(a) + (b - 1) ** 2, [-60, 0], { lower: -60, upper: 10 });
  expect(converged).toBe(true);
  expect(x[0]).toBe(10);
});

test.each([1e-5, 3e-5, 1e-4, 1e-2])('a curvature is found %s from where f is undefined', (gap) => {
  const { hessian } = differentiate(([a]) => (a < 1 - gap ? Number.NaN : a ** 3), [1]);
  expectClose(hessian[0], [6], 1e-4);
});
