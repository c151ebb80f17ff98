import { mapOf, zeros } from '../../pool.js';
import { dot } from '../../vectors.js';

/** What is known of (JᵀJ)⁻¹. */
export interface Inverse {
  readonly diagonal: Float64Array;
  /** Whether the parameter's entries stand clear of the errors of J. */
  readonly isDetermined: boolean[];
  readonly rank: number;
  /** √(gᵀ·inverse·g): for a gradient, the length of the change of the residuals in Gauss-Newton's step. */
  lengthOf(g: Float64Array): number;
  /** Only a dense J gives all of it. */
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
