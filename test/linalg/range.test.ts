// Results at the ends of the range of doubles.
import { describe, expect, test } from 'vitest';
import { backends, cholesky, inverse, ldlt, lu, solve, solveShifted, trustRegionStep } from '../../src/index.js';
import { expectClose, expectError } from '../support/checks.js';
import { multiple } from './measures.js';

const HUGE = 1.5e308;

describe.each(backends())('on %s', (backend) => {
  const options = { backend };
  const tiny = (corner) => [2e-310, 1e-310, 1e-310, corner];

  test.each(
    Object.entries({
      'a definite inverse': () => inverse(tiny(3e-310), options),
      'an indefinite inverse': () => ldlt([0, 1e-310, 1e-310, 0], options).inverse(),
      'a general inverse': () => inverse([1e-200, 1, 0, 1e-200], options),
      'a Cholesky inverse': () => cholesky(tiny(3e-310), options).inverse(),
      'ldlt solve': () => ldlt([1e-200, 0, 0, -1], options).solve([1e200, 1]),
      'many solves': () => cholesky([1e-200], options).solve([[1, 1e200]]),
      solveL: () => cholesky([1e-200], options).solveL([1e300]),
      solveLt: () => cholesky([1e-200], options).solveLt([1e300]),
      multiplyL: () => cholesky([1e200], options).multiplyL([1e300]),
      'a general solve': () => solve([1e-200, 2e-200, 3e-200, 4e-200], [1e200, 1], options),
      'a tall solve': () => solve([1e-200, 1e-200], [1e200, 1e200], options),
      'a shifted solve': () => solveShifted([1e-200], [1e200], options),
      'a shifted matrix': () => solveShifted([1], [1], { shift: 1e200, scale: [1e200], backend }),
      'a trust-region shift': () => trustRegionStep([1], [1e300], 1e-300, options),
      L: () => ldlt([1e-320, 1e-7, 1e-7, HUGE], options).L,
      D: () => ldlt([HUGE, HUGE, HUGE, -HUGE], options).D,
    }),
  )('%s that overflows says so', (_, call) => {
    expectError(call, RangeError, 'overflows');
  });

  test('a result in range is given, though sums on the way to it are not', () => {
    const relative = (x) => x.map((entry) => entry / HUGE);
    expectClose(relative(ldlt([1, 1, 1, 5], options).solve([HUGE / 2, -HUGE])), [0.875, -0.375], 1e-15);
    expectClose(relative(solve([1, 1, -1, 1], [HUGE, HUGE], options)), [0, 1], 1e-15);
    expectClose(solve([HUGE, HUGE, -HUGE, HUGE], [HUGE, 0], options), [0.5, 0.5], 1e-15);
    expectClose(ldlt([0, 1e-310, 1e-310, 0], options).solve([1e-310, 2e-310]), [2, 1], 1e-12);
  });

  test('a column whose sums overflow takes no digit from a small one beside it', () => {
    const B = [HUGE / 2, 3e-300, -HUGE, 7e-300, 0, 0];
    const A = [1, 1, 0, 1, 5, 0, 0, 0, 1];
    for (const solveFor of [ldlt(A, options), cholesky(A, options), lu(A, options)].map((f) => f.solve.bind(f))) {
      const [big, small, negative, other] = solveFor(B, { columns: 2 });
      expectClose([big / HUGE, negative / HUGE, small / 1e-300, other / 1e-300], [0.875, -0.375, 2, 1], 1e-15);
    }
    const X = solve([1, 1, -1, 1], [HUGE, 3e-300, HUGE, -1e-300], { columns: 2, backend });
    expectClose([X[1] / 1e-300, X[3] / 1e-300], [2, 1], 1e-15);
  });

  test('balancing does not take a tiny right-hand side to zero', () => {
    const general = [1e-200, 1e200, 1e-200, 2e200];
    for (const x of [solve(general, [1e-250, 1e-250], options), lu(general, options).solve([1e-250, 1e-250])]) {
      expectClose([x[0] / 1e-50, x[1]], [1, 0], 1e-15);
    }
    const [first, second] = ldlt([0, 1, 1, 1e300], options).solve([0, 1e-250]);
    expectClose([first / 1e-250, second], [1, 0], 1e-15);
  });

  test.each([1e-301, 1e-307, 2 ** -1040, 1e305])('a shifted solve with entries of size %s is as any other', (size) => {
    const H = multiple([2, 1, 0, 1, -1, 0, 0, 0, 1], size);
    expectClose(solveShifted(H, multiple([6, 3, 9], size), { shift: 2 * size, backend }), [1, 2, 3], 1e-14);
    expectClose(solveShifted(H, multiple([6, 3, 9], size), { free: [0, 2], backend }), [3, 0, 9], 1e-14);
    expectClose(solveShifted([1, 0, 0, size], [1, size], options), [1, 1], 1e-14);
    expect(solveShifted(H, multiple([6, 3, 9], size), options)).toBeNull();
    expect(solveShifted(multiple([1, 2, 2, 4], size), multiple([1, 2], size), options)).toBeNull();
  });

  test.each([HUGE, 1e-300, 5e-324])('the determinant and condition of entries of size %s are finite', (size) => {
    for (const [shape, determinant, rcond] of [
      [[1, 1, 1, -1], 2, 0.5],
      [[0, 1, 1, 0], 1, 1],
      [[-1, 0, 0, 1], 1, 1],
    ]) {
      const factors = ldlt(multiple(shape, size), options);
      expect(factors.logAbsDet).toBeCloseTo(Math.log(determinant) + 2 * Math.log(size), 11);
      expect(factors).toMatchObject({ sign: -1, rcond: expect.closeTo(rcond, 10) });
    }
  });
});
