import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { definiteMatrix, largest, randomVector } from '../../examples/problems/matrices.js';
import { backends, cholesky, ldlt, NotPositiveDefiniteError, SingularMatrixError } from '../../src/index.js';
import { between, expectClose, identity, ORDERS, range, scaled } from '../support/checks.js';
import { gram, matrix, powersOfTen, residualOf, times, transposed } from './measures.js';

const plusOuter = (A, v, sign = 1) => matrix(v.length, v.length, (i, j) => A[i * v.length + j] + sign * v[i] * v[j]);
const leading = (A, n, size) => matrix(size, size, (i, j) => A[i * n + j]);
const smoothKernel = (n, length) => matrix(n, n, (i, j) => Math.exp(-0.5 * ((i - j) / n / length) ** 2));

function expectRebuilds(A, { n, L }, tolerance = 1e-15 * (n + 1)) {
  expectClose(gram(L, n), A, tolerance * largest(A));
}

function expectMapsAgreeWithL(factor, columns) {
  const { n, L } = factor;
  const B = randomVector(n * columns, 5);
  expectClose(factor.multiplyL(B, { columns }), times(L, B, columns), 1e-15 * n * largest(L));
  if (factor.rank < n) return;
  expect(residualOf(L, factor.solveL(B, { columns }), B, columns)).toBeLessThan(1e-14);
  expect(residualOf(transposed(L, n), factor.solveLt(B, { columns }), B, columns)).toBeLessThan(1e-14);
}

function rowOfFailure(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof NotPositiveDefiniteError && error.message.includes(`row ${error.row} `)) return error.row;
    throw error;
  }
}

