import { describe, expect, test } from 'vitest';
import { dot, randomVector } from '../../../examples/problems/matrices.js';
import { backends } from '../../../src/index.js';
import { triangularize } from '../../../src/kernels/general/qr.js';
import { selectBackend } from '../../../src/kernels/select.js';
import { columnMajor } from '../../../src/kernels/strided.js';
import { expectClose, range } from '../../support/checks.js';

describe.each(backends())('QR on %s', (name) => {
  function reduce(J, m, n, r) {
    const R = new Float64Array(n * n).fill(NaN);
    const qtr = new Float64Array(n).fill(NaN);
    triangularize(selectBackend(name, n), columnMajor(J, m, n), columnMajor(r, m, 1), R, qtr);
    return { R, qtr };
  }

  /** RᵀR = JᵀJ and Rᵀ·qtr = Jᵀr, after dividing each column by its scale. */
  function expectReduces(J, m, n, scales = range(n).fill(1)) {
    const r = randomVector(m, 3);
    const scaled = J.map((value, k) => value * scales[Math.floor(k / m)]);
    const { R, qtr } = reduce(scaled, m, n, r);
    expect(R.every((value, k) => value === 0 || (k % n >= Math.floor(k / n) && k < m * n))).toBe(true);
    const before = [...range(n).map((j) => J.subarray(j * m, j * m + m)), r];
    const after = [...range(n).map((j) => qtr.map((_, i) => R[i * n + j] / scales[j])), qtr];
    const products = (columns) => range(n).flatMap((i) => columns.slice(i).map((other) => dot(columns[i], other)));
    expectClose(products(after), products(before), 2e-14 * m);
  }

  test('reduces every small shape, wide ones too', () => {
    for (const m of range(20)) for (const n of range(14)) expectReduces(randomVector(m * n, m + n), m, n);
  });

  test.each([
    [515, 3],
    [516, 3],
    [20_000, 1],
    [3000, 4],
    [1500, 33],
    [70, 70],
    [40, 67],
    [1000, 101],
  ])('reduces %i × %i', (m, n) => expectReduces(randomVector(m * n, 1), m, n));

  test('is not troubled by the scale of a column', () => {
    for (const n of [3, 9, 40]) {
      const scales = range(n).map((j) => [1e-290, 1e300, 1, 1e-160, 1e160][j % 5]);
      expectReduces(randomVector(700 * n, n), 700, n, scales);
    }
  });

  test('takes zero and repeated columns', () => {
    const m = 600;
    const column = randomVector(m, 5);
    const J = new Float64Array(m * 45).map((_, k) => (Math.floor(k / m) % 7 === 0 ? 0 : column[k % m]));
    expectReduces(J, m, 45);
    expect(reduce(J, m, 45, column).R.every((value, k) => (k % 45) % 7 !== 0 || value === 0)).toBe(true);
  });

  test('keeps what the normal equations lose', () => {
    const { R } = reduce(Float64Array.of(1, 1e-12, 0, 1, 0, 1e-12), 3, 2, new Float64Array(3));
    expect(Math.abs(R[3]) / 1e-12).toBeCloseTo(Math.SQRT2, 12);
  });
});
