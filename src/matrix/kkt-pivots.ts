// Reads rank and curvature off the pivots of a KKT matrix. Rook pivoting makes each the largest entry of its rows, so a
// negligible pivot means that its whole row is negligible.
import type { Factors } from '../kernels/backend.js';
import { zeros } from '../pool.js';
import { maxAbs } from '../vectors.js';

/** Where the exact result is 0, elimination leaves about this times √order, relative to its terms. */
const ROUNDING = 8 * Number.EPSILON;

interface Matrix {
  /** For each variable, and then each row. */
  readonly shifts: Float64Array;
  /** As it was before the factorization. */
  readonly diagonal: Float64Array;
  /** The size of the entries of a row that has no shift. */
  readonly rowWeight: number;
  readonly rowErrors: Float64Array | undefined;
}

export interface Pivots {
  /** The rows that are linear combinations of others. */
  readonly dependent: number[];
  /** The variables that have no curvature left. */
  readonly flat: number[];
  readonly concaveIn: number | undefined;
}

/** `indices` says what each row of the matrix stands for: a variable if it is below n. */
export function readPivots(factors: Factors, indices: number[], n: number, matrix: Matrix): Pivots {
  const { shifts, rowWeight, rowErrors } = matrix;
  const rounding = ROUNDING * Math.sqrt(indices.length);
  const order: number[] = [];
  const curvatures = zeros(indices.length);
  for (let i = 0; i < indices.length; i++) {
    const origin = factors.origin(i);
    order.push(indices[origin]);
    if (order[i] < n) curvatures[i] = Math.max(Math.abs(matrix.diagonal[origin]), Math.abs(factors.entry(i, i)));
  }
  const largest = maxAbs(curvatures);

  /** Curvatures may differ by any factor, so a small one is compared with the terms that it was summed from. */
  const isFlat = (i: number, pivot: number): boolean => {
    if (pivot === 0) return true;
    if (shifts[order[i]] > 0 || pivot > rounding * largest) return false;
    let terms = curvatures[i] + rounding * largest;
    for (let j = 0; j < i; j++) terms += factors.entry(i, j) ** 2 * curvatures[j];
    return pivot <= rounding * terms;
  };

  const [dependent, flat]: number[][] = [[], []];
  let concaveIn: number | undefined;
  for (let i = 0, end = 0; i < order.length; i = end) {
    const coupling = factors.coupling(i);
    const pivot = coupling || factors.entry(i, i);
    end = i + (coupling === 0 ? 1 : 2);
    const movesRow = order[i] >= n || order[end - 1] >= n;
    for (let j = i; j < end; j++) {
      const k = order[j];
      if (k >= n) {
        const least = shifts[k] > 0 ? 0 : (rounding + (rowErrors?.[k - n] ?? 0)) * rowWeight;
        const hasVariable = order[i] < n || order[end - 1] < n;
        if (!(Math.abs(pivot) > least) || (shifts[k] === 0 && !hasVariable)) dependent.push(k);
      } else if (!movesRow) {
        if (isFlat(j, Math.abs(pivot))) flat.push(k);
        else if (pivot < 0 || coupling !== 0) concaveIn ??= k;
      }
    }
  }
  return { dependent, flat, concaveIn };
}