describe.each(backends())('cholesky on %s', (backend) => {
  test('rebuilds, solves and inverts matrices of every order', () => {
    for (const n of ORDERS) {
      const A = definiteMatrix(n, n);
      const factor = cholesky(A, { backend });
      expect(factor).toMatchObject({ n, rank: n, backend, logDet: ldlt(A, { backend }).logAbsDet });
      expect(factor.L.every((entry, k) => (k % n > k / n ? entry === 0 : k % (n + 1) > 0 || entry > 0))).toBe(true);
      expectRebuilds(A, factor);
      expectMapsAgreeWithL(factor, 1 + (n % 6));
      const b = randomVector(n, 2);
      expect(residualOf(A, factor.solve(b), b, 1)).toBeLessThan(1e-14);
      expect(residualOf(A, factor.inverse(), identity(n), n)).toBeLessThan(1e-14);
    }
  });

  test('names the first row whose pivot is not positive', () => {
    for (const row of [0, 1, 3, 4, 17, 40]) {
      const A = definiteMatrix(41);
      A[row * 42] = row === 0 ? 0 : 1e-9;
      expect(rowOfFailure(() => cholesky(A, { backend }))).toBe(row);
    }
    expect(() => cholesky([1, 1, 1, 1], { backend })).toThrow('pass semidefinite: true');
  });

  test('takes a kernel matrix that only its jitter keeps definite', () => {
    const n = 250;
    const K = smoothKernel(n, 0.2).map((entry, k) => 1000 * entry + (k % (n + 1) === 0 ? 1e-10 : 0));
    const factor = cholesky(K, { backend });
    expect(factor.rcond).toBeLessThan(1e-14);
    const y = Float64Array.from(range(n), (i) => Math.cos((4 * i) / n));
    expectClose(times(K, factor.solve(y), 1), y, 1e-8);
  });

  test.each([1e-320, 1e-305, 1e-290, 1e306])('takes pivots of size %s', (size) => {
    const [root, tolerance] = [Math.sqrt(size), size < 1e-310 ? 1e-3 : 1e-12];
    const factor = cholesky([4 * size, 2 * size, 2 * size, 10 * size], { backend });
    const lower = (f) => f.L.map((entry) => entry / root);
    expectClose(lower(factor), [2, 0, 1, 3], tolerance);
    expectClose(factor.solve([6 * size, 12 * size]), [1, 1], tolerance);
    expectClose([factor.logDet - 2 * Math.log(size), factor.rcond], [Math.log(36), 0.25], 10 * tolerance);
    expectMapsAgreeWithL(factor, 2);
    expectClose(lower(factor.update([0, 4 * root])), [2, 0, 1, 5], tolerance);
    expectClose(lower(factor.append([0, 0, size])), [2, 0, 0, 1, 3, 0, 0, 0, 1], tolerance);
  });

  test('updates, downdates and appends at every order, and leaves the old factorization alone', () => {
    for (const n of ORDERS.filter((order) => order < 130)) {
      const whole = definiteMatrix(n + 1, n);
      const [A, v] = [leading(whole, n + 1, n), randomVector(n, 3)];
      const old = cholesky(A, { backend });
      const changes = [
        [old.update(v), plusOuter(A, v)],
        [cholesky(plusOuter(A, v), { backend }).downdate(v), A],
        [old.append(whole.subarray(n * (n + 1))), whole],
        [old, A],
      ];
      for (const [factor, expected] of changes) {
        expect(factor.backend).toBe(backend);
        expectRebuilds(expected, factor);
        expectMapsAgreeWithL(factor, 2);
        expect(residualOf(expected, factor.inverse(), identity(factor.n), factor.n)).toBeLessThan(1e-14);
      }
    }
  });

  test('grows from nothing, one row at a time', () => {
    const A = definiteMatrix(30);
    const grown = range(30).reduce((f, i) => f.append(A.subarray(30 * i, 31 * i + 1)), cholesky([], { backend }));
    expectClose(grown.L, cholesky(A, { backend }).L, 1e-14);
  });

  test('an update is backward stable whatever the sizes of v and of the pivots', () => {
    fc.assert(
      fc.property(between(1, 25), fc.nat(1e6), (n, seed) => {
        const A = scaled(definiteMatrix(n, seed), powersOfTen(n, seed + 1, 8));
        const v = powersOfTen(n, seed + 2, 8);
        const expected = plusOuter(A, v);
        const units = Float64Array.from(range(n), (i) => expected[i * (n + 1)] ** -0.5);
        const { L } = cholesky(A, { backend }).update(v);
        expectClose(scaled(gram(L, n), units), scaled(expected, units), 1e-14);
      }),
    );
  });

  test('refuses a change that leaves the matrix indefinite, singular or too large', () => {
    const factor = cholesky(identity(3), { backend });
    expect(rowOfFailure(() => factor.downdate([0.6, 0.9, 0]))).toBe(1);
    expect(rowOfFailure(() => factor.downdate([0, 0, 1]))).toBe(2);
    expect(rowOfFailure(() => factor.append([1, 0, 0, 1]))).toBe(3);
    expect(() => factor.downdate([2, 0, 0])).not.toThrow('semidefinite');
    expect(() => factor.update([1e200, 0, 0])).toThrow('overflows');
    expect(() => factor.append([1, 0, 0])).toThrow('row must have length 4');
    expect([...factor.solve([1, 2, 3])]).toEqual([1, 2, 3]);
  });
});

