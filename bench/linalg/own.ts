import { multiply } from '../../examples/problems/matrices.js';
import { type BackendOptions, type Cholesky, cholesky, inverse, ldlt, solve, solveShifted } from '../../src/index.js';
import { job } from '../contender.js';
import { byRows } from '../entries.js';
import {
  applyCholesky,
  type Contender,
  type Job,
  manySides,
  type Problem,
  SHIFT,
  tallSystem,
  updated,
} from './contender.js';

export function boxmin(backend: NonNullable<BackendOptions['backend']>): Contender {
  const factor = ({ A, b }: Problem): Job =>
    job(
      () => ldlt(A, { backend }),
      (factors) => factors.solve(b),
    );
  // The compiled peers reuse their arrays, so boxmin does where it has `out`.
  const invert = ({ A, b, n }: Problem): Job => {
    const out = new Float64Array(n * n);
    return job(
      () => inverse(A, { backend, out }),
      (X) => multiply(X, b),
    );
  };
  const solving = ({ A, b, n }: Problem): Job => {
    const out = new Float64Array(n);
    return job(
      () => solve(A, b, { backend, out }),
      (x) => x,
    );
  };
  const changing = (A: Float64Array, b: Float64Array, change: (factor: Cholesky) => Cholesky): Job => {
    const before = cholesky(A, { backend });
    return job(
      () => change(before),
      (after) => after.solve(b),
    );
  };
  return {
    name: backend,
    jobs: {
      factor,
      'indefinite factor': factor,
      inverse: invert,
      'general inverse': invert,
      'general solve': solving,
      'least squares': (problem) => solving(tallSystem(problem)),
      cholesky: ({ A, b }) =>
        job(
          () => cholesky(A, { backend }),
          (factors) => factors.solve(b),
        ),
      'many solves'({ A, b, n }) {
        const [factors, B, out] = [cholesky(A, { backend }), manySides(n), new Float64Array(n * n)];
        return job(
          () => factors.solve(B, { columns: n, out }),
          (X) => multiply(X, b),
        );
      },
      update: ({ A, b }) => changing(A, b, (before) => before.update(b)),
      downdate: (problem) => changing(updated(problem), problem.b, (before) => before.downdate(problem.b)),
      append({ A, b, n }) {
        const [leading, row] = [A.filter((_, k) => k < n * n - n && k % n < n - 1), A.slice(n * n - n)];
        return changing(leading, b, (before) => before.append(row));
      },
      'shifted solve'({ A, b, n }) {
        const out = new Float64Array(n);
        return job(
          () => solveShifted(A, b, { shift: SHIFT, backend, out }),
          (x) => x ?? [],
        );
      },
    },
  };
}

/** Cholesky row by row, as anyone would write it: no checks, and no allocation. */
function plainCholesky(A: Float64Array, L: Float64Array, n: number, shift: number): Float64Array {
  for (let i = 0; i < n; i++) {
    const row = i * n;
    for (let j = 0; j <= i; j++) {
      const above = j * n;
      let sum = A[row + j];
      for (let k = 0; k < j; k++) sum -= L[row + k] * L[above + k];
      L[row + j] = i === j ? Math.sqrt(sum + shift) : sum / L[above + j];
    }
  }
  return L;
}

function plainFactor({ A, b, n }: Problem, shift: number): Job {
  const L = new Float64Array(n * n);
  return job(
    () => plainCholesky(A, L, n, shift),
    () => applyCholesky(byRows(L, n), b),
  );
}

/** In the shifted solve it is timed for the factorization alone, which favours it. */
export const plainLoop: Contender = {
  name: 'plain loop',
  jobs: { factor: (problem) => plainFactor(problem, 0), 'shifted solve': (problem) => plainFactor(problem, SHIFT) },
};
