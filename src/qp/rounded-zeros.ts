// Data often have 1e-17 where 0 was meant, as in cos(π/2) or 0.1 + 0.2 − 0.3. No rule that is independent of units can
// tell that from a real value in a tiny unit, so a number counts as 0 only if it is tiny both relatively and
// absolutely.
import type { Operator } from '../matrix/operator.js';
import { mapOf } from '../pool.js';
import type { Program } from './program.js';

const SHARE = 16 * Number.EPSILON;
export const LARGEST_ROUNDED_ZERO = 1e-12;

function finiteSize(limit: number): number {
  return Number.isFinite(limit) ? Math.abs(limit) : 0;
}

/** The size up to which a number counts as 0 beside others of this size. */
export function roundedZero(neighbours: number): number {
  return Math.min(SHARE * neighbours, LARGEST_ROUNDED_ZERO);
}

/** A without the entries that count as 0 in both their row, with its limits, and their column, with H and g. */
export function withoutRoundedZeros<Rows extends Operator>({ n, H, g, A, lower, upper }: Program & { A: Rows }): Rows {
  const { rows, columns } = A.maxNorms();
  const curvatures = H?.diagonal();
  return A.dropBelow(
    mapOf(rows, (size, k) => roundedZero(Math.max(size, finiteSize(lower[n + k]), finiteSize(upper[n + k])))),
    mapOf(columns, (size, i) => roundedZero(Math.max(size, Math.abs(g[i]), curvatures?.[i] ?? 0))),
  );
}

export function largestLimit({ lower, upper }: Pick<Program, 'lower' | 'upper'>): number {
  let largest = 0;
  for (let k = 0; k < lower.length; k++) largest = Math.max(largest, finiteSize(lower[k]), finiteSize(upper[k]));
  return largest;
}
