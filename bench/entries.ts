// Reads the entries of a result, in whatever form a library gives it.

export type Entries = (i: number, j: number) => number;

export const byRows =
  (entries: ArrayLike<number>, columns: number): Entries =>
  (i, j) =>
    entries[i * columns + j];

export const byColumns =
  (entries: ArrayLike<number>, rows: number): Entries =>
  (i, j) =>
    entries[j * rows + i];

export interface Grid {
  get(i: number, j: number): number;
}

export const entriesOf =
  (M: Grid): Entries =>
  (i, j) =>
    M.get(i, j);
