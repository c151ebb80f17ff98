import { expect, test } from 'vitest';
import { leastCurvatureByProducts, leastCurvatureOfMatrix } from '../../../src/solver/verdict/probes/curvature.js';
import { ask, dot, inquiryAt, modelValue, vector } from '../fakes.js';

/** Its eigenvalues are 1 − coupling along (1, −1, 0), 1 + coupling and 3. */
function quadratic(coupling) {
  const H = [
    [1, coupling, 0],
    [coupling, 1, 0],
    [0, 0, 3],
  ];
  const x = [0, 0, 0];
  const f = (at) => modelValue(H, x, at);
  const inquiry = inquiryAt({ f, gradient: (at) => H.map((row) => dot(row, at)), H, x });
  return { inquiry, curvatureAlong: (z) => (2 * f(z)) / dot(z, z) };
}

const SEARCHES = {
  'a matrix': (inquiry, held, z) => leastCurvatureOfMatrix(inquiry.context, inquiry.model.H, held, z),
  products: (inquiry, held, z) =>
    ask(({ context, model }) => leastCurvatureByProducts(context, model.H, held, z), inquiry),
};

test.each([
  ['a matrix', 1.1],
  ['a matrix', -1.1],
  ['products', -1.1],
  ['products', 1.1],
])('negative curvature is found from %s at a coupling of %d, unless it needs a held variable', (name, coupling) => {
  const { inquiry, curvatureAlong } = quadratic(coupling);
  const z = new Float64Array(3);
  SEARCHES[name](inquiry, vector([0, 0, 0]), z);
  expect(curvatureAlong(z)).toBeLessThan(0);
  SEARCHES[name](inquiry, vector([0, 1, 0]), z);
  expect(Math.abs(z[1])).toBe(0);
  expect(curvatureAlong(z)).toBeGreaterThan(0.99);
});

test.each([0.999, 1])('the floor of a valley is found from a matrix with a coupling of %d', (coupling) => {
  const { inquiry } = quadratic(coupling);
  const z = new Float64Array(3);
  expect(SEARCHES['a matrix'](inquiry, vector([0, 0, 0]), z)).toBeCloseTo(1 - coupling, 9);
  expect(Math.abs(z[0] - z[1])).toBeCloseTo(Math.SQRT2, 9);
});
