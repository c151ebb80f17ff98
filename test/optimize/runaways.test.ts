// Models that tend to a simpler one as a variable runs away, and their neighbours that do have a minimum.
import { expect, test } from 'vitest';
import { list, squares, sum, term, variables } from '../../bench/quality/formula.js';
import { draws, problem } from '../../bench/quality/problem.js';
import { curveFit, minimize } from '../../src/index.js';

const SEEDS = [1, 2, 3];
const TIMES = list(21, (i) => i / 10 - 1);

/** With derivatives up to this order. */
function solve({ exact, x0, lower }, order) {
  const gradient = order > 0 ? (x, g) => exact.gradient(x, g) : undefined;
  const hessian = order > 1 ? (x, H) => exact.hessian(x, H) : undefined;
  return minimize((x) => exact.f(x), x0, { gradient, hessian, lower });
}

const curve = (model, truth, x0) =>
  problem('', squares(TIMES.map((t) => term(`${model} - y`, { t, y: truth(t) }))), x0);

test.each([2, 14])('a regression on %d terms, whose counts scatter too little, has no dispersion', (n) => {
  for (const seed of SEEDS) {
    const { normal } = draws(seed);
    const [r, ...weights] = variables(n + 1);
    const surprises = list(10 * n, () => {
      const mean = term('exp(sum)', { sum: sum(weights.map((w, i) => term('w * u', { w, u: i ? normal() : 1 }))) });
      const y = 6 + Math.round(normal());
      const rising = list(y, (j) => term('-log(r + j)', { r, j }));
      return sum([term('(r + y) * log(r + mean) - r * log(r) - y * log(mean)', { r, y, mean }), ...rising]);
    });
    const lower = [1e-6, ...list(n, () => -Infinity)];
    const { message } = solve(problem('', sum(surprises), [1, ...list(n, () => 0)], { lower }), 1);
    expect(message).toContain('x[0] goes to +infinity');
  }
});

/** To points along the x axis, which lie on an S and an arc of this curvature. */
function circle(bend, x0) {
  const points = TIMES.map((t) => ({ u: 6 * t, v: 0.3 * Math.sin(6 * t) + 18 * bend * t * t }));
  return problem('', squares(points.map((point) => term('sqrt((u - x1)^2 + (v - x2)^2) - x3', point))), x0);
}

test.each([1, 2])('a circle that becomes a line is not converged, with derivatives of order %d', (order) => {
  for (const seed of SEEDS) expect(solve(circle(0, [1, 3 * seed, 10]), order).status).toBe('stalled');
});

test.each([1, 2])('a wide circle is converged, with derivatives of order %d', (order) => {
  const { converged, x } = solve(circle(1 / 2000, [1, 1, 1]), order);
  expect(converged).toBe(true);
  expect(x[2] / 2000).toBeCloseTo(1, 1);
});

test("a fit's Jacobian resolves a minimum that is far out in such a valley", () => {
  const rise = (t, [top, height, rate]) => top - height * Math.exp(-rate * t);
  const ys = TIMES.map((t) => rise(t, [3003, 3000, 1 / 1500]) + 5e-5 * t * Math.cos(10 * Math.PI * t));
  const { converged, x } = curveFit(rise, TIMES, ys, [1, 1, 0.5]);
  expect(converged).toBe(true);
  expect(x[1] / 3000).toBeCloseTo(1, 2);
});

test.each([0, 1, 2])('a rise that becomes a line is not converged from a large start, at order %d', (order) => {
  const rise = curve('x1 - x2 * exp(-x3 * t)', (t) => 2 * t + 0.2 * t * t, [2000, 2000, 1e-3]);
  expect(solve(rise, order).converged).toBe(false);
});
