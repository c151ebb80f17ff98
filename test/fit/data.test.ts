import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { curveFit } from '../../src/index.js';
import { expectClose } from '../support/checks.js';

const line = (t, [a, b]) => a * t + b;
const plane = ([u, v], [a, b]) => a * u + b * v;
const xs = [-2, 0, 1, 3, 40];
const ys = [-3, 1, 4, 7, 82];
const sigma = [1, 2, 1, 3, 2];
const rows = xs.map((x) => [x, 1]);
const fitLine = (inputs, outputs, options) => curveFit(line, inputs, outputs, [1, 1], options);

describe.each([
  ['decimal strings', String],
  ['padded strings', (value) => `\uFEFF ${value.toFixed(2)}\t\r`],
  ['exponents', (value) => value.toExponential().toUpperCase()],
  ['typeset signs', (value) => (value < 0 ? `−${-value}` : `+${value}.`)],
  ['Dates', (value) => new Date(value)],
  ['Dates of another realm', (value) => runInNewContext(`new Date(${value})`)],
  ['bigints', BigInt],
])('%s give the fit of clean numbers', (_, convert) => {
  test('in columns', () => {
    const converted = fitLine(xs.map(convert), ys.map(convert), { sigma: sigma.map(convert) });
    expect(converted).toEqual(fitLine(xs, ys, { sigma }));
  });

  test('in rows', () => {
    const converted = rows.map((row) => row.map(convert));
    expect(curveFit(plane, converted, ys, [1, 1])).toEqual(curveFit(plane, rows, ys, [1, 1]));
  });
});

test('typed arrays of bigints are numbers to the model, as columns and as rows', () => {
  const wide = (values) => BigInt64Array.from(values, BigInt);
  expect(fitLine(wide(xs), wide(ys))).toEqual(fitLine(xs, ys));
  expect(curveFit(plane, rows.map(wide), ys, [1, 1])).toEqual(curveFit(plane, rows, ys, [1, 1]));
});

describe("missing: 'omit'", () => {
  const missing = 'omit';

  test.each([null, undefined, Number.NaN, '', ' \r', 'NaN', new Date(Number.NaN)])('skips rows with %j', (gap) => {
    const gappy = fitLine([gap, ...xs, 5, 6], [9, ...ys, gap, 9], { missing, sigma: [0, ...sigma, -1, gap] });
    expect(gappy).toEqual({ ...fitLine(xs, ys, { sigma }), omitted: [0, 6, 7] });
    const gappyRows = curveFit(plane, [gap, [1, gap], ...rows], [9, 9, ...ys], [1, 1], { missing });
    expect(gappyRows).toEqual({ ...curveFit(plane, rows, ys, [1, 1]), omitted: [0, 1] });
    expect(() => fitLine(xs, ys.with(2, gap))).toThrow(/^ys\[2\] must be .*missing: 'omit'/);
  });

  test('drops the row and the column of a covariance matrix', () => {
    const covariance = (listed) => listed.map((i) => listed.map((j) => 0.5 ** Math.abs(i - j)));
    const full = covariance([0, 1, 2, 3, 4]).with(1, Array(5).fill(null));
    const gappy = fitLine(xs, ys.with(1, null), { missing, sigma: full });
    const short = fitLine(xs.toSpliced(1, 1), ys.toSpliced(1, 1), { sigma: covariance([0, 2, 3, 4]) });
    expectClose([...gappy.x, ...gappy.standardErrors], [...short.x, ...short.standardErrors], 1e-9);
  });

  test("errors still count the caller's rows", () => {
    const root = (t, [a]) => a * Math.sqrt(t);
    expect(() => curveFit(root, [null, 1, -1], [1, 2, 3], [1], { missing })).toThrow('the model at xs[2]');
    expect(() => fitLine([null, 1, 2], [1, 2, 3], { missing, sigma: [1, 1, 0] })).toThrow('sigma[2] must be positive');
    expect(() => fitLine([null, 1], [1, ''], { missing })).toThrow('no point is left');
  });
});

const refusal = (name, text) =>
  new TypeError(`${name} must be a number, got '${text}': text is read only as a plain decimal, such as '-1234.5'`);

