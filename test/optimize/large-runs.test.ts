import { expect, test } from 'vitest';
import { boundedRosenbrock, rosenbrock } from '../../bench/minimize/problems.js';
import { backends, minimize, minimizeAsync } from '../../src/index.js';
import { range } from '../support/checks.js';

function solve({ fWithGradient, x0, lower, upper }, options = {}, f = fWithGradient, run = minimize) {
  return run(f, x0, { lower, upper, gradient: true, hessian: 'l-bfgs', ...options });
}

/** With curvatures that span six decades, so that the diagonal is uneven. */
function graded(n) {
  const weight = (i) => 10 ** ((6 * i) / n);
  const fWithGradient = (x, g) =>
    x.reduce((sum, value, i) => {
      g[i] = weight(i) * (value + value ** 3);
      return sum + weight(i) * (value ** 2 / 2 + value ** 4 / 4);
    }, 0);
  return { fWithGradient, x0: range(n).map((i) => 1 + (i % 3)), lower: range(n).map((i) => (i % 5 ? null : 0.5)) };
}

test.each([
  ['a valley', rosenbrock(22)],
  ['a bounded valley, longer than a block', boundedRosenbrock(32_774)],
  ['graded curvatures', graded(131)],
])('every backend gives the same bits on %s', (_, problem) => {
  const [first, ...others] = backends().map((backend) => ({ ...solve(problem, { backend, memory: 7 }), backend: '' }));
  expect(first.converged).toBe(true);
  for (const other of others) expect(other).toEqual(first);
});

test('a callback may run another large solve, and keep or spoil its arrays', () => {
  const problem = boundedRosenbrock(60);
  const kept = [];
  const result = solve(problem, {}, (x, g) => {
    solve(rosenbrock(40), { maxIterations: 2 });
    for (const array of kept.splice(0)) array.fill(Number.NaN);
    kept.push(x, g);
    expect([x.buffer.byteLength, g.buffer.byteLength]).toEqual([480, 480]);
    return problem.fWithGradient(x, g);
  });
  expect(result).toEqual(solve(problem));
});

test('any number of runs at once give what each gives alone', async () => {
  const problems = range(40).map((k) => rosenbrock(22 + 2 * k));
  const together = problems.map((problem) => solve(problem, { maxIterations: 15 }, undefined, minimizeAsync));
  expect(await Promise.all(together)).toEqual(problems.map((problem) => solve(problem, { maxIterations: 15 })));
});

test('a run that throws leaves nothing behind for the next', () => {
  const problem = rosenbrock(50);
  const expected = solve(problem);
  let calls = 0;
  const failing = (x, g) => (++calls > 20 ? JSON.parse('{') : 1e200 * problem.fWithGradient(x, g));
  expect(() => solve(problem, {}, failing)).toThrow(SyntaxError);
  expect(solve(problem)).toEqual(expected);
});

test.each([
  [{ memory: 100 }, /limit of 72000000: memory may be at most 14/],
  [{ hessian: 'bfgs' }, /limit is 12000/],
])('%o with five million variables is refused before any of them is read', (options, message) => {
  const start = new Proxy(new Array(5e6), {
    get: (target, key) => (key === 'length' ? target.length : expect.unreachable(`it read ${String(key)}`)),
  });
  expect(() => minimize(() => 0, start, options)).toThrow(message);
});
