// Each peer gets its fastest call for the job, on input that is already in its own type.
import { toRows } from '../../examples/problems/matrices.js';
import { freeing, job } from '../contender.js';
import { byColumns, byRows, type Entries, entriesOf, type Grid } from '../entries.js';
import { loadPeer } from '../peer.js';
import { emlapack } from './emlapack.js';
import { type Answer, type Contender, eigenAnswer, type Job } from './problem.js';

interface NdArray {
  readonly data: Float64Array;
}

interface NumPy {
  array(entries: Float64Array): { reshape(...shape: number[]): NdArray };
  matmul(A: NdArray, B: NdArray): NdArray;
  linalg: {
    eigh(A: NdArray): Record<'w' | 'v', NdArray>;
    eigvalsh(A: NdArray): NdArray;
    svd(A: NdArray, isFull: boolean): Record<'u' | 's' | 'vt', NdArray>;
  };
}

async function numpyTs(): Promise<Contender> {
  const { array, matmul, linalg } = await loadPeer<NumPy>('numpy-ts');
  function on<T extends object>(
    matrices: Float64Array[],
    n: number,
    compute: (A: NdArray, B: NdArray) => T,
    read: (result: T) => Answer,
  ): Job {
    const inputs = matrices.map((entries) => array(entries).reshape(n, n));
    return freeing(() => compute(inputs[0], inputs[1]), read, 'dispose', inputs);
  }
  return {
    name: 'numpy-ts',
    jobs: {
      product: ({ A, B, n }) => on([A, B], n, matmul, ({ data }) => ({ left: byRows(data, n) })),
      eigenvectors: ({ A, n }) =>
        on(
          [A],
          n,
          (M) => linalg.eigh(M),
          ({ w, v }) => eigenAnswer(w.data, byRows(v.data, n)),
        ),
      eigenvalues: ({ A, n }) =>
        on(
          [A],
          n,
          (M) => linalg.eigvalsh(M),
          ({ data }) => ({ values: data }),
        ),
      SVD: ({ A, n }) =>
        on(
          [A],
          n,
          (M) => linalg.svd(M, false),
          ({ u, s, vt }) => ({ left: byRows(u.data, n), values: s.data, right: byColumns(vt.data, n) }),
        ),
    },
  };
}

interface MlMatrix {
  Matrix: new (rows: number[][]) => Grid & { mmul(B: Grid): Grid };
  EVD: new (A: Grid, options: { assumeSymmetric: true }) => { realEigenvalues: number[]; eigenvectorMatrix: Grid };
  SVD: new (A: Grid) => { leftSingularVectors: Grid; diagonal: number[]; rightSingularVectors: Grid };
}

/** It has no way to skip the eigenvectors. */
async function mlMatrix(): Promise<Contender> {
  const { Matrix, EVD, SVD } = (await import('ml-matrix' as string)) as MlMatrix;
  const eigenvectors: Contender['jobs']['eigenvectors'] = ({ A }) => {
    const M = new Matrix(toRows(A));
    return job(
      () => new EVD(M, { assumeSymmetric: true }),
      (found) => eigenAnswer(found.realEigenvalues, entriesOf(found.eigenvectorMatrix)),
    );
  };
  return {
    name: 'ml-matrix',
    jobs: {
      product({ A, B }) {
        const [left, right] = [new Matrix(toRows(A)), new Matrix(toRows(B))];
        return job(
          () => left.mmul(right),
          (C) => ({ left: entriesOf(C) }),
        );
      },
      eigenvectors,
      eigenvalues: eigenvectors,
      SVD({ A }) {
        const M = new Matrix(toRows(A));
        return job(
          () => new SVD(M),
          (found) => ({
            left: entriesOf(found.leftSingularVectors),
            values: found.diagonal,
            right: entriesOf(found.rightSingularVectors),
          }),
        );
      },
    },
  };
}

interface EigenMatrix extends Grid {
  set(i: number, j: number, value: number): void;
  matMul(B: EigenMatrix): EigenMatrix;
}

interface ComplexGrid {
  get(i: number, j: number): { real(): number; delete(): void };
}

interface Eigen {
  ready: Promise<void>;
  Matrix: new (rows: number, columns: number) => EigenMatrix;
  Solvers: { eigenSolve(A: EigenMatrix, withVectors: boolean): Record<'eigenvalues' | 'eigenvectors', ComplexGrid> };
  Decompositions: { svd(A: EigenMatrix, isThin: boolean): Record<'U' | 'sv' | 'V', Grid> };
}

