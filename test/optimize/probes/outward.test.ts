import { expect, test } from 'vitest';
import { extrapolate, lookOutward, strideOn } from '../../../src/solver/verdict/probes/outward.js';
import { ask, BOWL, inquiryAt, STUCK, TAIL, vector } from '../fakes.js';

const STILL_FALLING = { ...TAIL, x: [20] };

test('lookOutward finds lower ground beyond a variable that has outgrown its start', () => {
  const { kind, trial } = ask(lookOutward, inquiryAt(STILL_FALLING));
  expect([kind, trial.f]).toEqual(['lower', 1]);
  expect(Array.from(trial.g)).toEqual(TAIL.gradient(trial.x));
});

test('lookOutward knows a tail that has become level', () => {
  const inquiry = inquiryAt({ ...TAIL, f: ([x]) => 1 + Math.exp(-37 * x), x: [1], x0: [0.01] });
  expect(ask(lookOutward, inquiry)).toEqual({ kind: 'asymptote', variable: 0, towards: Infinity });
});

test('lookOutward leaves a distant minimum alone', () => {
  const distant = { f: ([x]) => 1 + (x - 40) ** 2, gradient: ([x]) => [2 * (x - 40)], x: [40], x0: [1] };
  expect(ask(lookOutward, inquiryAt(distant))).toBeUndefined();
});

test('lookOutward spends nothing on a run that is near its start', () => {
  const inquiry = inquiryAt({ ...STILL_FALLING, x0: [10] });
  expect(ask(lookOutward, inquiry)).toBeUndefined();
  expect(inquiry.context.objective.calls).toEqual([]);
});

test.each([
  ['the way that the run has come', STILL_FALLING],
  ["Newton's step", { ...STILL_FALLING, x0: [20], d: [1] }],
])('extrapolate goes far along %s, if the gradient is small', (_, problem) => {
  expect(ask(extrapolate, inquiryAt(problem))).toMatchObject({ kind: 'lower', trial: { f: 1 } });
  expect(ask(extrapolate, inquiryAt({ ...problem, progress: STUCK }))).toBeUndefined();
});

test('extrapolate finds nothing beyond a minimum', () => {
  expect(ask(extrapolate, inquiryAt({ ...BOWL, x0: [3, 1], d: [1e-9, 0] }))).toBeUndefined();
});

test.each([
  [
    'a tail where rounding has made a dent',
    ([x]) => 1 + 1 / x + 1e-5 * Math.sin(1e15 * (x - 1e6) ** 2) ** 2,
    {},
    'asymptote',
  ],
  ['the same tail where a bound ends it', ([x]) => 1 + 1 / x, { upper: 1.5e6 }, undefined],
  ['a distant minimum of a function of 1 / x', ([x]) => 1 + (1 / x - 1e-6) ** 2, {}, undefined],
  ['a distant bowl', ([x]) => 1 + 0.05 * (x / 1e6 - 1) ** 2, {}, undefined],
])('strideOn, on %s', (_, f, box, kind) => {
  const inquiry = inquiryAt({ f, gradient: () => [0], x: [1e6], x0: [1], ...box });
  inquiry.context.history.recordLevel(f([20]), vector([20]));
  expect(ask(strideOn, inquiry)?.kind).toBe(kind);
});

test('strideOn leaves out a variable that was still settling when f levelled off', () => {
  const f = ([x, y]) => 1 + 1 / x + (y - 2) ** 2;
  const inquiry = inquiryAt({ f, gradient: () => [0, 0], x: [1e6, 2], x0: [1, 1] });
  inquiry.context.history.recordLevel(f([20, 1.8]), vector([20, 1.8]));
  expect(ask(strideOn, inquiry)).toMatchObject({ kind: 'asymptote', variable: 0 });
});
