import { isRows, type Matrix, type Rows, readSquareList, toRows } from '../../input/matrix.js';
import { readFlag, readOptions } from '../../input/options.js';
import { loadChecked, readSymmetric, type TriangleOptions } from '../../input/symmetry.js';
import { isList, type Vector } from '../../input/vector.js';
import { allowsTypeScript, type BackendOptions, selectBackend } from '../../kernels/select.js';
import { diagonalizeSmall } from '../../kernels/small/ts/jacobi.js';
import { Reused } from '../../pool.js';
import { findEigenpairs } from './eigenpairs.js';
import { findModes } from './modes.js';

/** Options of {@link symmetricEigen}. */
export interface SymmetricEigenOptions extends BackendOptions, TriangleOptions {
  /** `false` finds the values alone, in about a third of the time. Default: `true`. */
  vectors?: boolean | undefined;
  /** A positive definite M. The problem is then A·v = λ·M·v, with vᵀMv = 1, as for the modes of a structure. */
  mass?: Matrix | undefined;
}

/** A = V·diag(values)·Vᵀ. `Form` is that of V: rows, a flat row-major array, or `undefined` if it was not asked for. */
export interface SymmetricEigen<Form = number[][] | Float64Array> {
  /** The eigenvalues, ascending. */
  values: Float64Array;
  /**
   * V, whose columns are orthonormal eigenvectors, or with a mass have VᵀMV = I. In each, the entry of largest size is
   * positive.
   */
  vectors: Form;
}

const OPTIONS = ['backend', 'mass', 'triangle', 'vectors'] as const;
const ADVICE = [
  ['uplo lower', "triangle: 'lower' or 'upper' reads one half only"],
  ['eigvals_only eigenvectors', 'vectors: false gives the values alone'],
  ['b m', "'mass' is the M in A·v = λ·M·v"],
  ['k which subset_by_index subset_by_value', 'all the values come back, in ascending order'],
] as const;

/** Up to this order, Jacobi's rotations take less time than a reduction and its iteration. */
const LARGEST_FOR_JACOBI = 4;

const scratchVectors = /* @__PURE__ */ new Reused();

function readMass(value: unknown, n: number, triangle: unknown): Float64Array {
  if (isList(value) && !isRows(value) && value.length !== n * n) {
    const advice = value.length === n ? '; put lumped masses on the diagonal of a matrix' : '';
    throw new RangeError(`mass must be ${n} × ${n}, as A is, got length ${value.length}${advice}`);
  }
  const mass = readSymmetric(value, 'mass', triangle);
  if (mass.n !== n) throw new RangeError(`mass must be ${n} × ${n}, as A is, but it is ${mass.n} × ${mass.n}`);
  return mass.entries;
}

/** This replaces the usual advice to read one triangle, which would give other eigenvalues. */
const UNSYMMETRIC =
  'there is no solver for unsymmetric eigenproblems, but if A is M⁻¹·K for a symmetric K and a definite M, ' +
  'pass K with mass: M';

type WithVectors = SymmetricEigenOptions & { vectors?: true | undefined };

/**
 * The eigenvalues and eigenvectors of a symmetric matrix. Rows come back as rows, and a flat matrix comes back flat.
 *
 * @example
 * const { values, vectors } = symmetricEigen([[2, 1], [1, 2]]); // values [1, 3]; the vector of 3 is in column 1
 * symmetricEigen([[2, 0], [0, 12]], { mass: [[2, 0], [0, 3]] }).values; // [1, 4]
 */
export function symmetricEigen(A: Rows, options?: WithVectors): SymmetricEigen<number[][]>;
/** For a flat row-major matrix. */
export function symmetricEigen(A: Vector, options?: WithVectors): SymmetricEigen<Float64Array>;
/** For a matrix in either form. */
export function symmetricEigen(A: Matrix, options?: WithVectors): SymmetricEigen;
/** With `vectors: false`, the values alone. */
export function symmetricEigen(
  A: Matrix,
  options?: SymmetricEigenOptions,
): SymmetricEigen<number[][] | Float64Array | undefined>;
export function symmetricEigen(A: Matrix, options?: SymmetricEigenOptions): SymmetricEigen<unknown> {
  const given = readOptions(options, OPTIONS, 'options', ADVICE);
  const withVectors = readFlag(given.vectors, 'vectors') ?? true;
  const list = readSquareList(A, 'A');
  const { n, entries } = readSymmetric(list, 'A', given.triangle);
  const values = new Float64Array(n);
  const mass = given.mass === undefined ? undefined : readMass(given.mass, n, given.triangle);
  if (!mass && n > 0 && n <= LARGEST_FOR_JACOBI && allowsTypeScript(given.backend)) {
    const V = withVectors && !isRows(list) ? new Float64Array(n * n) : scratchVectors.exactly(n * n);
    if (diagonalizeSmall({ values, V, U: undefined }, entries, n, 0)) {
      if (!withVectors) return { values, vectors: undefined };
      return { values, vectors: isRows(list) ? toRows(V, n, n) : V };
    }
  }

  // The order of a definite factorization with about as much work.
  const backend = selectBackend(given.backend, 2 * n);
  const V = withVectors ? new Float64Array(n * n) : undefined;
  if (n > 0) {
    const symmetric = loadChecked(backend.workspace(n), entries, n, 'A', UNSYMMETRIC);
    if (mass) findModes(backend, symmetric, loadChecked(backend.workspace(n), mass, n, 'mass'), { values, V });
    else findEigenpairs(backend, symmetric, { values, V });
  }
  return { values, vectors: V && (isRows(list) ? toRows(V, n, n) : V) };
}
