import { expect, test, vi } from 'vitest';
import { randomSource } from '../../../examples/problems/matrices.js';
import { checkNoise, isNoiseUnexplained } from '../../../src/solver/verdict/probes/noise.js';
import { range } from '../../support/checks.js';
import { ask, BOWL, inquiryAt, STUCK } from '../fakes.js';

/** With errors of this standard deviation. */
function noisyBowl(deviation, seed = 1) {
  const random = randomSource(seed);
  return { ...BOWL, f: (x) => BOWL.f(x) + deviation * Math.sqrt(3) * random() };
}

function measured(problem) {
  const inquiry = inquiryAt({ ...problem, progress: STUCK });
  expect(ask(checkNoise, inquiry)).toBeUndefined();
  return inquiry;
}

test.each([1e-9, 1e-4])('checkNoise measures a noise of %d to within a few times', (deviation) => {
  for (const seed of range(10)) {
    const inquiry = measured(noisyBowl(deviation, seed));
    expect(Math.abs(Math.log(inquiry.context.objective.noise / deviation))).toBeLessThan(Math.log(4));
    expect(isNoiseUnexplained(inquiry)).toBe(true);
  }
});

test.each([
  ['a bowl', BOWL],
  ['a corner of the box', { ...BOWL, x: [1, 1], upper: 1 }],
  ['a steep cubic', { ...BOWL, f: ([x]) => 1 + 1e12 * x ** 3 }],
  ['a kink close by', { ...BOWL, d: [1, 0], f: ([x]) => 1 + Math.abs(x - 4.5e-7) }],
])('checkNoise does not take %s for noise', (_, problem) => {
  const inquiry = measured(problem);
  expect(inquiry.context.objective.noise).toBeLessThan(1e-14);
  expect(isNoiseUnexplained(inquiry)).toBe(false);
});

test('checkNoise spends nothing on a stationary point with a given gradient', () => {
  const inquiry = inquiryAt(noisyBowl(1e-4));
  expect(ask(checkNoise, inquiry)).toBeUndefined();
  expect(inquiry.context.objective.calls).toEqual([]);
});

test('checkNoise makes the model forget, if differences take other steps for the noise', () => {
  const model = { forget: vi.fn() };
  const inquiry = inquiryAt({ ...noisyBowl(1e-4), model, differences: { setNoise: (noise) => noise > 0 } });
  expect(ask(checkNoise, inquiry).kind).toBe('improved');
  expect(model.forget).toHaveBeenCalledOnce();
});
