import { wholeInverse } from '../solver/fit/inverse.js';

// The uncertainty of a fit on its active constraints.

import { rowOf, subtractRows } from '../matrix/products.js';
import { mapOf, zeros } from '../pool.js';
import type { ConstrainedSolution } from '../solver/constrained/solve.js';
import type { FitParts } from '../solver/fit/formulation.js';
import type { Inverse } from '../solver/fit/inverse.js';
import { statusOf } from '../solver/verdict/endings.js';
import { addScaled, dot, norm } from '../vectors.js';

/**
 * A combination of undetermined coordinates is determined if each null vector changes it by less than this fraction of
 * its terms.
 */
const CANCELLED = 1e-6;

/** The inverse of JᵀJ along the active constraints, if it is known, and how many of those are independent. */
export interface Restriction {
  readonly inverse: Inverse | null;
  readonly rank: number;
  /** The gradient of the Lagrangian. */
  readonly g: Float64Array;
}

/**
 * Z·inverse·Zᵀ, where each row of `tangents` is a column of Z. `nullVectors` are those of J in the chart's coordinates.
 */
function expand(
  { root: own = [], isDetermined }: Pick<Inverse, 'root' | 'isDetermined'>,
  nullVectors: Float64Array[],
  tangents: Float64Array,
  n: number,
): Inverse {
  const root = own.map((column) => {
    const whole = zeros(n);
    subtractRows(tangents, column, whole);
    return whole;
  });
  const columns = Array.from({ length: n }, (_, i) => {
    const column = zeros(n);
    for (const whole of root) addScaled(column, column, whole[i], whole);
    return column;
  });
  const followsKnown = (i: number): boolean => {
    const slopes = mapOf(zeros(isDetermined.length), (_, j) => tangents[j * n + i]);
    const cancels = (z: Float64Array): boolean => Math.abs(dot(slopes, z)) <= CANCELLED * norm(z, slopes);
    const cancelsOut = (j: number): boolean => nullVectors.some((z) => z[j] !== 0) && nullVectors.every(cancels);
    return slopes.every((slope, j) => slope === 0 || isDetermined[j] || cancelsOut(j));
  };
  return wholeInverse(
    columns,
    columns.map((_, i) => followsKnown(i)),
    root,
  );
}

export function restrictionOf({ ending, point, last }: ConstrainedSolution<FitParts>): Restriction {
  const { g } = point;
  if (!last) return { inverse: null, rank: 0, g };
  const { chart, parts, coordinates: t } = last;
  const { n } = chart.local.evaluator.box;
  const isHeld = (j: number): boolean => chart.box.side(j, t[j], 0) !== 0;
  const rank = chart.rank - chart.slacks.filter((_, at) => !isHeld(chart.variables.length + at)).length;
  if (statusOf(ending) !== 'converged' || (parts && !parts.linear.isAt(t))) return { inverse: null, rank, g };
  const tangents = chart.tangents(point.iterate.J);
  for (let j = 0; j < t.length; j++) if (isHeld(j)) rowOf(tangents, n, j).fill(0);
  const { normal, held } = parts?.linear ?? {};
  const own = normal && held ? normal.invert(held) : { isDetermined: [] };
  return { inverse: expand(own, normal?.nullVectors ?? [], tangents, n), rank, g };
}
