import { mapOf, zeros } from '../../pool.js';
import { dot } from '../../vectors.js';

/** What is known of (JᵀJ)⁻¹. */
export interface Inverse {
  readonly diagonal: Float64Array;
  /** Whether each parameter's entries are significant, given the errors of J. */
  readonly isDetermined: boolean[];
  readonly rank: number;
  /** √(gᵀ·inverse·g). For the gradient, that is ‖J·d‖ for the Gauss-Newton step d. */
  lengthOf(g: Float64Array): number;
  /** The whole inverse, which is available only for a dense J. */
  readonly columns?: Float64Array[];
  /** The `rank` columns of an F with F·Fᵀ equal to the inverse. */
  readonly root?: Float64Array[];
}

export function wholeInverse(columns: Float64Array[], isDetermined: boolean[], root: Float64Array[]): Inverse {
  return {
    diagonal: mapOf(zeros(columns.length), (_, i) => columns[i][i]),
    isDetermined,
    rank: root.length,
    lengthOf: (g) => Math.sqrt(root.reduce((sum, column) => sum + dot(column, g) ** 2, 0)),
    columns,
    root,
  };
}