describe.each(backends())('semidefinite cholesky on %s', (backend) => {
  const options = { semidefinite: true, backend };

  test('finds the rank, and rebuilds each variable in its own units', () => {
    fc.assert(
      fc.property(between(1, 30), between(1, 20), fc.nat(1e6), fc.constantFrom(0, 40), (rank, more, seed, decades) => {
        const n = rank + more;
        const [A, units] = [gram(randomVector(n * rank, seed), rank), powersOfTen(n, seed + 1, decades)];
        const factor = cholesky(scaled(A, units), options);
        expect(factor).toMatchObject({ rank, logDet: -Infinity, rcond: 0 });
        expect(factor.L.every((entry, k) => k % n < rank || entry === 0)).toBe(true);
        const L = factor.L.map((entry, k) => entry / units[Math.floor(k / n)]);
        expectRebuilds(A, { n, L }, 1e-13);
        expectMapsAgreeWithL(factor, 3);
      }),
    );
  });

  test('is the ordinary factorization of a definite matrix', () => {
    expect(cholesky(definiteMatrix(21), options).L).toEqual(cholesky(definiteMatrix(21), { backend }).L);
  });

  test('takes zero variances, and refuses to divide by them', () => {
    expect(cholesky([0, 0, 0, 0], options)).toMatchObject({ rank: 0, L: new Float64Array(4) });
    const factor = cholesky([0, 0, 0, 4], options);
    expect([...factor.L]).toEqual([0, 0, 2, 0]);
    for (const name of ['solve', 'solveL', 'solveLt', 'inverse']) {
      expect(() => factor[name]([1, 1])).toThrow(SingularMatrixError);
    }
  });

  test('takes what rounding has left indefinite', () => {
    const n = 60;
    const K = smoothKernel(n, 0.3);
    expectRebuilds(K, cholesky(K, options), 1e-12);
    expectRebuilds(K, cholesky(Float32Array.from(K), options), 1e-5);
    // The posterior after four exact observations: its variances there are nothing but cancellation.
    const seen = matrix(4, n, (i, j) => K[15 * i * n + j]);
    const prior = matrix(4, 4, (i, j) => seen[i * n + 15 * j]);
    const explained = gram(transposed(cholesky(prior).solveL(seen, { columns: n }), n), 4);
    const posterior = K.map((entry, k) => entry - explained[k]);
    expectRebuilds(posterior, cholesky(posterior, options), 1e-11);
  });

  test.each([[[1, 2, 2, 1]], [[0, 1e-30, 1e-30, 0]], [[1, 0, 0, -1e-4]]])('refuses the indefinite %j', (A) => {
    expect(rowOfFailure(() => cholesky(A, options))).toBeDefined();
  });

  test('grows a smooth kernel matrix row by row as well as it factors the whole', () => {
    const [n, K] = [120, smoothKernel(120, 1 / 6)];
    const grown = range(n).reduce((f, i) => f.append(K.subarray(n * i, (n + 1) * i + 1)), cholesky([], options));
    expectRebuilds(K, grown, 1e-12);
    expect(grown.rank).toBe(cholesky(K, options).rank);
  });

  test.each([1, 5, 11, 12, 20])('follows a window of %d samples in 12 dimensions, past an outlier', (width) => {
    const sample = (k) => randomVector(12, k).map((entry) => (k === 100 ? 1e6 : 1) * entry);
    const scatter = (first) =>
      gram(transposed(Float64Array.from(range(width).flatMap((k) => [...sample(first + k)])), 12), width);
    let factor = cholesky(scatter(0), options);
    for (let k = 0; k < 3000; k++) {
      factor = factor.update(sample(k + width)).downdate(sample(k));
      if (k % 100 !== 50) continue;
      expectRebuilds(scatter(k + 1), factor, 1e-12);
      expect(factor.rank).toBe(Math.min(width, 12));
    }
  });

  test('takes a downdate that cancels all of it, and refuses one that goes further', () => {
    for (const seed of range(50)) {
      const [u, v] = [randomVector(3, seed), randomVector(3, seed + 50)];
      const empty = cholesky(new Float64Array(9), options);
      expect(empty.update(u).downdate(u).rank).toBe(0);
      expect(
        cholesky(plusOuter(gram(u, 1), v), options)
          .downdate(u)
          .downdate(v).rank,
      ).toBe(0);
      const [sum, difference] = [1, -1].map((sign) => u.map((entry, i) => Math.SQRT1_2 * (entry + sign * v[i])));
      expect(largest(empty.update(u).update(v).downdate(sum).downdate(difference).L)).toBeLessThan(1e-7);
      expect(() => empty.update(u).downdate(u.map((entry) => 1.001 * entry))).toThrow(NotPositiveDefiniteError);
    }
  });

  test('changes its rank under updates', () => {
    const [u, v] = [randomVector(5, 1), randomVector(5, 2)];
    const one = cholesky(new Float64Array(25), options).update(u);
    const two = one.update(v);
    expect([one.rank, two.rank, two.downdate(u).rank]).toEqual([1, 2, 1]);
    expectRebuilds(gram(v, 1), two.downdate(u), 1e-14);
    const repeated = cholesky([0.3, 0.1, 0.1, 0.7], options).append([0.1, 0.7, 0.7]);
    expect(repeated.rank).toBe(2);
    expectRebuilds([0.3, 0.1, 0.1, 0.1, 0.7, 0.7, 0.1, 0.7, 0.7], repeated);
  });
});
