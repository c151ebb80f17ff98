import { expect, test } from 'vitest';
import { extrapolate } from '../../../src/solver/verdict/probes/extrapolate.js';
import { lookOutward } from '../../../src/solver/verdict/probes/outward.js';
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
  const inquiry = inquiryAt({ ...STILL_FALLING, x0: [17] });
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
  ['a tail', ([x]) => 1 + 1 / x, {}, 'asymptote'],
  [
    'a tail where rounding has made a dent',
    ([x]) => 1 + 1 / x + 1e-5 * Math.sin(1e15 * (x - 1e6) ** 2) ** 2,
    {},
    'asymptote',
  ],
  ['a tail that a bound ends', ([x]) => 1 + 1 / x, { upper: 1.5e6 }, 'lower'],
  ['a distant minimum of a function of 1 / x', ([x]) => 1 + (1 / x - 1e-6) ** 2, {}, undefined],
  ['a distant bowl', ([x]) => 1 + 0.05 * (x / 1e6 - 1) ** 2, {}, undefined],
  ['the level ground beyond a penalty', ([x]) => Math.max(1000 - x, 0) ** 2, {}, undefined],
])('lookOutward, on %s', (_, f, box, kind) => {
  expect(ask(lookOutward, inquiryAt({ f, gradient: () => [0], x: [1e6], x0: [1], ...box }))?.kind).toBe(kind);
});

test.each([
  ['has no end', (x) => 1 / x, { kind: 'asymptote', variable: 0, towards: Infinity }],
  ['ends further out', (x) => (1 / x - 1 / 319) ** 2, { kind: 'lower', trial: { x: vector([317, Math.log(317)]) } }],
])('lookOutward follows a curved valley that %s', (_, floor, expected) => {
  const f = ([x, y]) => 1 + floor(x) + (y - Math.log(x)) ** 2;
  const valley = ([x]) => [x, Math.log(x)];
  const H = [
    [0, 0],
    [0, 2],
  ];
  const inquiry = inquiryAt({ f, gradient: () => [0, 0], H, x: valley([80]), x0: [1, 3], valley });
  expect(ask(lookOutward, inquiry)).toMatchObject(expected);
});
