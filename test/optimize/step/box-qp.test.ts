import { expect, test, vi } from 'vitest';
import { randomSource } from '../../../examples/problems/matrices.js';
import { ShiftedSystem } from '../../../src/matrix/curvature/shifted-system.js';
import { Box } from '../../../src/problem/box.js';
import { BoxQp } from '../../../src/solver/steps/box-qp.js';
import { expectClose, range } from '../../support/checks.js';
import { curvatureOf, diagonalMatrix, dot, modelValue, vector } from '../fakes.js';

/** Centred on 0, so that the bounds are those of the step. */
function qpOf({ H, g, lower, upper }, portion = 1) {
  const system = new ShiftedSystem(curvatureOf(H), g.length);
  const qp = new BoxQp(system, new Box(lower, upper, g.length));
  qp.centre({ x: new Float64Array(g.length), f: 0, g: vector(g) }, portion);
  return { qp, system };
}

/** Convex, with strong couplings. Some variables start on a bound, and a few are fixed. */
function randomProblem(n, seed) {
  const random = randomSource(seed);
  const B = range(n).map(() => range(n).map((k) => random() / 3 ** k));
  const H = B.map((left, i) => B.map((right, j) => dot(left, right) + (i === j ? 1e-4 : 0)));
  const room = () => Math.max(0, 3 * random() + 2);
  return { H, g: range(n).map(() => random() / 4), lower: range(n).map(() => -room()), upper: range(n).map(room) };
}

/** The lowest of the minimisers of all 3ⁿ faces that lie in the box. */
function byEnumeration({ H, g, lower, upper }) {
  const curvature = curvatureOf(H);
  const zeros = g.map(() => 0);
  let best = zeros;
  for (const face of range(3 ** g.length)) {
    const held = g.map((_, i) => Math.floor(face / 3 ** i) % 3);
    const corner = held.map((side, i) => [0, lower[i], upper[i]][side]);
    const move = vector(H.map((row, i) => g[i] + dot(row, corner)));
    curvature.factor(held, zeros);
    curvature.solve(move, -1, move);
    const d = corner.map((entry, i) => entry + move[i]);
    const isInside = d.every((entry, i) => entry >= lower[i] && entry <= upper[i]);
    if (isInside && modelValue(H, g, d) < modelValue(H, g, best)) best = d;
  }
  return best;
}

test.each([1, 2, 3, 4, 5])('finds the best of all faces in %d variables, at one shift after another', (n) => {
  for (const seed of range(25)) {
    const problem = randomProblem(n, seed);
    const { H, g } = problem;
    const { qp } = qpOf(problem);
    for (const shift of [0, 0.5, 0.01]) {
      const shifted = H.map((row, i) => row.map((entry, j) => entry + (i === j ? shift : 0)));
      expect([qp.solve(shift, 0), qp.isExact]).toEqual([true, true]);
      expectClose(qp.d, byEnumeration({ ...problem, H: shifted }), 1e-9);
      expectClose([qp.slope, qp.slope + qp.curvature / 2], [dot(g, qp.d), modelValue(H, g, qp.d)], 1e-12);
    }
  }
});

test('finds the best face where guessing the sides goes round in a cycle', () => {
  for (const seed of [13, 21, 35, 40, 62, 72, 73, 74, 79, 105, 116, 145]) {
    const problem = randomProblem(5, seed);
    const { qp, system } = qpOf(problem);
    const guesses = [];
    const factor = system.factor.bind(system);
    vi.spyOn(system, 'factor').mockImplementation((shift, ridge) => {
      guesses.push(qp.side.join());
      return factor(shift, ridge);
    });
    expect([qp.solve(0, 0), qp.isExact]).toEqual([true, true]);
    expect(new Set(guesses).size).toBeLessThan(guesses.length);
    expectClose(qp.d, byEnumeration(problem), 1e-9);
  }
});

const SADDLE = { H: diagonalMatrix([2, -1]), g: [-2, 1] };

test('refuses an indefinite free block, until the shift makes it definite', () => {
  const { qp, system } = qpOf({ ...SADDLE, lower: -5, upper: 5 });
  expect(qp.solve(0.9, 0)).toBe(false);
  expect(system.failedDirection(new Float64Array(2))).toBe(-1);
  expect(qp.solve(2, 0)).toBe(true);
  expectClose(qp.d, [0.5, -1], 1e-15);
});

test('needs no shift for negative curvature in a variable that a bound holds', () => {
  const { qp } = qpOf({ ...SADDLE, lower: [-5, 0], upper: 5 });
  expect(qp.solve(0, 0)).toBe(true);
  expectClose(qp.d, [1, 0], 1e-15);
  expect(Array.from(qp.side)).toEqual([0, -1]);
});

test('goes only the given portion of the way to a bound', () => {
  const { qp } = qpOf({ H: diagonalMatrix([1, 1]), g: [-9, 9], lower: -2, upper: 4 }, 0.5);
  qp.solve(0, 0);
  expect(Array.from(qp.d)).toEqual([2, -1]);
});
