import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  backwardError,
  definiteMatrix,
  indefiniteMatrix,
  largest,
  matrixWithEigenvalues,
  randomVector,
} from '../../../examples/problems/matrices.js';
import { backends, ldlt, SingularMatrixError } from '../../../src/index.js';
import { between, expectClose, identity, ORDERS, range, scaled } from '../../support/checks.js';
import { matrix, maxRowSum, powersOfTen, times, transposed } from '../measures.js';

/** The signs of D's eigenvalues. A block of order 2 must have one of each. */
function inertiaOf(D, n) {
  const signs = range(n).map((i) => {
    const [below, above] = [i + 1 < n ? D[i * n + i + 1] : 0, i > 0 ? D[i * n + i - 1] : 0];
    if (below !== 0) return -Math.sign((D[i * (n + 1)] / below) * (D[(i + 1) * (n + 1)] / below) - 1);
    return above !== 0 ? -1 : Math.sign(D[i * (n + 1)]);
  });
  const count = (sign) => signs.filter((other) => other === sign).length;
  return { positive: count(1), negative: count(-1), zero: count(0) };
}

function expectRebuilds(A, { n, L, D, permutation, inertia }) {
  expect(inertiaOf(D, n)).toEqual(inertia);
  const permuted = A.map((_, k) => A[permutation[Math.floor(k / n)] * n + permutation[k % n]]);
  expectClose(times(times(L, D, n), transposed(L, n), n), permuted, 4e-15 * (n + 1) * largest(A));
}

/** B·diag(signs)·Bᵀ, whose inertia is that of the signs. */
function lowRank(n, signs, seed) {
  const B = randomVector(n * signs.length, seed);
  const entry = (i, j) =>
    signs.reduce((sum, sign, k) => sum + sign * B[i * signs.length + k] * B[j * signs.length + k], 0);
  return matrix(n, n, entry);
}

/** [[H, Bᵀ], [B, 0]] with H positive definite: `constraints` eigenvalues are negative. */
function saddlePointMatrix(n, constraints, seed) {
  const isConstraint = (i) => i >= n - constraints;
  return definiteMatrix(n, seed).map((value, k) =>
    isConstraint(k % n) && isConstraint(Math.floor(k / n)) ? 0 : value,
  );
}

const hilbert = (n) => range(n).map((i) => range(n).map((j) => 1 / (i + j + 1)));

test('all three backends are under test', () => {
  expect(backends()).toEqual(['wasm-fma', 'wasm', 'ts']);
});

