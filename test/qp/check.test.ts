import { describe, expect, test } from 'vitest';
import { DenseOperator } from '../../src/matrix/dense-operator.js';
import { checkConflict, checkMinimum, checkRay } from '../../src/qp/check.js';

const vector = (...values) => Float64Array.from(values);

/** Two variables and one row, a·x. The limits are those of x[0], x[1] and the row. */
function program({ H, g, a, lower, upper }) {
  const [hessian, A] = [H ? new DenseOperator(vector(...H), 2, 2) : null, new DenseOperator(vector(...a), 1, 2)];
  return { n: 2, m: 1, H: hessian, g: vector(...g), A, lower: vector(...lower), upper: vector(...upper) };
}

describe.each([1e-9, 1, 1e9])('with x in units of %d', (unit) => {
  // The minimum is at (1, 1) units, where the row's multiplier is 1.
  const bowl = program({
    H: [1 / unit ** 2, 0, 0, 1 / unit ** 2],
    g: [0, 0],
    a: [1 / unit, 1 / unit],
    lower: [0, 0, 2],
    upper: [Infinity, Infinity, Infinity],
  });
  const gapAt = (x, y, multiplier) => checkMinimum(bowl, vector(x * unit, y * unit), vector(multiplier)).gap;

  test('the minimum passes', () => expect(gapAt(1, 1, 1)).toBeLessThan(1e-12));

  test.each([
    ['a slope along the row', 1 + 1e-9, 1 - 1e-9, 1],
    ['a broken row', 1 - 1e-9, 1 - 1e-9, 1 - 1e-9],
    ['a multiplier on a row with slack', 1.5, 1.5, 1.5],
    ['a bound that holds x from going downhill', 2, 0, 2],
    ['NaN', Number.NaN, 1, 1],
  ])('%s fails', (_, ...point) => expect(gapAt(...point)).toBe(Infinity));
});

test('a second of conflict shows in Unix time, and no conflict is made up', () => {
  const schedule = (length) =>
    program({ g: [0, 0], a: [-1, 1], lower: [1.7e9, 1.7e9, length], upper: [1.7e9 + 11, 1.7e9 + 11, Infinity] });
  expect(checkConflict(schedule(12), vector(1))).toBe(true);
  expect(checkConflict(schedule(12), vector(-1))).toBe(false);
  expect(checkConflict(schedule(11), vector(1))).toBe(false);
});

test('a ray must fall, stay flat and meet no limit, however far that is', () => {
  const open = { H: [1, -1, -1, 1], g: [-1, 0], a: [1, -1], lower: [0, 0, -1], upper: [Infinity, Infinity, 1] };
  const along = (changes, d = vector(1, 1)) => checkRay(program({ ...open, ...changes }), vector(0, 0), d);
  expect(along({})).toBe('ray');
  expect(along({ g: [-1, 1] })).toBe('none');
  expect(along({ H: [1, -1, -1, 1 + 1e-12] })).toBe('none');
  expect(along({ upper: [1e19, Infinity, 1] })).toBe('none');
  expect(along({ H: undefined }, vector(1, 1 - 1e-12))).toBe('none');
});
