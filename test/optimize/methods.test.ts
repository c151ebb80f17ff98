import { expect, test } from 'vitest';
import { minimize } from '../../src/index.js';
import { expectClose } from '../support/checks.js';
import { FREE_METHODS, METHODS, parabola, rosenbrock } from '../support/functions.js';

function trace({ f, ...derivatives }, x0, options) {
  const iterations = [];
  const result = minimize(f, x0, {
    ...derivatives,
    ...options,
    onIteration: (iteration) => void iterations.push(iteration),
  });
  return { iterations, result };
}

test.each(METHODS)('%s reports every iteration, and its steps add up to the path', (method) => {
  const { iterations, result } = trace(rosenbrock, [-1.2, 1], { method, maxIterations: 100 });
  expect(iterations.map(({ iteration }) => iteration)).toEqual(
    Array.from({ length: result.iterations }, (_, k) => k + 1),
  );
  let at = [-1.2, 1];
  for (const { x, f, step, accepted, shift, axes, active } of iterations) {
    expectClose(
      x,
      at.map((value, i) => value + (accepted ? step[i] : 0)),
      1e-14,
    );
    expect([f, active]).toEqual([rosenbrock.f(x), [0, 0]]);
    expect(shift).toBeGreaterThanOrEqual(0);
    expect(axes === null).toBe(method.startsWith('projected') || method === 'newton');
    at = [...x];
  }
});

test.each(FREE_METHODS)('%s refuses bounds, and names a method that takes them', (method) => {
  expect(() => minimize(rosenbrock.f, [0, 0], { method, upper: [null, 3] })).toThrow(
    /upper\[1\] is 3; use 'ellipsoid'/,
  );
});

test("Newton's method takes full steps, also uphill", () => {
  const { iterations, result } = trace(rosenbrock, [-1.2, 1], { method: 'newton' });
  expectClose(
    iterations.slice(0, 3).map(({ f }) => f),
    [4.731884, 1411.845179, 0.055966],
    1e-6,
  );
  expect(result.converged).toBe(true);
  expect(trace(rosenbrock, [-1.2, 1], { method: 'newton', maxIterations: 2 }).result.f).toBe(iterations[0].f);
});

test("Newton's method comes back when it diverges", () => {
  const cone = {
    f: ([x]) => Math.hypot(1, x),
    gradient: ([x]) => [x / Math.hypot(1, x)],
    hessian: ([x]) => [Math.hypot(1, x) ** -3],
  };
  expect(trace(cone, [2], { method: 'newton' }).result).toMatchObject({ converged: true, f: 1 });
});

test('the trust region doubles after good steps', () => {
  const { iterations } = trace(parabola(10), [0], { method: 'trust-region' });
  expectClose(
    iterations.map(({ x }) => x[0]),
    [1, 3, 7, 10],
    1e-10,
  );
  expect(iterations.map(({ axes }) => axes[0])).toEqual([1, 2, 4, 8]);
});

test('Levenberg-Marquardt halves its shift after good steps, and quadruples it after poor ones', () => {
  const { iterations } = trace(rosenbrock, [-1.2, 1], { method: 'levenberg-marquardt' });
  expect(iterations.slice(0, 3).map(({ shift, accepted }) => [shift, accepted])).toEqual([
    [1, true],
    [0.5, false],
    [2, true],
  ]);
});

test("the interior method's axes are the distances to the nearer bounds", () => {
  const [first] = trace(rosenbrock, [-1.2, 1.995], {
    method: 'interior',
    lower: [-2, 0],
    upper: [0.8, 2],
    release: 'stationary',
  }).iterations;
  expectClose(first.axes, [0.8, 0.005], 1e-12);
  expect([first.active, first.step[1]]).toEqual([[0, 1], 0]);
});
