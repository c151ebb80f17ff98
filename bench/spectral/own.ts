import { type BackendOptions, multiply, svd, symmetricEigen } from '../../src/index.js';
import { job } from '../contender.js';
import { byColumns, byRows } from '../entries.js';
import { type Contender, eigenAnswer } from './problem.js';

export function boxmin(backend: NonNullable<BackendOptions['backend']>): Contender {
  return {
    name: backend,
    jobs: {
      product({ A, B, n }) {
        const out = new Float64Array(n * n);
        return job(
          () => multiply(A, B, { columns: n, backend, out }),
          (C) => ({ left: byRows(C, n) }),
        );
      },
      eigenvectors: ({ A, n }) =>
        job(
          () => symmetricEigen(A, { backend }),
          ({ values, vectors }) => eigenAnswer(values, byRows(vectors, n)),
        ),
      eigenvalues: ({ A }) =>
        job(
          () => symmetricEigen(A, { vectors: false, backend }),
          ({ values }) => ({ values }),
        ),
      SVD: ({ A, n }) =>
        job(
          () => svd(A, { columns: n, backend }),
          ({ U, values, Vt }) => ({ left: byRows(U, n), values, right: byColumns(Vt, n) }),
        ),
    },
  };
}
