// Solves that start in float32, against the same with factors in float64.
import { describe, expect, test } from 'vitest';
import {
  definiteMatrix,
  largest,
  matrixWithEigenvalues,
  multiply,
  randomVector,
} from '../../../examples/problems/matrices.js';
import { cholesky, solve, solveShifted } from '../../../src/index.js';
import { selectBackend } from '../../../src/kernels/select.js';
import { solveRefined } from '../../../src/linalg/symmetric/solve-refined.js';
import { DenseCurvature } from '../../../src/matrix/curvature/dense.js';
import { range, scaled, wasmBackends } from '../../support/checks.js';
import { matrix, multiple, powersOfTen } from '../measures.js';

const N = 403;

/** What a sum of N terms is typically off by, where one of them outweighs the rest. */
const SUM_ROUNDING = (Math.sqrt(N) * Number.EPSILON) / 2;

/** The largest residual of a row, beside that row's terms. No scaling changes it. */
function rowwiseError(A, x, b) {
  const terms = multiply(A.map(Math.abs), x.map(Math.abs));
  return largest(multiply(A, x).map((sum, i) => (sum === b[i] ? 0 : (sum - b[i]) / (terms[i] + Math.abs(b[i])))));
}

function withEigenvalues(eigenvalue) {
  const A = matrixWithEigenvalues(range(N).map(eigenvalue));
  return matrix(N, N, (i, j) => A[Math.max(i, j) * N + Math.min(i, j)]);
}

const withSmallest = (smallest) => withEigenvalues((i) => (i === N - 1 ? smallest : 1 + i / N));
const withCondition = (condition) => withEigenvalues((i) => condition ** (((i * 101) % N) / N));
const kernel = (width, noise) =>
  matrix(N, N, (i, j) => Math.exp(-0.5 * ((i - j) / width) ** 2) + (i === j ? noise : 0));
const unit = (k) => Float64Array.from(range(N), (i) => Number(i === k));

/** Two halves, with entries of this size between them. */
const halves = (coupling) =>
  definiteMatrix(N).map((entry, k) => (k % N < 200 === k < 200 * N ? entry : entry * coupling));

describe.each(wasmBackends())('on %s', (backend) => {
  const options = { backend };

  function isRefined(A, b) {
    const workspace = selectBackend(backend, b.length).workspace(b.length, 'refine');
    workspace.load(A);
    return solveRefined(workspace, b.length, b.slice(), 1);
  }

  function expectAsAccurate(A, b, x = solveShifted(A, b, options)) {
    const inFloat64 = rowwiseError(A, cholesky(A, options).solve(b), b);
    expect(rowwiseError(A, x, b)).toBeLessThan(Math.max(2 * inFloat64, SUM_ROUNDING));
  }

  test('every remainder of a panel and of a block is refined, by solve too', () => {
    for (const n of [...range(9).map((k) => 320 + k), 351, 352, 353]) {
      const [A, b] = [definiteMatrix(n), randomVector(n, 2)];
      // What another call has left in memory must not matter.
      expect(() => solveShifted(new Float64Array(4 * n * n).fill(NaN), [...b, ...b], options)).toThrow('finite');
      expect(isRefined(A, b)).toBe(true);
      expectAsAccurate(A, b);
      expect(solve(A, b, options)).toEqual(solveShifted(A, b, options));
    }
  });

  const b = randomVector(N, 2);
  const units = powersOfTen(N, 3, 90);

  test.each([
    ['a condition number of 1e3', true, () => [withCondition(1e3), b]],
    ['a condition number of 1e9', false, () => [withCondition(1e9), b]],
    ['one eigenvalue of 1e-10', false, () => [withSmallest(1e-10), b]],
    ['units beyond float32', true, () => [scaled(definiteMatrix(N), units), b.map((entry, i) => entry * units[i])]],
    ['a huge b', true, () => [definiteMatrix(N), multiple(b, 1e290)]],
    ['a tiny b', true, () => [definiteMatrix(N), multiple(b, 1e-280)]],
    ['a huge A', false, () => [multiple(definiteMatrix(N), 1e290), b]],
    ['a unit vector', true, () => [definiteMatrix(N), unit(N - 1)]],
    ['a solution that is mostly zeros', true, () => [definiteMatrix(N), multiply(definiteMatrix(N), unit(5))]],
    ['a kernel that decays to 0', true, () => [kernel(3, 0.1), b]],
    ['a kernel with only jitter', false, () => [kernel(10, 1e-7), b]],
    ['a kernel and a b that both decay', false, () => [kernel(3, 0.1), kernel(4, 0).slice(0, N)]],
  ])('%s is as accurate as in float64; refined: %s', (_, refined, make) => {
    const [A, b] = make();
    expect(isRefined(A, b)).toBe(refined);
    expectAsAccurate(A, b);
  });

  test('a small half of the solution keeps its digits, however weakly it is coupled', () => {
    for (const coupling of [0, 1e-30, 1e-13, 1e-10]) {
      for (const size of [0, 1e-60, 1e-17, 1e-12, 1e-6]) {
        const [A, graded] = [halves(coupling), b.map((entry, i) => (i < 200 ? entry : entry * size))];
        expectAsAccurate(A, graded);
        const dense = new DenseCurvature(selectBackend(backend, N), N);
        const x = new Float64Array(N);
        dense.load(A);
        expect(dense.factor(x, x)).toBe(-1);
        dense.solve(graded, 1, x);
        expectAsAccurate(A, graded, x);
      }
    }
  });

  test.each([-1e-3, -1e-7, -1e-9, -1e-13, 0])(
    'an eigenvalue of %s gives null, even for a b that avoids it',
    (least) => {
      const A = withSmallest(least);
      expect(solveShifted(A, multiply(A, b), options)).toBeNull();
      expect(solveShifted(A, new Float64Array(N), options)).toBeNull();
    },
  );

  test('the optimiser is told of a negative pivot that float32 cannot see', () => {
    const dense = new DenseCurvature(selectBackend(backend, N), N);
    const none = new Float64Array(N);
    for (const least of [1, -1e-9, 1, 1, 1, -1e-9, -1e-9, 1]) {
      dense.load(withSmallest(least));
      expect(dense.factor(none, none) < 0).toBe(least > 0);
    }
  });

  test('several right-hand sides on a free set are each solved as one is', () => {
    const [A, B, free] = [definiteMatrix(N), randomVector(2 * N, 3), range(N).filter((i) => i % 9 > 0)];
    const X = solveShifted(A, B, { backend, free, shift: 2, columns: 2 });
    const block = matrix(free.length, free.length, (i, j) => A[free[i] * N + free[j]] + (i === j ? 2 : 0));
    for (const j of [0, 1]) {
      const [x, b] = [X, B].map((M) => Float64Array.from(free, (i) => M[2 * i + j]));
      expect(x).toEqual(solveShifted(block, b, options));
      expectAsAccurate(block, b, x);
    }
  });
});