describe.each(backends())('ldlt on %s', (backend) => {
  test.each([
    ['definite', definiteMatrix],
    ['indefinite', indefiniteMatrix],
    ['hollow', (n, seed) => indefiniteMatrix(n, seed).map((value, k) => (n > 1 && k % (n + 1) === 0 ? 0 : value))],
  ])('rebuilds, solves and inverts %s matrices of every order', (_, make) => {
    for (const n of ORDERS) {
      const A = make(n, n + 1);
      const b = randomVector(n, 7);
      const factorization = ldlt(A, { backend });
      expect(factorization).toMatchObject({ n, backend, inertia: { zero: 0 } });
      expectRebuilds(A, factorization);
      expect(backwardError(A, factorization.solve(b), b)).toBeLessThan(1e-14);
      const inverse = factorization.inverse();
      expectClose(inverse, transposed(inverse, n), 0);
      expectClose(times(A, inverse, n), identity(n), 1e-14 * n * largest(A) * largest(inverse));
    }
  });

  test('does not pivot a positive definite matrix', () => {
    const factorization = ldlt([1, 2, 2, 100], { backend });
    expect(factorization.positiveDefinite).toBe(true);
    expect(factorization.permutation).toEqual([0, 1]);
    expect([...factorization.L, ...factorization.D]).toEqual([1, 0, 2, 1, 1, 0, 0, 96]);
  });

  test('gives the inertia and determinant of the eigenvalues, under any scaling', () => {
    const eigenvalue = fc.tuple(fc.constantFrom(1, -1), between(-30, 30));
    const spectrum = fc.array(
      eigenvalue.map(([sign, power]) => sign * 1.2 ** power),
      { minLength: 1, maxLength: 45, size: 'max' },
    );
    fc.assert(
      fc.property(spectrum, fc.nat(1e6), fc.constantFrom(0, 8, 100), (eigenvalues, seed, decades) => {
        const n = eigenvalues.length;
        const scales = powersOfTen(n, seed, decades);
        const result = ldlt(scaled(matrixWithEigenvalues(eigenvalues, seed), scales), { backend });
        const negative = eigenvalues.filter((value) => value < 0).length;
        expect(result.inertia).toEqual({ positive: n - negative, negative, zero: 0 });
        expect(result.positiveDefinite).toBe(negative === 0);
        const logDet = eigenvalues.reduce(
          (sum, value, i) => sum + Math.log(Math.abs(value)) + 2 * Math.log(scales[i]),
          0,
        );
        expect(result.logAbsDet).toBeCloseTo(logDet, 7);
        expect(result.sign).toBe(negative % 2 ? -1 : 1);
      }),
    );
  });

  test('finds the rank of a matrix that is singular by rounding, under any scaling', () => {
    const signs = fc.oneof(
      fc.array(fc.constant(1), { maxLength: 40, size: 'max' }),
      fc.array(fc.constantFrom(1, -1), { maxLength: 40, size: 'max' }),
    );
    fc.assert(
      fc.property(signs, between(1, 9), fc.nat(1e6), fc.constantFrom(0, 30), (s, zero, seed, decades) => {
        const n = s.length + zero;
        const A = scaled(lowRank(n, s, seed), powersOfTen(n, seed + 1, decades));
        const result = ldlt(A, { backend });
        const negative = s.filter((sign) => sign < 0).length;
        expect(result.inertia).toEqual({ positive: s.length - negative, negative, zero });
        expect(result).toMatchObject({ positiveDefinite: false, logAbsDet: -Infinity, sign: 0, rcond: 0 });
        expectRebuilds(A, result);
        expect(() => result.solve(new Float64Array(n))).toThrow(SingularMatrixError);
        expect(() => result.inverse()).toThrow(SingularMatrixError);
      }),
      { numRuns: 300 },
    );
  });

  test('solves a saddle-point matrix whose blocks are scaled far apart', () => {
    const A = saddlePointMatrix(30, 8, 3);
    const scales = Float64Array.from(range(30), (i) => (i < 22 ? 1e-15 : 1e15));
    const b = randomVector(30, 4);
    const result = ldlt(scaled(A, scales), { backend });
    expect(result.inertia).toEqual({ positive: 22, negative: 8, zero: 0 });
    const x = result.solve(b.map((value, i) => value * scales[i])).map((value, i) => value * scales[i]);
    expect(backwardError(A, x, b)).toBeLessThan(1e-14);
  });

  test('tells ill-conditioned from singular', () => {
    expect(ldlt(hilbert(11), { backend }).positiveDefinite).toBe(true);
    expect(ldlt(hilbert(14), { backend }).inertia.zero).toBeGreaterThan(0);
    // Every pivot of this one is 1, yet its smallest eigenvalue is near 4⁻⁴⁰.
    const moler = range(40).map((i) => range(40).map((j) => (i === j ? i + 1 : Math.min(i, j) - 1)));
    expect(ldlt(moler, { backend }).inertia).toEqual({ positive: 39, negative: 0, zero: 1 });
    expectRebuilds(moler.flat(), ldlt(moler, { backend }));
  });

  test('rebuilds a saddle-point matrix however small its Hessian is', () => {
    fc.assert(
      fc.property(between(1, 8), between(0, 12), between(0, 60), fc.nat(1e6), (constraints, more, decades, seed) => {
        const [n, variables] = [2 * constraints + more, constraints + more];
        const K = saddlePointMatrix(n, constraints, seed);
        const A = matrix(n, n, (i, j) => K[i * n + j] * (Math.max(i, j) < variables ? 10 ** -decades : 1));
        const result = ldlt(A, { backend });
        expect(result.inertia).toEqual({ positive: variables, negative: constraints, zero: 0 });
        expectRebuilds(A, result);
      }),
    );
  });

  test('rebuilds sparse matrices whose entries have any sizes', () => {
    fc.assert(
      fc.property(between(1, 25), fc.nat(1e6), (n, seed) => {
        const A = indefiniteMatrix(n, seed).map((r) => (Math.abs(r) > 0.6 ? 0 : r * 10 ** (20 * Math.sin(1e3 * r))));
        expectRebuilds(A, ldlt(A, { backend }));
      }),
    );
  });

  test('estimates the condition number from below, and exactly at small orders', () => {
    const makers = fc.constantFrom(definiteMatrix, indefiniteMatrix);
    fc.assert(
      fc.property(makers, between(1, 50), fc.nat(1e6), fc.constantFrom(0, 12), (make, n, seed, decades) => {
        const A = scaled(make(n, seed), powersOfTen(n, seed + 1, decades));
        const result = ldlt(A, { backend });
        const ratio = result.rcond * maxRowSum(A, n) * maxRowSum(result.inverse(), n);
        expect(ratio).toBeGreaterThan(0.999);
        expect(ratio).toBeLessThan(n <= 12 ? 1.001 : 4);
      }),
    );
  });

  test.each([1e-310, 1e-200, 1e200, 1e307])('takes entries of size %s', (size) => {
    for (const corner of [3, -3]) {
      const result = ldlt(
        [2, 1, 1, corner].map((value) => value * size),
        { backend },
      );
      expect(result.positiveDefinite).toBe(corner > 0);
      expectClose(result.solve([3 * size, (1 + corner) * size]), [1, 1], 1e-12);
    }
  });

  test('stays valid through later calls, and never changes its input or an earlier result', () => {
    const A = indefiniteMatrix(21);
    const b = randomVector(21, 2);
    const first = ldlt(A, { backend });
    const x = first.solve(b);
    const kept = [...x];
    ldlt(definiteMatrix(600), { backend }).inverse();
    expect([...first.solve(b)]).toEqual(kept);
    expect([...x]).toEqual(kept);
    expect(x.buffer.byteLength).toBe(21 * 8);
    expectRebuilds(A, first);
    expect([A, b]).toEqual([indefiniteMatrix(21), randomVector(21, 2)]);
  });
});
