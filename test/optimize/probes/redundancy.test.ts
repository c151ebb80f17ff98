import { expect, test } from 'vitest';
import { SingleSweep } from '../../../src/problem/jacobian/sweep.js';
import { Loss } from '../../../src/problem/loss.js';
import { leaveBounds } from '../../../src/solver/fit/redundancy.js';
import { ask, inquiryAt } from '../fakes.js';

/** Fits the residual a·shape(phase) + 1, from a = 0 on its bound, where the phase has no effect. */
function leave(shape, idle = [1], a = 0) {
  const f = ([a, phase]) => (a * shape(phase) + 1) ** 2 / 2;
  const inquiry = inquiryAt({ f, gradient: () => [1, 0], x: [a, 0], lower: [0, null] });
  const J = { m: 1, n: 2, zeroColumns: () => idle, norms: [1, 0] };
  const sample = (x, out) => out.fill(x[0] * shape(x[1]) + 1);
  const sweep = new SingleSweep(J, inquiry.context.box, sample);
  const linear = {
    moveTo() {},
    J,
    normal: { nullVectors: [] },
    held: [1, 0],
    residuals: { sample },
    loss: new Loss({}),
    sweep,
  };
  return { result: ask((at) => leaveBounds(at, linear), inquiry), calls: inquiry.context.objective.calls };
}

test('turns a redundant phase until the amplitude gains by leaving its bound', () => {
  const { kind, trial } = leave(Math.cos).result;
  expect([kind, Math.sign(trial.x[0]), Math.sign(Math.cos(trial.x[1]))]).toEqual(['lower', 1, -1]);
});

test('takes that amplitude most of the way, so that the phase has an effect', () => {
  expect(leave(Math.cos).result.trial.f).toBeLessThan(0.25);
});

test('counts an amplitude that is a hair from its bound as on it', () => {
  expect(leave(Math.cos, [1], 1e-23).result.kind).toBe('lower');
});

test('stays on a bound that holds at every phase', () => {
  expect(leave((phase) => (2 + Math.cos(phase)) / 3).result).toBeUndefined();
});

test('spends nothing if no parameter is redundant', () => {
  expect(leave(Math.cos, [])).toEqual({ result: undefined, calls: [] });
});