const realParts =
  (M: ComplexGrid): Entries =>
  (i, j) => {
    const entry = M.get(i, j);
    const real = entry.real();
    entry.delete();
    return real;
  };

const firstColumn = (M: Entries, n: number): number[] => Array.from({ length: n }, (_, i) => M(i, 0));

/** It has only the eigensolver for general matrices, which aborts if it is told to skip the vectors. */
async function eigen(): Promise<Contender> {
  const library = await loadPeer<Eigen>('eigen');
  await library.ready;
  const { Matrix, Solvers, Decompositions } = library;
  /** Past `largestOrder` it overflows its stack or its heap. */
  function on<T extends object>(
    matrices: Float64Array[],
    n: number,
    largestOrder: number,
    compute: (A: EigenMatrix, B: EigenMatrix) => T,
    read: (result: T) => Answer,
  ): Job | null {
    if (n > largestOrder) return null;
    const inputs = matrices.map((entries) => {
      const M = new Matrix(n, n);
      for (let k = 0; k < n * n; k++) M.set(Math.floor(k / n), k % n, entries[k]);
      return M;
    });
    return freeing(() => compute(inputs[0], inputs[1]), read, 'delete', inputs);
  }
  return {
    name: 'eigen',
    jobs: {
      product: ({ A, B, n }) =>
        on(
          [A, B],
          n,
          50,
          (left, right) => left.matMul(right),
          (C) => ({ left: entriesOf(C) }),
        ),
      eigenvectors: ({ A, n }) =>
        on(
          [A],
          n,
          256,
          (M) => Solvers.eigenSolve(M, true),
          (found) => eigenAnswer(firstColumn(realParts(found.eigenvalues), n), realParts(found.eigenvectors)),
        ),
      eigenvalues: ({ A, n }) =>
        on(
          [A],
          n,
          256,
          (M) => Solvers.eigenSolve(M, true),
          (found) => ({ values: firstColumn(realParts(found.eigenvalues), n) }),
        ),
      SVD: ({ A, n }) =>
        on(
          [A],
          n,
          50,
          (M) => Decompositions.svd(M, true),
          ({ U, sv, V }) => ({ left: entriesOf(U), values: firstColumn(entriesOf(sv), n), right: entriesOf(V) }),
        ),
    },
  };
}

interface Nd4js {
  NDArray: new (shape: Int32Array, entries: Float64Array) => NdArray;
  la: {
    matmul2(A: NdArray, B: NdArray): NdArray;
    eigen(A: NdArray): ComplexArray[];
    eigenvals(A: NdArray): ComplexArray;
    svd_decomp(A: NdArray): NdArray[];
  };
}

interface ComplexArray {
  readonly data: ArrayLike<{ re: number }>;
}

/** It has only the eigensolver for general matrices. */
async function nd4js(): Promise<Contender> {
  const { NDArray, la } = await loadPeer<Nd4js>('nd4js');
  function on<T>(
    matrices: Float64Array[],
    n: number,
    compute: (A: NdArray, B: NdArray) => T,
    read: (result: T) => Answer,
  ): Job {
    const [A, B] = matrices.map((entries) => new NDArray(Int32Array.of(n, n), entries));
    return job(() => compute(A, B), read);
  }
  const real = ({ data }: ComplexArray): number[] => Array.from(data, ({ re }) => re);
  return {
    name: 'nd4js',
    jobs: {
      product: ({ A, B, n }) => on([A, B], n, la.matmul2, ({ data }) => ({ left: byRows(data, n) })),
      eigenvectors: ({ A, n }) =>
        on(
          [A],
          n,
          (M) => la.eigen(M),
          ([values, V]) => eigenAnswer(real(values), byRows(real(V), n)),
        ),
      eigenvalues: ({ A, n }) =>
        on(
          [A],
          n,
          (M) => la.eigenvals(M),
          (values) => ({ values: real(values) }),
        ),
      SVD: ({ A, n }) =>
        on(
          [A],
          n,
          (M) => la.svd_decomp(M),
          ([U, values, Vt]) => ({ left: byRows(U.data, n), values: values.data, right: byColumns(Vt.data, n) }),
        ),
    },
  };
}

export async function loadPeers(): Promise<Contender[]> {
  return [await numpyTs(), await mlMatrix(), await eigen(), ...(await emlapack()), await nd4js()];
}
