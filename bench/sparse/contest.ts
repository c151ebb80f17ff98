import type { SparseMatrix } from '../../src/index.js';

/** One whole run. */
export type Attempt = () => { readonly f: number; readonly converged: boolean };

/** A sparse problem, and the other ways to solve it. */
export interface Contest {
  readonly problem: string;
  readonly n: number;
  readonly own: Attempt;
  readonly others: Record<string, Attempt>;
  /** A solver of solvers.py, and its data. */
  readonly sciPy?: readonly [name: string, data: object];
}

/** For JSON, in the order that SciPy's `csc_matrix` takes them. */
export function compressedParts({ value, row, columnStarts, rows, columns }: SparseMatrix): object {
  return [[value, row, columnStarts].map((part) => [...part]), [rows, columns]];
}
