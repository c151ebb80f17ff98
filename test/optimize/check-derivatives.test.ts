import { expect, test } from 'vitest';
import { checkDerivatives } from '../../src/index.js';
import { fenced, inUnits, rosenbrock } from '../support/functions.js';

const UNITS = [{}, { times: 1e-12 }, { times: 1e12 }, { plus: 1e4 }, { units: [1e-9, 1e9] }];
const at = (change, x) => x.map((value, i) => value * (change.units?.[i] ?? 1));
const spoil = (callback, k) => (x) => callback(x).map((value, i) => (i === k ? 1.001 * value : value));

test.each(UNITS)('accepts right derivatives in the units %j, also at the minimum and at 0', (change) => {
  const { f, ...derivatives } = inUnits(rosenbrock, change);
  for (const x of [
    [-1.2, 1],
    [1, 1],
    [0, 0],
  ]) {
    expect(checkDerivatives(f, at(change, x), derivatives)).toMatchObject({ ok: true, mismatches: [] });
  }
});

test.each(UNITS)('names an entry that is off by 0.1% in the units %j', (change) => {
  const { f, gradient, hessian } = inUnits(rosenbrock, change);
  const x = at(change, [-1.2, 1]);
  const inGradient = checkDerivatives(f, x, { gradient: spoil(gradient, 1), hessian });
  expect(inGradient).toMatchObject({ ok: false, mismatches: [{ derivative: 'gradient', index: [1] }] });
  expect(inGradient.message).toMatch(/^gradient\[1\] is /);
  expect(checkDerivatives(f, x, { gradient, hessian: spoil(hessian, 2) }).mismatches).toMatchObject([
    { derivative: 'hessian', index: [1, 0] },
  ]);
});

test('names an entry that is NaN', () => {
  expect(checkDerivatives(rosenbrock.f, [1, 2], { gradient: () => [Number.NaN, 200] }).mismatches).toMatchObject([
    { index: [0] },
  ]);
});

test('stays inside the box', () => {
  const box = { lower: [0.5, 2], upper: [0.5 + 1e-7, 2] };
  const { f, ...derivatives } = fenced(rosenbrock, box);
  expect(checkDerivatives(f, [0.5, 2], { ...derivatives, ...box }).ok).toBe(true);
});
