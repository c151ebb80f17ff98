// The npm packages that solve a sparse system. Each starts from its own type, and orders, factors and solves.
import type { SparseMatrix } from '../../src/index.js';
import { loadPeer } from '../peer.js';

export type Peer = (A: SparseMatrix, b: Float64Array, order: Int32Array) => () => ArrayLike<number>;

interface MathJs {
  SparseMatrix: { fromJSON(json: object): object };
  slu(A: object, order: number, threshold: number): object;
}

type Triplet = [number, number, number];

interface Numeric {
  ccsLUP(A: number[][], threshold: number): object;
  ccsLUPSolve(factors: object, b: number[]): number[];
}

export async function loadSparsePeers(): Promise<Record<string, Peer>> {
  const math = await loadPeer<MathJs>('mathjs');
  const numeric = await loadPeer<Numeric>('numeric');
  const { prepare } = await loadPeer<{
    prepare(upper: Triplet[], n: number, order: number[]): (b: number[]) => number[];
  }>('cholesky-solve');
  return {
    mathjs({ rows: n, columnStarts, row, value }, b) {
      const A = math.SparseMatrix.fromJSON({
        values: [...value],
        index: [...row],
        ptr: [...columnStarts],
        size: [n, n],
      });
      return () => substitute(math.slu(A, 1, 0) as MathJsFactors, b);
    },
    numeric({ columnStarts, row, value }, b) {
      const [A, side] = [[[...columnStarts], [...row], [...value]], [...b]];
      return () => numeric.ccsLUPSolve(numeric.ccsLUP(A, 0), side);
    },
    // It has no ordering of its own, and gets boxmin's for nothing.
    'cholesky-solve'({ rows: n, columnStarts, row, value }, b, order) {
      const upper: Triplet[] = [];
      for (let j = 0; j < n; j++)
        for (let at = columnStarts[j]; row[at] <= j && at < columnStarts[j + 1]; at++)
          upper.push([row[at], j, value[at]]);
      const [side, permutation] = [[...b], [...order]];
      return () => prepare(upper, n, permutation)(side);
    },
  };
}

type MathJsFactors = Record<'L' | 'U', { _ptr: number[]; _index: number[]; _values: number[] }> &
  Record<'p' | 'q', number[]>;

/** mathjs's `lusolve` goes through its generic matrices, so it is given these plain loops. */
function substitute({ L, U, p, q }: MathJsFactors, b: Float64Array): Float64Array {
  const [y, x] = [new Float64Array(b.length), new Float64Array(b.length)];
  for (let i = 0; i < b.length; i++) y[p[i]] = b[i];
  for (let j = 0; j < b.length; j++)
    for (let at = L._ptr[j] + 1; at < L._ptr[j + 1]; at++) y[L._index[at]] -= L._values[at] * y[j];
  for (let j = b.length - 1; j >= 0; j--) {
    x[q[j]] = y[j] / U._values[U._ptr[j + 1] - 1];
    for (let at = U._ptr[j]; at < U._ptr[j + 1] - 1; at++) y[U._index[at]] -= U._values[at] * x[q[j]];
  }
  return x;
}
