import { describe, expect, test } from 'vitest';
import { definiteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { backends, ldlt } from '../../src/index.js';
import { selectBackend } from '../../src/kernels/select.js';
import { DenseKkt } from '../../src/matrix/dense-kkt.js';
import { DenseOperator } from '../../src/matrix/dense-operator.js';
import { expectClose, range } from '../support/checks.js';

describe.each(backends())('on %s', (name) => {
  const kktOf = (H, A, n) =>
    new DenseKkt(
      selectBackend(name, n),
      H && new DenseOperator(Float64Array.from(H), n, n),
      new DenseOperator(Float64Array.from(A), A.length / n, n),
    );

  test.each([
    ['exact rows', 9, 4, true, 0],
    ['shifted rows, which are eliminated', 12, 40, true, 0.5],
    ['no H, whose variables are eliminated', 40, 8, false, 1e-6],
  ])('it solves with %s, leaves out what is infinite, and outlasts other calls', (_, n, m, hasH, dualShift) => {
    const [H, A] = [hasH ? definiteMatrix(n, 1) : null, randomVector(m * n, 2)];
    const shifts = Float64Array.from(range(n + m), (k) => (k === 1 || k === n ? Infinity : k < n ? 0.25 : dualShift));
    const entry = (i, j) => {
      if (i < j) return entry(j, i);
      if (i < n) return (H?.[i * n + j] ?? 0) + (i === j ? shifts[i] : 0);
      return j < n ? A[(i - n) * n + j] : i === j ? -shifts[i] : 0;
    };
    const kkt = kktOf(H, A, n);
    const inertia = kkt.factor(shifts.slice(0, n), shifts.slice(n));
    expect(inertia).toEqual({ isFlat: false, hasDependentRows: false, concaveIn: undefined });
    kkt.keep();
    ldlt(definiteMatrix(n + m, 3), { backend: name });
    const rhs = randomVector(n + m, 4);
    const solution = rhs.slice();
    kkt.solve(solution);
    const kept = range(n + m).filter((k) => shifts[k] < Infinity);
    expect([solution[1], solution[n]]).toEqual([0, 0]);
    expectClose(
      kept.map((i) => kept.reduce((sum, j) => sum + entry(i, j) * solution[j], 0)),
      kept.map((i) => rhs[i]),
      1e-11,
    );
    kkt.factor(shifts.slice(0, n), shifts.slice(n));
    expect(kkt.factorizations).toBe(1);
  });

  test.each([
    ['dependent rows', [1, 0, 0, 1], [0.1, 0.2, 0.3, 0.6], { hasDependentRows: true, isFlat: false }],
    ['more rows than variables', [1, 0, 0, 1], [1, 0, 0, 1, 1, 1], { hasDependentRows: true, isFlat: false }],
    ['a flat direction', [1, 1, 1, 1], [1, 1], { hasDependentRows: false, isFlat: true }],
    ['a saddle that the row cuts convexly', [0, -1, -1, 0], [1, 1], { isFlat: false, concaveIn: undefined }],
    ['a saddle that the row cuts concavely', [1, 0, 0, -1], [1, 0], { concaveIn: 1 }],
  ])('its inertia shows %s', (_, H, A, expected) => {
    expect(kktOf(H, A, 2).factor(new Float64Array(2), new Float64Array(A.length / 2))).toMatchObject(expected);
  });
});
