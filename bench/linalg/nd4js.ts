import { job } from '../contender.js';
import { byRows } from '../entries.js';
import { loadPeer } from '../peer.js';
import { applyInverse, type Contender, type Job, manySides, type Problem, shifted, tallSystem } from './contender.js';

interface NdArray {
  readonly data: Float64Array;
}

type Decompose = (A: NdArray) => unknown;
type Solve = (factors: unknown, B: NdArray) => NdArray;

interface Nd4js {
  NDArray: new (shape: Int32Array, entries: Float64Array) => NdArray;
  la: Record<`${'cholesky' | 'pldlp' | 'lu' | 'qr'}_decomp`, Decompose> &
    Record<'cholesky_solve' | 'pldlp_solve' | 'lu_solve' | 'qr_lstsq', Solve>;
}

export async function nd4js(): Promise<Contender> {
  const { NDArray, la } = await loadPeer<Nd4js>('nd4js');
  const matrix = (entries: Float64Array, columns: number): NdArray =>
    new NDArray(Int32Array.of(entries.length / columns, columns), entries);

  const factoring =
    (decompose: Decompose, solve: Solve) =>
    ({ A, b, n }: Problem): Job => {
      const M = matrix(A, n);
      return job(
        () => decompose(M),
        (factors) => solve(factors, matrix(b, 1)).data,
      );
    };
  function solving(decompose: Decompose, solve: Solve, { A, b, n }: Problem): Job {
    const [M, B] = [matrix(A, n), matrix(b, 1)];
    return job(
      () => solve(decompose(M), B),
      ({ data }) => data,
    );
  }
  const factor = factoring(la.cholesky_decomp, la.cholesky_solve);
  return {
    name: 'nd4js',
    jobs: {
      factor,
      cholesky: factor,
      'indefinite factor': factoring(la.pldlp_decomp, la.pldlp_solve),
      'shifted solve': (problem) => solving(la.cholesky_decomp, la.cholesky_solve, { ...problem, A: shifted(problem) }),
      'general solve': (problem) => solving(la.lu_decomp, la.lu_solve, problem),
      'least squares': (problem) => solving(la.qr_decomp, la.qr_lstsq, tallSystem(problem)),
      'many solves'({ A, b, n }) {
        const [L, B] = [la.cholesky_decomp(matrix(A, n)), matrix(manySides(n), n)];
        return job(
          () => la.cholesky_solve(L, B),
          ({ data }) => applyInverse(byRows(data, n), b),
        );
      },
    },
  };
}
