import { expect, test } from 'vitest';
import { randomSource } from '../../../examples/problems/matrices.js';
import { ShiftedSystem } from '../../../src/matrix/curvature/shifted-system.js';
import { Box } from '../../../src/problem/box.js';
import { BoundedStep } from '../../../src/solver/steps/bounded-step.js';
import { expectClose, range } from '../../support/checks.js';
import { curvatureOf, diagonalMatrix, dot, modelValue, vector } from '../fakes.js';

const SLACK = 1.25;

/** The step from 0. */
function stepOf({ H, g, lower, upper, axes = g.map(() => 1) }, radius, firstShift = 0) {
  const n = g.length;
  const step = new BoundedStep(new ShiftedSystem(curvatureOf(H), n), new Box(lower, upper, n));
  step.solve({ x: new Float64Array(n), f: 0, g: vector(g) }, step.system.H, vector(axes), radius, firstShift);
  return step;
}

function randomProblem(seed) {
  const random = randomSource(seed);
  const B = range(4).map(() => range(4).map(random));
  const H = B.map((left) => B.map((right) => dot(left, right)));
  return { H, g: range(4).map(random), axes: range(4).map(() => 10 ** random()) };
}

const ones = (coupling) => range(2).map((i) => range(2).map((j) => (i === j ? 1 : coupling)));

test("meets a radius that is shorter than Newton's step, with the minimiser of the shifted model", () => {
  for (const seed of range(40)) {
    const problem = randomProblem(seed);
    const { H, g, axes } = problem;
    for (const share of [0.5, 0.1, 1e-4]) {
      const radius = share * stepOf(problem, Infinity).length;
      const { d, shift, decrease, isLimited } = stepOf(problem, radius);
      const length = Math.hypot(...d.map((move, i) => move / axes[i]));
      expect(Math.max(length / radius, radius / length)).toBeLessThanOrEqual(SLACK);
      const downhill = H.map((row, i) => -dot(row, d) - (shift * d[i]) / axes[i] ** 2);
      expectClose(downhill, g, 1e-8);
      expect(-decrease / modelValue(H, g, d)).toBeCloseTo(1, 7);
      expect(isLimited).toBe(true);
    }
  }
});

test.each([0, 100])("takes Newton's step unshifted if it fits, from a first shift of %d", (firstShift) => {
  const step = stepOf({ H: diagonalMatrix([2, 4]), g: [-2, 8] }, 10, firstShift);
  expectClose(step.d, [1, -2], 1e-14);
  expect(step).toMatchObject({ shift: 0, isLimited: false, isExact: true });
});

test('spends the radius on the variables that the box leaves free', () => {
  const step = stepOf({ H: diagonalMatrix([1, 1]), g: [-100, -10], upper: [0.01, null] }, 1);
  expect(step.d[0]).toBe(0.01);
  expect(step.d[1]).toBeGreaterThan(0.99 / SLACK);
  expect(step.d[1]).toBeLessThan(SLACK);
  expect([step.isHeld(0), step.isHeld(1), step.meetsBound()]).toEqual([true, false, true]);
});

test.each([
  [1, { lower: [null, 0] }],
  [-1, { upper: [null, 0] }],
])('leaves a saddle that has no slope along its negative curvature, on the open side %d', (sign, bounds) => {
  const step = stepOf({ H: diagonalMatrix([1, -1]), g: [0, 0], ...bounds }, 3);
  expectClose(step.d, [0, 3 * sign], 1e-12);
  expect(step.decrease).toBeCloseTo(4.5, 12);
});

test('takes an infinite radius for the natural one where the model is not convex', () => {
  const step = stepOf({ H: diagonalMatrix([1, -1]), g: [1, 1] }, Infinity);
  expect(Math.max(step.length / Math.SQRT2, Math.SQRT2 / step.length)).toBeLessThanOrEqual(SLACK);
  expect(step.shift).toBeGreaterThan(1);
});

test('does not slide along negative curvature that is faint, only along one that is clear', () => {
  const [faint, clear] = [1e-7, 1e-2].map((excess) => stepOf({ H: ones(1 + excess), g: [-1, -1] }, 100));
  expectClose(faint.d, [0.5, 0.5], 1e-5);
  expect(faint).toMatchObject({ shift: 0, isLimited: false });
  expect(Math.abs(clear.d[0] - clear.d[1])).toBeGreaterThan(100);
});

test('solves with a singular H that the slope is in the range of', () => {
  const step = stepOf({ H: ones(1), g: [-1, -1] }, Infinity);
  expect(step.d[0] + step.d[1]).toBeCloseTo(1, 10);
  expect(step.length).toBeLessThan(1);
  expect(step).toMatchObject({ shift: 0, isExact: true });
});

test.each([1, 0])('goes as far as the radius down a slope that has no curvature, beside a curvature of %d', (other) => {
  const { d, isLimited } = stepOf({ H: diagonalMatrix([other, 0]), g: [0, 1] }, 5);
  expect(Math.max(-d[1] / 5, -5 / d[1])).toBeLessThanOrEqual(SLACK);
  expect([Math.abs(d[0]), Math.sign(d[1]), isLimited]).toEqual([0, -1, true]);
});
