import { expect, test } from 'vitest';
import { stepConjugately } from '../../../src/solver/verdict/probes/conjugate.js';
import { ask, inquiryAt } from '../fakes.js';

/** A valley along (1, 1, 1) that is a hundred million times softer than its walls, with a gradient that shows nothing. */
const valley = (bottom, box) => ({
  f: ([x, y, z]) => 1e4 + 10 * (x - y) ** 2 + 10 * (y - z) ** 2 + 1e-7 * (x + y + z - 3 * bottom) ** 2,
  gradient: () => [0, 0, 0],
  H: [
    [20, 0, 0],
    [0, 40, 0],
    [0, 0, 20],
  ],
  x: [0, 0, 0],
  ...box,
});

test('finds the bottom of a valley that rounding hides along the axes', () => {
  const { kind, trial } = ask(stepConjugately, inquiryAt(valley(0.2)));
  expect(kind).toBe('lower');
  for (const value of trial.x) expect(value).toBeCloseTo(0.2, 2);
});

test('finds nothing at the bottom', () => {
  expect(ask(stepConjugately, inquiryAt(valley(0)))).toBeUndefined();
});

test('leaves a variable on its bound, and stays in the box', () => {
  const inquiry = inquiryAt(valley(0.2, { lower: [-1, -1, 0], upper: 1 }));
  expect(ask(stepConjugately, inquiry)).toBeUndefined();
  expect(new Set(inquiry.context.objective.calls.map(([, , z]) => z))).toEqual(new Set([0]));
});
