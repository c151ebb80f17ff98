import { expect, test } from 'vitest';
import { LineSearch } from '../../../src/solver/steps/line-search.js';
import { Trial } from '../../../src/solver/steps/trial.js';
import { runSync } from '../../../src/task.js';
import { expectClose } from '../../support/checks.js';
import { contextAt, vector } from '../fakes.js';

/** A search from 0 along 1, that has tried t = 1. */
function begin(f, slope, options = {}) {
  const context = contextAt({ f: ([t]) => f(t), gradient: () => [slope], x: [0], ...options });
  const [trial, d] = [new Trial(context), vector([1])];
  const search = new LineSearch(context, trial, d);
  trial.propose(d);
  runSync(search.begin(slope));
  return { search, trial, tried: () => context.objective.calls.flat() };
}

const parabola = (vertex, options) => begin((t) => (t - vertex) ** 2, -2 * vertex, options);

test.each([
  [0.8, [1]],
  [0.3, [1, 0.3]],
  [0.002, [1, 0.1, 0.01, 0.002]],
])('backtracks to a vertex at %d by at most ten times a cut, and only until f is lower', (vertex, expected) => {
  const { search, tried } = parabola(vertex);
  runSync(search.backtrack());
  expectClose(tried(), expected, 1e-12);
});

test('backtracks out of a region where f is undefined', () => {
  const { search, trial } = begin((t) => (t > 0.05 ? Number.NaN : -t), -1);
  runSync(search.backtrack());
  expectClose([trial.t, trial.f], [0.01, -0.01], 1e-15);
});

test('gives up on a line that only rises: after ten cuts, or at once if rounding would hide the fall', () => {
  const searches = [-1, -1e-16].map((slope) => begin((t) => 1 + t, slope));
  for (const { search } of searches) runSync(search.backtrack());
  expect(searches.map(({ tried }) => tried().length)).toEqual([11, 1]);
});

test('extends while f falls, and keeps the lowest point', () => {
  const { search, trial, tried } = parabola(10);
  runSync(search.extend());
  expect(tried()).toEqual([1, 3, 9, 27]);
  expect([trial.t, trial.x[0], trial.f]).toEqual([9, 9, 1]);
});

test('extends to a bound, and asks for f there once', () => {
  const { search, trial, tried } = parabola(10, { upper: 5 });
  runSync(search.extend());
  expect([tried(), trial.x[0]]).toEqual([[1, 3, 5], 5]);
});

test.each([
  [0.6, [1, 0.6]],
  [400, [1, 10, 100, 400]],
])('interpolates to a vertex at %d, by at most ten times a try', (vertex, expected) => {
  const { search, tried } = parabola(vertex);
  runSync(search.interpolate());
  expectClose(tried(), expected, 1e-8);
});

test('keeps its point if f is higher at the vertex', () => {
  const { search, trial, tried } = begin((t) => (t > 2 ? 100 : (t - 4) ** 2), -8);
  runSync(search.interpolate());
  expect([tried(), trial.x[0], trial.f]).toEqual([[1, 4], 1, 9]);
});

test('calls a line straight only if its vertex is very far off, or it has none', () => {
  const lines = [parabola(50), parabola(200), begin((t) => -t - t * t, -1)];
  expect(lines.map(({ search }) => search.isStraight())).toEqual([false, true, true]);
});

test.each([
  ['a later step with a given gradient', {}, [false, false, false, true]],
  ['the first step', { moves: 0 }, [true, false, true, true]],
  ['a step with differences', { differences: {} }, [true, false, true, true]],
])('judges whether the vertex is worth a value of f, for %s', (_, options, expected) => {
  expect([0.6, 1.1, 3, 8].map((vertex) => parabola(vertex, options).search.isFarOff())).toEqual(expected);
});
