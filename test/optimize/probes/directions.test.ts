import { expect, test } from 'vitest';
import { descentDirection } from '../../../src/solver/verdict/probes/directions.js';
import { BOWL, inquiryAt } from '../fakes.js';

const way = (options) => Array.from(descentDirection(inquiryAt({ ...BOWL, x: [1, 1], ...options })));

test("the way down is Newton's step, or else the way that the free variables have come", () => {
  expect(way({ d: [5, 6], x0: [3, 4] })).toEqual([5, 6]);
  expect(way({ x0: [3, 4], lower: [1, null] })).toEqual([0, -3]);
});

test('at the start it moves every variable that is not fixed', () => {
  expect(way({ lower: [1, null], upper: [1, null] }).map(Boolean)).toEqual([false, true]);
});
