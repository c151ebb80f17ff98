import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backwardError, definiteMatrix, indefiniteMatrix, randomVector } from '../../../examples/problems/matrices.js';
import { backends, ldlt, solveShifted } from '../../../src/index.js';
import { selectBackend } from '../../../src/kernels/select.js';
import { DenseCurvature } from '../../../src/matrix/curvature/dense.js';
import { ShiftedSystem } from '../../../src/matrix/curvature/shifted-system.js';
import { between, expectClose, ORDERS, range } from '../../support/checks.js';

function shiftedBlock(H, n, free, shift, scale) {
  return Float64Array.from(free.flatMap((i) => free.map((j) => H[i * n + j] + (i === j ? shift * scale[i] ** 2 : 0))));
}

describe.each(backends())('solveShifted on %s', (backend) => {
  test('solves on all variables and on a subset, at every order', () => {
    for (const n of ORDERS) {
      const [H, b, scale] = [definiteMatrix(n), randomVector(n, 2), randomVector(n, 3)];
      for (const free of [
        range(n),
        range(n)
          .filter((i) => b[i] > -0.3)
          .reverse(),
      ]) {
        const x = solveShifted(H, b, { shift: 0.7, scale, free, backend });
        const pick = (vector) => free.map((i) => vector[i]);
        expect(backwardError(shiftedBlock(H, n, free, 0.7, scale), pick(x), pick(b))).toBeLessThan(1e-14);
        expect(x.filter((value, i) => value !== 0 && !free.includes(i))).toHaveLength(0);
      }
    }
  });

  test('is null exactly when the block is not positive definite', () => {
    fc.assert(
      fc.property(fc.subarray(range(24)), fc.nat(1e6), between(-2, 7), (free, seed, shift) => {
        const H = indefiniteMatrix(24, seed);
        const { positiveDefinite } = ldlt(shiftedBlock(H, 24, free, shift, Array(24).fill(1)), { backend: 'ts' });
        expect(solveShifted(H, randomVector(24, 1), { shift, free, backend }) !== null).toBe(positiveDefinite);
      }),
    );
  });

  test('is null for a block that is singular by rounding', () => {
    for (let seed = 0; seed < 50; seed++) {
      const [a, b] = randomVector(2, seed);
      expect(solveShifted([a * a, a * b, a * b, b * b], [1, 1], { backend })).toBeNull();
    }
  });

  test('a held matrix survives other calls, and a failed factorization yields negative curvature', () => {
    for (const n of [1, 2, 5, 38, 67]) {
      const H = definiteMatrix(n);
      H[n * n - 1] = -1;
      const dense = new DenseCurvature(selectBackend(backend, n), n);
      const system = new ShiftedSystem(dense, n);
      dense.load(H);
      ldlt(definiteMatrix(300), { backend });
      expect(system.factor(0)).toBe(false);
      const z = new Float64Array(n);
      expect(system.failedDirection(z)).toBeLessThan(0);
      const image = new Float64Array(n);
      dense.multiply(z, image);
      expectClose(image.subarray(0, n - 1), new Float64Array(n - 1), 1e-13);
    }
  });
});
