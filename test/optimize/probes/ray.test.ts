import { expect, test } from 'vitest';
import { scanAhead } from '../../../src/solver/verdict/probes/ray.js';
import { ask, inquiryAt, vector } from '../fakes.js';

/** Scans from 0 towards +∞. */
function scan(f, bounds) {
  const inquiry = inquiryAt({ f: ([x]) => f(x), gradient: () => [0], x: [0], ...bounds });
  return ask((at) => scanAhead(at, vector([1])), inquiry);
}

const tail = (x) => 1 + Math.exp(-37 * (x + 1));

test.each([
  ['a bowl', undefined, (x) => 1 + x * x],
  ['a dip within the rounding of f', undefined, (x) => (x > 0 && x < 1e-3 ? 1 - 1e-15 : 1 + x * x)],
  ['level ground behind a penalty', undefined, (x) => 1 + Math.max(0, -1 - x) ** 2],
  ['a tail', { kind: 'asymptote', variable: 0, towards: Infinity }, tail],
  ['a constant', { kind: 'unused', variable: 0 }, () => 1],
  ['the edge of the domain', { kind: 'undefined' }, (x) => 1 + Math.sqrt(-x)],
])('a scan of %s gives %j', (_, expected, f) => {
  expect(scan(f)).toEqual(expected);
});

test('a scan crosses level ground to a well', () => {
  expect(scan((x) => (x > 1 && x < 5 ? 0 : 1))).toMatchObject({ kind: 'lower', trial: { f: 0 } });
});

test('a scan follows a fall as far as the bound', () => {
  expect(scan((x) => 1 - x, { upper: 7 })).toMatchObject({ kind: 'lower', trial: { x: vector([7]) } });
});

test('a scan prefers the bound behind to an asymptote that is no lower', () => {
  const result = scan((x) => 1 + (x + 1) * (tail(x) - 1), { lower: -1 });
  expect(result).toMatchObject({ kind: 'lower', trial: { x: vector([-1]) } });
});
