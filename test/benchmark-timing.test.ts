import { expect, test } from 'vitest';
import { Timer } from '../bench/timing.js';

/** A machine on which the loop, and a job of 100 ms, take as many times longer as `slowdown` says for each batch. */
function timeOn(slowdown, jobMs = () => 100) {
  let loops = 0;
  const timer = new Timer(() => slowdown(loops++ >> 1));
  const job = { timeBatch: () => jobMs(slowdown(loops >> 1)) };
  return timer.time([job], 8)[0];
}

test('a batch counts only if the loop beside it ran at full speed', () => {
  expect(
    timeOn(
      (batch) => 1 + (batch % 2),
      (slowdown) => (slowdown > 1 ? 1 : 100),
    ),
  ).toBe(100);
});

test('a time with too few undisturbed batches is withheld', () => {
  expect(timeOn((batch) => (batch === 0 ? 1 : 2))).toBeNaN();
});
