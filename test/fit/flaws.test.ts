import { expect, test } from 'vitest';
import { findFlaw } from '../../src/solver/fit/flaws.js';

/** A fit from (1, 1) with residuals of length 1, whose second column has come to depend on the first. */
function flawAt(value, effect, highestRank = 2) {
  const J = { start: [1, 1], norms: [1, effect], span: 100, dataNorm: 0, rounding: () => Number.EPSILON };
  const normal = { dependent: [1], rank: () => 1, leastPivot: 1 };
  const residuals = { final: () => Float64Array.of(1) };
  return findFlaw({ J, normal, residuals, highestRank, firstNorms: [1, 1], noise: () => 0 }, Float64Array.of(1, value));
}

test.each([
  ['has grown while its effect faded', 1e5, 1e-5, { kind: 'asymptote', variable: 1, towards: Infinity }],
  ['has vanished while its effect grew', 1e-40, 1e40, { kind: 'asymptote', variable: 1, towards: 0 }],
  ['has reached 0 with the effect that it had', 0, 1, undefined],
  ['has only found its unit', 1e-4, 1e4, undefined],
])('a parameter that %s', (_, value, effect, flaw) => {
  expect(flawAt(value, effect)).toEqual(flaw);
});

test('a redundancy that was there from the start is no flaw', () => {
  expect(flawAt(1e-40, 1e40, 1)).toBeUndefined();
});
