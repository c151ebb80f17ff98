import { freeing } from '../contender.js';
import { byRows } from '../entries.js';
import { loadPeer } from '../peer.js';
import {
  applyCholesky,
  applyInverse,
  type Contender,
  type Job,
  manySides,
  type Problem,
  shifted,
  tallSystem,
} from './contender.js';

interface NdArray {
  readonly data: Float64Array;
  reshape(...shape: number[]): NdArray;
}

interface NumPy {
  array(entries: Float64Array): NdArray;
  linalg: {
    cholesky(A: NdArray): NdArray;
    inv(A: NdArray): NdArray;
    solve(A: NdArray, B: NdArray): NdArray;
    lstsq(A: NdArray, b: NdArray): { x: NdArray };
  };
}

/** It keeps no factorization, so all its solves include one, by LU. */
export async function numpyTs(): Promise<Contender> {
  const { array, linalg } = await loadPeer<NumPy>('numpy-ts');
  const matrix = (entries: Float64Array, columns: number): NdArray =>
    array(entries).reshape(entries.length / columns, columns);

  function on(
    inputs: NdArray[],
    compute: (A: NdArray, B: NdArray) => NdArray,
    solve: (result: Float64Array) => ArrayLike<number>,
  ): Job {
    return freeing(
      () => compute(inputs[0], inputs[1]),
      ({ data }) => solve(data.slice()),
      'dispose',
      inputs,
    );
  }
  const factor = ({ A, b, n }: Problem): Job =>
    on([matrix(A, n)], linalg.cholesky, (L) => applyCholesky(byRows(L, n), b));
  const invert = ({ A, b, n }: Problem): Job => on([matrix(A, n)], linalg.inv, (X) => applyInverse(byRows(X, n), b));
  const solve = ({ A, b, n }: Problem): Job => on([matrix(A, n), array(b)], linalg.solve, (x) => x);
  return {
    name: 'numpy-ts',
    jobs: {
      factor,
      cholesky: factor,
      inverse: invert,
      'general inverse': invert,
      'general solve': solve,
      'shifted solve': (problem) => solve({ ...problem, A: shifted(problem) }),
      'many solves': ({ A, b, n }) =>
        on([matrix(A, n), matrix(manySides(n), n)], linalg.solve, (X) => applyInverse(byRows(X, n), b)),
      'least squares'(problem) {
        const { A, b } = tallSystem(problem);
        return on(
          [matrix(A, problem.n), array(b)],
          (M, y) => linalg.lstsq(M, y).x,
          (x) => x,
        );
      },
    },
  };
}
