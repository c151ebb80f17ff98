import { readOptions } from '../../input/options.js';
import type { VectorLike } from '../../input/vector.js';
import { readList } from '../../input/vector.js';
import type { BackendOptions } from '../../kernels/select.js';
import { diagonalizeMany, solveMany } from '../../kernels/small/many.js';
import { inverse } from '../general/inverse.js';
import { solve } from '../general/solve.js';
import { svd } from '../spectral/svd.js';
import { symmetricEigen } from '../spectral/symmetric-eigen.js';
import type { Batch } from './run.js';
import { readMatrices, runBatch } from './run.js';

/** What every batch call reports. */
export interface BatchResult {
  /** The indices of the matrices for which the single call would throw, ascending. Their results are NaN. */
  failed: number[];
}

const OPTIONS = ['backend'] as const;

// Above these orders, one call for each matrix is faster than the batched kernels.
const LARGEST_ELIMINATED = 24;
const LARGEST_ROTATED = 8;

/**
 * Solves many n × n systems. The matrices are row-major and stored one after another, as are the b and the x.
 *
 * @example
 * solveBatch([2, 0, 0, 4, 1, 1, 1, 1], [2, 4, 1, 1], 2); // x [1, 1, NaN, NaN], failed [1]
 */
export function solveBatch(
  A: VectorLike,
  b: VectorLike,
  n: number,
  options?: BackendOptions,
): BatchResult & { x: Float64Array } {
  const { backend } = readOptions(options, OPTIONS);
  const matrices = readMatrices(A, n);
  const sides = { list: readList(b, 'b', matrices.count * n), name: 'b', length: n };
  const x = new Float64Array(matrices.count * n);
  const batch: Batch = {
    inputs: [matrices, sides],
    results: [x],
    largestInLanes: LARGEST_ELIMINATED,
    inLanes: (chosen, [A, b, x]) => solveMany(chosen, x, A, b, n, 1),
    single: ([A, b, out]) => solve(A, b, { backend, out }),
  };
  return { x, failed: runBatch(batch, n, backend) };
}

/**
 * Inverts many n × n matrices, which are row-major and stored one after another, as are their inverses.
 *
 * @example
 * inverseBatch([2, 0, 0, 4], 2); // inverses [0.5, 0, 0, 0.25], failed []
 */
export function inverseBatch(
  A: VectorLike,
  n: number,
  options?: BackendOptions,
): BatchResult & { inverses: Float64Array } {
  const { backend } = readOptions(options, OPTIONS);
  const matrices = readMatrices(A, n);
  const inverses = new Float64Array(matrices.list.length);
  const batch: Batch = {
    inputs: [matrices],
    results: [inverses],
    largestInLanes: LARGEST_ELIMINATED,
    inLanes: (chosen, [A, X]) => solveMany(chosen, X, A, A, n, 0),
    single: ([A, out]) => inverse(A, { backend, out }),
  };
  return { inverses, failed: runBatch(batch, n, backend) };
}

/**
 * `symmetricEigen` of many n × n matrices. Each has n `values` and a row-major matrix of `vectors`, one after another.
 *
 * @example
 * symmetricEigenBatch([2, 1, 1, 2, 5, 0, 0, 4], 2).values; // Float64Array [1, 3, 4, 5]
 */
export function symmetricEigenBatch(
  A: VectorLike,
  n: number,
  options?: BackendOptions,
): BatchResult & { values: Float64Array; vectors: Float64Array } {
  const { backend } = readOptions(options, OPTIONS);
  const matrices = readMatrices(A, n);
  const [values, vectors] = [new Float64Array(matrices.count * n), new Float64Array(matrices.list.length)];
  const batch: Batch = {
    inputs: [matrices],
    results: [values, vectors],
    largestInLanes: LARGEST_ROTATED,
    inLanes: (chosen, [A, values, V]) => diagonalizeMany(chosen, { values, V, U: undefined }, A, n),
    single([A, values, V]) {
      const result = symmetricEigen(A, { backend });
      values.set(result.values);
      V.set(result.vectors);
    },
  };
  return { values, vectors, failed: runBatch(batch, n, backend) };
}

/**
 * `svd` of many n × n matrices. Each has a row-major `U`, n `values` and a row-major `Vt`, one after another.
 *
 * @example
 * svdBatch([3, 0, 0, -4], 2).values; // Float64Array [4, 3]
 */
export function svdBatch(
  A: VectorLike,
  n: number,
  options?: BackendOptions,
): BatchResult & { U: Float64Array; values: Float64Array; Vt: Float64Array } {
  const { backend } = readOptions(options, OPTIONS);
  const matrices = readMatrices(A, n);
  const [U, values, Vt] = [
    new Float64Array(matrices.list.length),
    new Float64Array(matrices.count * n),
    new Float64Array(matrices.list.length),
  ];
  const batch: Batch = {
    inputs: [matrices],
    results: [U, values, Vt],
    largestInLanes: LARGEST_ROTATED,
    inLanes: (chosen, [A, U, values, V]) => diagonalizeMany(chosen, { values, V, U }, A, n),
    single([A, U, values, Vt]) {
      const result = svd(A, { backend });
      U.set(result.U);
      values.set(result.values);
      Vt.set(result.Vt);
    },
  };
  return { U, values, Vt, failed: runBatch(batch, n, backend) };
}
