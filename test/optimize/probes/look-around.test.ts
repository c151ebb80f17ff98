import { describe, expect, test } from 'vitest';
import { lookAround } from '../../../src/solver/verdict/probes/look-around.js';
import { ask, BOWL, diagonalMatrix, inquiryAt } from '../fakes.js';

/** At the origin of 1 + x² + h(y), where h has no slope. The run has come along x, so that way shows nothing. */
const across = (h, slope, curvature) => ({
  f: ([x, y]) => 1 + x * x + h(y),
  gradient: ([x, y]) => [2 * x, slope(y)],
  H: diagonalMatrix([2, curvature]),
  x: [0, 0],
  x0: [1, 0],
});

const power = (factor, p) =>
  across(
    (y) => factor * y ** p,
    (y) => factor * p * y ** (p - 1),
    p === 2 ? 2 * factor : 0,
  );

test('takes the word of a firm model whose steps have contracted, at no cost', () => {
  const inquiry = inquiryAt(BOWL);
  expect(ask(lookAround, inquiry)).toBeUndefined();
  expect(inquiry.context.objective.calls).toEqual([]);
});

test.each([
  ['a saddle', power(-1, 2)],
  ['an inflection', power(1, 3)],
  ['the opposite inflection', power(-1, 3)],
  ['a flat maximum', power(-1, 4)],
  ['a saddle on a bound', { ...power(-1, 2), upper: [null, 0] }],
  [
    'a saddle that a learnt model has not seen',
    { ...power(-1, 2), H: undefined, model: { knowsCurvature: () => false } },
  ],
])('finds lower ground beside %s', (_, problem) => {
  const { kind, trial } = ask(lookAround, inquiryAt(problem));
  expect(kind).toBe('lower');
  expect(trial.f).toBeLessThan(0);
});

describe.each([true, false])('where knowsCurvature is %s', (isKnown) => {
  const look = (problem) => ask(lookAround, inquiryAt({ ...problem, model: { knowsCurvature: () => isKnown } }));

  test('lets a minimum stand that has no curvature', () => {
    expect(look(power(1, 4))).toBeUndefined();
  });

  test('lets a bound stand that closes the only way down', () => {
    expect(look({ ...power(1, 3), lower: [null, 0] })).toBeUndefined();
  });
});

test('names a variable that f does not use', () => {
  expect(ask(lookAround, inquiryAt(power(0, 2)))).toEqual({ kind: 'unused', variable: 1 });
});

test('calls a constant flat', () => {
  const inquiry = inquiryAt({ ...BOWL, f: () => 1, H: diagonalMatrix([0, 0]) });
  expect(ask(lookAround, inquiry)).toEqual({ kind: 'flat' });
});

test('makes no claim under noise that hides a wide move', () => {
  const inquiry = inquiryAt({ ...BOWL, differences: {} });
  inquiry.context.objective.noise = 0.01;
  expect(ask(lookAround, inquiry)).toEqual({ kind: 'noisy' });
});
