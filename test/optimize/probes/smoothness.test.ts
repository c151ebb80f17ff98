import { expect, test } from 'vitest';
import { checkSmoothness } from '../../../src/solver/verdict/probes/smoothness.js';
import { range } from '../../support/checks.js';
import { ask, BOWL, dot, inquiryAt, STUCK } from '../fakes.js';

const check = (problem) => ask(checkSmoothness, inquiryAt(problem));

test.each(range(5))('names entry %d of a gradient as the wrong one', (variable) => {
  const problem = { f: (x) => 1 + dot(x, x) + x[variable], gradient: (x) => x.map((value) => 2 * value) };
  expect(check({ ...problem, x: [0, 0, 0, 0, 0] })).toEqual({ kind: 'wrong-gradient', variable });
});

test('finds a kink where a run is stuck', () => {
  expect(check({ ...BOWL, f: ([x, y]) => 1 + Math.abs(x) + y * y, progress: STUCK })).toEqual({ kind: 'kink' });
});

test('looks further for a kink if the step is short, but has not gained what it promised', () => {
  const nearKink = { ...BOWL, f: ([x, y]) => 1 + Math.abs(x - 2e-6) + y * y, gradient: () => [-1, 0], differences: {} };
  expect(check(nearKink)).toBeUndefined();
  expect(check({ ...nearKink, progress: { ...STUCK, isStepShort: true } })).toEqual({ kind: 'kink' });
});

test.each([
  ['a minimum', BOWL],
  ['a slope', { ...BOWL, x: [1, 2], progress: STUCK }],
  ['a narrow bowl', { ...BOWL, f: ([x, y]) => 1 + 1e12 * x * x + y * y, progress: STUCK }],
  ['a minimum on a bound', { ...BOWL, x: [1, 0], lower: [1, null], progress: STUCK }],
  ['a slope that differences have missed', { ...BOWL, f: ([x]) => 1 + x, differences: {} }],
])('finds nothing wrong with %s', (_, problem) => {
  expect(check(problem)).toBeUndefined();
});
