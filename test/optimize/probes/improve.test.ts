import { expect, test, vi } from 'vitest';
import {
  findAllHeld,
  improveDifferences,
  improveModel,
  sampleCurvature,
} from '../../../src/solver/verdict/probes/improve.js';
import { done } from '../../../src/task.js';
import { ask, BOWL, inquiryAt, STUCK, vector } from '../fakes.js';

test('improveDifferences takes the gradient again, if differences can be made better', () => {
  let slope = 1;
  const improve = () => slope-- > 0;
  const inquiry = inquiryAt({ ...BOWL, gradient: () => [slope, slope], differences: { improve } });
  expect(ask(improveDifferences, inquiry)).toMatchObject({ kind: 'improved', point: { g: vector([0, 0]) } });
  expect(ask(improveDifferences, inquiry)).toBeUndefined();
  expect(ask(improveDifferences, inquiryAt(BOWL))).toBeUndefined();
});

test.each([
  ['both press on their bounds', [1, 1], { kind: 'all-held' }],
  ['one is inside', [1, 0], undefined],
  ['one is on its bound with a slope like rounding', [1, 1e-12], undefined],
])('findAllHeld, where %s', (_, lower, expected) => {
  const x = [1, lower[1] || 1];
  expect(ask(findAllHeld, inquiryAt({ ...BOWL, x, lower }))).toEqual(expected);
});

test('sampleCurvature shows a stuck model one gradient from close by, if it wants one', () => {
  const update = vi.fn(() => done());
  const at = (progress, wants) =>
    inquiryAt({ ...BOWL, x: [1, 0], d: [-7, 0], progress, model: { update, wantsSample: () => wants } });
  expect(ask(sampleCurvature, at(STUCK, false))).toBeUndefined();
  expect(ask(sampleCurvature, at(undefined, true))).toBeUndefined();
  expect(ask(sampleCurvature, at(STUCK, true)).kind).toBe('improved');
  expect(update).toHaveBeenCalledOnce();
  const [{ x, g }] = update.mock.lastCall;
  expect(x[0]).toBeCloseTo(1 - 1e-5, 12);
  expect(g[0]).toBe(2 * x[0]);
});

test('improveModel tells the model whether the point is a candidate, and reports if it improves', () => {
  const model = { improve: (_, isCandidate) => isCandidate };
  expect(ask(improveModel, inquiryAt({ ...BOWL, model })).kind).toBe('improved');
  expect(ask(improveModel, inquiryAt({ ...BOWL, model, progress: STUCK }))).toBeUndefined();
});

test('improveModel extrapolates differences for a stuck run, and not for a quiet minimum', () => {
  const differences = { extrapolate: () => true };
  expect(ask(improveModel, inquiryAt({ ...BOWL, differences, progress: STUCK })).kind).toBe('improved');
  const short = { ...STUCK, isStepShort: true };
  expect(ask(improveModel, inquiryAt({ ...BOWL, differences, progress: short })).kind).toBe('improved');
  expect(ask(improveModel, inquiryAt({ ...BOWL, differences }))).toBeUndefined();
});
