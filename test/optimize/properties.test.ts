import fc from 'fast-check';
import { expect, test } from 'vitest';
import { denseProblem } from '../../examples/problems/dense.js';
import { dot, indefiniteMatrix, multiply, randomVector } from '../../examples/problems/matrices.js';
import { optionsFor } from '../../examples/problems/problem.js';
import { backends, minimize } from '../../src/index.js';
import { expectClose } from '../support/checks.js';
import { BOUNDED_METHODS, fenced, SUPPLIES } from '../support/functions.js';

const number = fc.integer({ min: -300, max: 300 }).map((k) => k / 100);
const width = fc.constantFrom(0, 1e-15, 1e-9, 1e-3, 0.5, 4, Infinity);
const variable = fc.record({ start: number, anchor: number, below: width, above: width });

/** An indefinite quadratic with ripples, inside a quartic bowl. */
function rippled(n, seed) {
  const [A, phase] = [indefiniteMatrix(n, seed), randomVector(n, seed + 1)];
  const wave = (x, i) => 3 * (x[i] + phase[i]);
  return {
    f: (x) => dot(x, multiply(A, x)) + x.reduce((sum, value, i) => sum + Math.sin(wave(x, i)) + value ** 4 / 4, 0),
    gradient: (x) => multiply(A, x).map((value, i) => 2 * value + 3 * Math.cos(wave(x, i)) + x[i] ** 3),
    hessian(x, H) {
      H.set(A.map((value) => 2 * value));
      for (let i = 0; i < n; i++) H[i * n + i] += 3 * x[i] ** 2 - 9 * Math.sin(wave(x, i));
    },
  };
}

test.each(BOUNDED_METHODS)(
  '%s stays in any box, never ends worse than it began, and ends at a stationary point',
  (method) => {
    const supplies = fc.constantFrom(...Object.values(SUPPLIES));
    fc.assert(
      fc.property(
        fc.array(variable, { minLength: 1, maxLength: 7 }),
        fc.nat(1e6),
        supplies,
        (variables, seed, supply) => {
          const lower = variables.map(({ anchor, below }) => anchor - below);
          const upper = variables.map(({ anchor, above }) => anchor + above);
          const project = (x) => Float64Array.from(x, (value, i) => Math.min(Math.max(value, lower[i]), upper[i]));
          const problem = fenced(rippled(variables.length, seed), { lower, upper });
          const start = variables.map((entry) => entry.start);
          const { x, f, status } = minimize(problem.f, start, { method, lower, upper, ...supply(problem) });

          expect(status).toBe('converged');
          expect(f).toBe(problem.f(x));
          expect(f).toBeLessThanOrEqual(problem.f(project(start)));
          const g = problem.gradient(x);
          expectClose(project(x.map((value, i) => value - g[i])), x, 1e-5);
        },
      ),
      { numRuns: 300 },
    );
  },
);

test.each(backends())('a convex quadratic ends at its KKT point in one iteration, on %s', (backend) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 60 }), fc.constantFrom(1, 1e3, 1e6), fc.nat(1e5), (n, condition, seed) => {
      const problem = denseProblem(n, { condition, quartic: 0, seed });
      const result = minimize(problem.f, randomVector(n, seed + 9), { ...optionsFor(problem), backend });
      expect(result).toMatchObject({ converged: true, iterations: 1, backend });
      expectClose(result.x, problem.solution, 1e-9);
      expect(result.active).toEqual(Array.from(problem.solution, (value, i) => (i % 2 ? value : 0)));
    }),
  );
});

test.each(['gradient', 'f alone'])('a convex quadratic ends at its KKT point with %s', (supply) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 30 }), fc.constantFrom(1, 1e3), fc.nat(1e5), (n, condition, seed) => {
      const { f, x0, lower, upper, solution, ...problem } = denseProblem(n, { condition, quartic: 0, seed });
      const result = minimize(f, x0, { lower, upper, ...SUPPLIES[supply](problem) });
      expect(result.status).toBe('converged');
      expectClose(result.x, solution, 1e-6);
    }),
  );
});

test('a dense quadratic of 700 variables, half of them on a bound, takes at most 12 factorizations', () => {
  const problem = denseProblem(700, { quartic: 0 });
  const result = minimize(problem.f, problem.x0, optionsFor(problem));
  expectClose(result.x, problem.solution, 1e-12);
  expect(result.active.filter(Boolean)).toHaveLength(350);
  expect(result.factorizations).toBeLessThanOrEqual(12);
});
