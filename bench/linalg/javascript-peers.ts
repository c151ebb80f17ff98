// Each peer gets its fastest call for the job, on input already in its own type and already shifted.
import { toRows } from '../../examples/problems/matrices.js';
import { job } from '../contender.js';
import { entriesOf, type Grid } from '../entries.js';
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

interface MlMatrix {
  Matrix: new (rows: number[][]) => Grid;
  CholeskyDecomposition: new (A: Grid) => { solve(B: Grid): Grid; lowerTriangularMatrix: Grid };
  inverse(A: Grid): Grid;
  solve(A: Grid, B: Grid): Grid;
}

async function mlMatrix(): Promise<Contender> {
  const { Matrix, CholeskyDecomposition, inverse, solve } = (await import('ml-matrix' as string)) as MlMatrix;
  const invert = ({ A, b }: Problem): Job => {
    const M = new Matrix(toRows(A));
    return job(
      () => inverse(M),
      (X) => applyInverse(entriesOf(X), b),
    );
  };
  const factor = ({ A, b }: Problem): Job => {
    const M = new Matrix(toRows(A));
    return job(
      () => new CholeskyDecomposition(M).lowerTriangularMatrix,
      (L) => applyCholesky(entriesOf(L), b),
    );
  };
  const solving = ({ A, b, n }: Problem, compute: typeof solve): Job => {
    const [M, B] = [new Matrix(toRows(A, n)), new Matrix(toRows(b, 1))];
    return job(
      () => compute(M, B),
      (X) => Array.from({ length: n }, (_, i) => X.get(i, 0)),
    );
  };
  return {
    name: 'ml-matrix',
    jobs: {
      factor,
      cholesky: factor,
      inverse: invert,
      'general inverse': invert,
      'shifted solve': (problem) =>
        solving({ ...problem, A: shifted(problem) }, (M, B) => new CholeskyDecomposition(M).solve(B)),
      'general solve': (problem) => solving(problem, solve),
      'least squares': (problem) => solving(tallSystem(problem), solve),
      'many solves'({ A, b, n }) {
        const [factors, B] = [new CholeskyDecomposition(new Matrix(toRows(A))), new Matrix(toRows(manySides(n)))];
        return job(
          () => factors.solve(B),
          (X) => applyInverse(entriesOf(X), b),
        );
      },
    },
  };
}

/** mathjs and numeric have no Cholesky factorization, so they use LU. */
function luContender<LU>(
  name: string,
  factor: (A: number[][]) => LU,
  solve: (lu: LU, b: number[]) => number[],
  invert: (A: number[][]) => number[][],
): Contender {
  const factorJob = ({ A, b }: Problem): Job => {
    const rows = toRows(A);
    return job(
      () => factor(rows),
      (lu) => solve(lu, [...b]),
    );
  };
  const invertJob = ({ A, b }: Problem): Job => {
    const rows = toRows(A);
    return job(
      () => invert(rows),
      (X) => applyInverse((i, j) => X[i][j], b),
    );
  };
  const solveJob = (problem: Problem): Job => {
    const [rows, b] = [toRows(problem.A), [...problem.b]];
    return job(
      () => solve(factor(rows), b),
      (x) => x,
    );
  };
  return {
    name,
    jobs: {
      factor: factorJob,
      'indefinite factor': factorJob,
      'shifted solve': (problem) => solveJob({ ...problem, A: shifted(problem) }),
      'general solve': solveJob,
      inverse: invertJob,
      'general inverse': invertJob,
    },
  };
}

interface MathJs {
  lup(A: number[][]): object;
  lusolve(lu: object, b: number[]): { valueOf(): number[][] };
  inv(A: number[][]): number[][];
}

async function mathjs(): Promise<Contender> {
  const math = await loadPeer<MathJs>('mathjs');
  return luContender('mathjs', math.lup, (lu, b) => math.lusolve(lu, b).valueOf().flat(), math.inv);
}

interface Numeric {
  LU(A: number[][]): object;
  LUsolve(lu: object, b: number[]): number[];
  inv(A: number[][]): number[][];
}

async function numeric(): Promise<Contender> {
  const { LU, LUsolve, inv } = await loadPeer<Numeric>('numeric');
  return luContender('numeric', LU, LUsolve, inv);
}

async function ndarrayCholesky(): Promise<Contender> {
  const ndarray = await loadPeer<(data: Float64Array, shape: number[]) => Grid>('ndarray');
  const cholesky = await loadPeer<(A: Grid, L: Grid) => boolean>('ndarray-cholesky-factorization');
  const factor = ({ A, b, n }: Problem): Job => {
    const [M, L] = [ndarray(A, [n, n]), ndarray(new Float64Array(n * n), [n, n])];
    return job(
      () => cholesky(M, L),
      () => applyCholesky(entriesOf(L), b),
    );
  };
  return { name: 'ndarray-cholesky', jobs: { factor, cholesky: factor } };
}

export function javascriptPeers(): Promise<Contender[]> {
  return Promise.all([mlMatrix(), mathjs(), numeric(), ndarrayCholesky()]);
}
