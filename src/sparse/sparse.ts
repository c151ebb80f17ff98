import type { Matrix } from '../input/matrix.js';
import { readOptions } from '../input/options.js';
import type { SparseMatrix } from '../input/sparse-matrix.js';
import { isSparse, SPARSE_OPERATIONS } from '../input/sparse-matrix.js';
import type { VectorLike } from '../input/vector.js';
import type { RectangleOptions } from '../linalg/rectangle.js';
import type { SparseOperations } from '../linalg/sparse-operations.js';
import type { SparseSolving } from '../matrix/sparse-solving.js';
import { SparseCurvature } from './curvature.js';
import { factorCompressed } from './factorization.js';
import { coloursOf, Gram } from './gram.js';
import { multiplySparse } from './multiply.js';
import type { Compressed } from './pattern.js';
import { compress, compressedOf, transposeCompressed } from './pattern.js';
import { sparseProgramMatrices } from './program.js';
import { readEntries, readSide, readValues, readWhole, readWithin, type SparseEntries } from './read.js';
import { sparseRowSpace } from './row-space.js';
import { solveSparse, solveSparseShifted } from './solve.js';

export type { SparseEntries };

const OPERATIONS: SparseOperations & SparseSolving = {
  programMatrices: sparseProgramMatrices,
  curvature: (backend, sparsity, triangle) => new SparseCurvature(backend, compressedOf(sparsity).pattern, triangle),
  gram: (backend, sparsity) => new Gram(backend, compressedOf(sparsity).pattern),
  rowSpace: (backend, sparsity, entries) => sparseRowSpace(backend, compressedOf(sparsity).pattern, entries),
  colourColumns: (sparsity) => coloursOf(compressedOf(sparsity).pattern),
  readWithin,
  cholesky: (A, { backend, triangle }) =>
    factorCompressed(compressedOf(A), { backend, triangle, mustBeDefinite: true }),
  ldlt: (A, { backend, triangle }) => factorCompressed(compressedOf(A), { backend, triangle, mustBeDefinite: false }),
  solve: (A, B, options) => solveSparse(compressedOf(A), B, options),
  solveShifted: (H, B, options) => solveSparseShifted(compressedOf(H), B, options),
  multiply(A, B, options) {
    const product = multiplySparse(A, B, options);
    return 'pattern' in product ? present(product) : product;
  },
  transpose: (A) => present(transposeCompressed(compressedOf(A))),
};

function withValues(this: SparseMatrix, value: VectorLike): SparseMatrix {
  return present({ pattern: compressedOf(this).pattern, value: readValues(value, 'value', this.value.length) });
}

/** Only its data is enumerable, so that it can be logged, compared and cloned. */
function present({ pattern, value }: Compressed): SparseMatrix {
  const methods = { withValues: { value: withValues }, [SPARSE_OPERATIONS]: { value: OPERATIONS } };
  return Object.freeze(Object.defineProperties({ ...pattern, value }, methods)) as SparseMatrix;
}

const OPTIONS = ['columns'] as const;

/**
 * A sparse matrix from its entries, in any order. Repeats are summed, and an explicit 0 stays in the pattern.
 *
 * @example
 * const A = sparse(2, 2, [[0, 0, 4], [1, 1, 2], [1, 1, 3]]);
 * solve(A, [8, 5]); // Float64Array [2, 1]
 */
export function sparse(rows: number, columns: number, entries: SparseEntries): SparseMatrix;
/** The entries of a dense matrix that are not 0, or those of a sparse matrix of mathjs. */
export function sparse(A: Matrix, options?: RectangleOptions): SparseMatrix;
export function sparse(
  first: number | Matrix,
  second?: number | RectangleOptions,
  entries?: SparseEntries,
): SparseMatrix {
  if (typeof first === 'number' || entries !== undefined) {
    const [rows, columns] = [readSide(first, 'rows'), readSide(second, 'columns')];
    return present(compress(rows, columns, readEntries(entries, rows, columns)));
  }
  const { columns } = readOptions(second as RectangleOptions, OPTIONS);
  return isSparse(first) ? first : present(readWhole(first, columns));
}
