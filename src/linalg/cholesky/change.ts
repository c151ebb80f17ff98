// Chooses between updating a Cholesky factor in O(n²) and factoring the changed matrix anew.
import type { Backend, FullFactors } from '../../kernels/backend.js';
import { zeros } from '../../pool.js';
import { checkOverflow } from '../overflow.js';
import { isSafelyDefinite, roundingLevel } from '../symmetric/conditioning.js';
import { Decomposition } from '../symmetric/decomposition.js';
import { type CholeskyFactor, factorDefinite, factorSemidefinite, notDefinite } from './factor.js';
import { RunningSum } from './running-sum.js';
import { addRankOne, addRow, BadPivot } from './update.js';

/** A change to a symmetric matrix A. */
export interface Change {
  /** What errors call the changed matrix. */
  readonly name: string;
  /** Its order. */
  readonly n: number;
  matrix(A: RunningSum): RunningSum;
  /** Its factors, from unpivoted ones of A. */
  factors(backend: Backend, old: FullFactors): FullFactors | BadPivot;
}

export function rankOneChange(v: Float64Array, sign: 1 | -1): Change {
  return {
    name: sign > 0 ? 'A + v·vᵀ' : 'A − v·vᵀ',
    n: v.length,
    matrix: (A) => A.plusOuter(v, sign),
    factors: (backend, old) => addRankOne(backend, old, v, sign),
  };
}

export function newRow(row: Float64Array): Change {
  return {
    name: 'A with the new row',
    n: row.length,
    matrix: (A) => A.withRow(row),
    factors: (backend, old) => addRow(backend, old, row),
  };
}

/** Updated factors are recomputed once their error exceeds this multiple of the rounding error of new ones. */
const ALLOWED_DRIFT = 8;

/** Whether L·D·Lᵀ reproduces the diagonal of A, and is definite by more than the error that updates may leave. */
function isAccurateFor(A: RunningSum, factors: FullFactors, n: number): boolean {
  const sizes = A.sizes();
  const { entries, step, rowStart } = factors.triangle();
  const pivots = zeros(n);
  for (let i = 0; i < n; i++) {
    pivots[i] = entries[rowStart(i) + i * step];
    let sum = pivots[i];
    for (let j = 0, at = rowStart(i); j < i; j++, at += step) sum += entries[at] * pivots[j] * entries[at];
    if (!(Math.abs(sum - A.diagonalEntry(i)) <= ALLOWED_DRIFT * roundingLevel(n) * sizes[i])) return false;
  }
  return isSafelyDefinite(factors, n, sizes, 1, ALLOWED_DRIFT * ALLOWED_DRIFT * roundingLevel(n));
}

/** Undefined for factors that are scaled, which pivoted ones always are. */
function changeFactors(change: Change, old: Decomposition): FullFactors | BadPivot | undefined {
  return old.scaling ? undefined : change.factors(old.backend, old.factors);
}

/**
 * Updates definite factors. If they are scaled, or need scaling, it refactors the changed L·Lᵀ instead, with the L from
 * `expandL`.
 */
export function changeDefinite(change: Change, old: Decomposition, expandL: () => Float64Array): CholeskyFactor {
  const { name, n } = change;
  const { backend } = old;
  const factors = changeFactors(change, old);
  if (factors instanceof BadPivot) {
    if (factors.value <= 0) throw notDefinite({ name }, factors.row);
  } else if (factors) {
    return { decomposition: new Decomposition(backend, factors, n, n) };
  }
  const A = zeros(old.n * old.n);
  backend.gram(expandL(), old.n, old.n, A);
  const changed = change.matrix(RunningSum.of(A, old.n)).toRowMajor();
  return factorDefinite(backend, checkOverflow(changed, name), n, { name });
}

/**
 * Updates semidefinite factors. If it must refactor, it starts from the stored matrix, since starting from L·Lᵀ would
 * accumulate errors.
 */
export function changeSemidefinite(change: Change, old: Decomposition, oldMatrix: RunningSum): CholeskyFactor {
  const { name, n } = change;
  const { backend } = old;
  const matrix = change.matrix(oldMatrix);
  checkOverflow(matrix.sums, name);
  const factors = changeFactors(change, old);
  if (factors && !(factors instanceof BadPivot) && isAccurateFor(matrix, factors, n)) {
    return { decomposition: new Decomposition(backend, factors, n, n), matrix };
  }
  return factorSemidefinite(backend, matrix.toRowMajor(), n, name, matrix);
}
