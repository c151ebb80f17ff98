import { multiply } from '../../examples/problems/matrices.js';
import { type BackendOptions, inverse, ldlt, solveShifted } from '../../src/index.js';
import { applyCholesky, type Contender, type Job, job, type Problem, SHIFT } from './contender.js';

export function boxmin(backend: NonNullable<BackendOptions['backend']>): Contender {
  const factor = ({ A, b }: Problem): Job =>
    job(
      () => ldlt(A, { backend }),
      (factors) => factors.solve(b),
    );
  const invert = ({ A, b }: Problem): Job =>
    job(
      () => inverse(A, { backend }),
      (X) => multiply(X, b),
    );
  return {
    name: backend,
    jobs: {
      factor,
      'indefinite factor': factor,
      inverse: invert,
      'general inverse': invert,
      'shifted solve': ({ A, b }) =>
        job(
          () => solveShifted(A, b, { shift: SHIFT, backend }),
          (x) => x ?? [],
        ),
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
    () => applyCholesky((i, j) => L[i * n + j], b),
  );
}

/** In the shifted solve it is timed for the factorization alone, which favours it. */
export const plainLoop: Contender = {
  name: 'plain loop',
  jobs: { factor: (problem) => plainFactor(problem, 0), 'shifted solve': (problem) => plainFactor(problem, SHIFT) },
};
