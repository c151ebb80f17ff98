import { freeing } from '../contender.js';
import { entriesOf, type Grid } from '../entries.js';
import { loadPeer } from '../peer.js';
import { applyCholesky, applyInverse, type Contender, type Job, type Problem } from './contender.js';

interface EigenMatrix extends Grid {
  set(i: number, j: number, value: number): void;
  inverse(): EigenMatrix;
}

interface Eigen {
  ready: Promise<void>;
  Matrix: new (rows: number, columns: number) => EigenMatrix;
  Decompositions: { cholesky(A: EigenMatrix): { L: EigenMatrix } };
}

export async function eigen(): Promise<Contender> {
  const library = await loadPeer<Eigen>('eigen');
  await library.ready;

  const matrixJob =
    (compute: (M: EigenMatrix) => EigenMatrix, apply: typeof applyInverse, largestOrder: number) =>
    ({ A, b, n }: Problem): Job | null => {
      if (n > largestOrder) return null;

      const M = new library.Matrix(n, n);
      for (let k = 0; k < n * n; k++) M.set(Math.floor(k / n), k % n, A[k]);
      return freeing(
        () => compute(M),
        (X) => apply(entriesOf(X), b),
        'delete',
        [M],
      );
    };
  const invert = matrixJob((M) => M.inverse(), applyInverse, 50);
  const factor = matrixJob((M) => library.Decompositions.cholesky(M).L, applyCholesky, 252);
  return { name: 'eigen', jobs: { factor, cholesky: factor, inverse: invert, 'general inverse': invert } };
}