test.each([
  ...['1,234', '1.234,5', '1 234', '12%', '$3.50', '"3"', '"1', '(31.5)', '31.5-', '1;2', '0x10', '1e999'],
  ...['2024-03-01', '01/02/2024', '2024-03-01T12:00:00Z', 'Mar 1, 2024', 'inf', '#DIV/0!', 'N/A'],
])('%j is refused with its row and its value, even where gaps are skipped', (cell) => {
  const error = refusal('ys[3]', cell);
  expect(() => fitLine(xs, ys.with(3, cell), { missing: 'omit' })).toThrow(error);
});

test.each([
  ['520\t128', refusal('ys[3]', '520\\t128')],
  ['1\r\n2', refusal('ys[3]', '1\\r\\n2')],
  [Infinity, new RangeError('ys[3] must be a finite number, got Infinity')],
  [true, new TypeError('ys[3] must be a number, got true')],
  [[1], new TypeError('ys[3] must be a number, got an array of length 1')],
])('%j is shown in its error so that it can be read', (cell, error) => {
  expect(() => fitLine(xs, ys.with(3, cell), { missing: 'omit' })).toThrow(error);
});

test('a header row is refused with its place and its text', () => {
  expect(() => fitLine(['time (s)', ...xs], ['level', ...ys])).toThrow(refusal('xs[0]', 'time (s)'));
  expect(() => curveFit(plane, [['u', 'v'], ...rows], [0, ...ys], [1, 1])).toThrow(refusal('xs[0][0]', 'u'));
});

test('a list of objects gets the conversion, in its own keys', () => {
  expect(() => curveFit(line, [{ id: 1, x: 0, y: 1 }], [1, 1])).toThrow(
    'points.map((p) => p.x) as xs, and points.map((p) => p.y) as ys',
  );
  expect(() => fitLine([{ time: 0, 'level (m)': 1 }], [1])).toThrow(/p\.time\).*p\["level \(m\)"\]/);
});

test('the advice for an asymmetric sigma can be followed', () => {
  const lower = sigma.map((_, i) => sigma.map((_, j) => (j > i ? 0 : 0.5 ** (i - j))));
  const whole = lower.map((row, i) => row.map((value, j) => value || lower[j][i]));
  expect(() => fitLine(xs, ys, { sigma: lower })).toThrow("pass triangle: 'lower'");
  expect(fitLine(xs, ys, { sigma: lower, triangle: 'lower' })).toEqual(fitLine(xs, ys, { sigma: whole }));
});

describe('a model that writes into its arguments gets the fit of one that does not', () => {
  const [evenXs, evenYs] = [xs.slice(1), ys.slice(1)];

  test.each([
    ['scales one', (_, p) => p.set([3 * p[0]])],
    ['swaps them, which an even number of points undoes', (_, p) => p.reverse()],
    ['changes a sign at two of the points', (t, p) => t > 2 && p.set([-p[0]])],
    ['starts to write only on the way', (_, p) => p[0] > 1.5 && p.set([p[0] + 1])],
  ])('%s', (_, write) => {
    const writing = (t, p) => {
      write(t, p);
      return line(t, p);
    };
    const copying = (t, p) => writing(t, p.slice());
    expect(curveFit(writing, evenXs, evenYs, [1, 1]).x).toEqual(curveFit(copying, evenXs, evenYs, [1, 1]).x);
  });

  test('in its Jacobian', () => {
    const model = (t, [a, b]) => a * a * t + b;
    const jacobian = (t, p) => {
      p[0] *= 2;
      return [p[0] * t, 1];
    };
    expect(curveFit(model, xs, ys, [1, 1], { jacobian }).x[0] ** 2).toBeCloseTo(fitLine(xs, ys).x[0], 7);
  });

  test('in a row of xs', () => {
    const centring = (row, p) => {
      row[0] -= 1;
      return plane(row, p);
    };
    const centred = xs.map((x) => [x - 1, 1]);
    expect(curveFit(centring, rows, ys, [1, 1]).x).toEqual(curveFit(plane, centred, ys, [1, 1]).x);
  });
});
