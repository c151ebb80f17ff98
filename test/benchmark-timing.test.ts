import { expect, onTestFinished, test, vi } from 'vitest';
import { Timer } from '../bench/timing.js';
import { timeSideBySide } from '../examples/timing.js';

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

test.each([0.1, 1, 16])('a quick call after a slow first one is timed on a clock that ticks every %d ms', (tick) => {
  let [now, calls] = [0, 0];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => {
    now += 1e-3;
    return Math.floor(now / tick) * tick;
  });
  onTestFinished(() => clock.mockRestore());
  const job = () => {
    now += calls++ === 0 ? 200 : 0.01;
  };
  expect(Math.abs(timeSideBySide([job])[0] / 0.01 - 1)).toBeLessThan(0.1);
});
