// When a measured Hessian may stand for a point.
import { expect, test } from 'vitest';
import { selectBackend } from '../../src/kernels/select.js';
import { EstimatedHessian } from '../../src/solver/models/estimated-hessian.js';
import { runSync } from '../../src/task.js';
import { BOWL, contextAt, vector } from './fakes.js';

function measuredAt(problem) {
  const context = contextAt(problem);
  const model = new EstimatedHessian(context, 'bfgs', selectBackend('ts', 2));
  runSync(model.update(context.point));
  expect(model.improve(context.point, true)).toBe(true);
  runSync(model.update(context.point));
  return model;
}
const pointAt = (x, g) => ({ x: vector(x), f: 1, g: vector(g) });

test.each([
  ['stands nearby', [1e-4, 0], [2e-4, 0], false],
  ['is outdated further off', [0.01, 0], [0.02, 0], true],
  ['is outdated nearby once a step has shown another curvature', [1e-4, 0], [2e-3, 0], true],
])('a measurement %s', (_, x, g, isOutdated) => {
  const model = measuredAt(BOWL);
  runSync(model.update(pointAt(x, g)));
  expect(model.improve(pointAt(x, g), true)).toBe(isOutdated);
});

test('a measurement is outdated once a bound lets go of a variable that it left out', () => {
  const slanted = { f: ([x, y]) => 1 + x * x + y, gradient: ([x]) => [2 * x, 1], x: [0, 0], lower: [-1, 0] };
  const model = measuredAt(slanted);
  expect(model.improve(pointAt([0, 0], [0, 1]), true)).toBe(false);
  expect(model.improve(pointAt([0, 0], [0, 0]), true)).toBe(true);
});

test.each([
  ['f alone', { centralStep: () => 1e-4 }],
  ['gradients', undefined],
])('a measurement from %s leaves a held variable without effect on the others', (_, differences) => {
  const f = ([x, y]) => 1 + x * x + y + x * y;
  const gradient = ([x, y]) => [2 * x + y, 1 + x];
  const context = contextAt({ f, gradient, x: [0, 0], lower: [-1, 0], differences });
  const model = new EstimatedHessian(context, 'bfgs', selectBackend('ts', 2));
  runSync(model.update(pointAt([0.5, 0.01], gradient([0.5, 0.01]))));
  runSync(model.update(context.point));
  expect(model.H.H[1]).not.toBe(0);
  model.measureNext();
  runSync(model.update(context.point));
  expect(Array.from(model.H.H)).toEqual([expect.closeTo(2, 6), 0, 0, expect.toSatisfy((entry) => entry > 0)]);
});

test('gradients measure held variables too, where those are the fewer', () => {
  const f = ([x, y, z]) => 1 + x * x + y * y + z * z + z + x * z;
  const gradient = ([x, y, z]) => [2 * x + z, 2 * y, 2 * z + 1 + x];
  const context = contextAt({ f, gradient, x: [0, 0, 0], lower: [-1, -1, 0] });
  const model = new EstimatedHessian(context, 'bfgs', selectBackend('ts', 3));
  model.measureNext();
  runSync(model.update(context.point));
  expect(Array.from(model.H.H)).toEqual([2, 0, 1, 0, 2, 0, 1, 0, 2].map((entry) => expect.closeTo(entry, 6)));
});
