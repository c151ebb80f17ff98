/** A matrix whose entry (i, j) is entries[i·rowStep + j·columnStep]. */
export interface Strided {
  readonly entries: Float64Array;
  readonly rows: number;
  readonly columns: number;
  readonly rowStep: number;
  readonly columnStep: number;
}

export function rowMajor(entries: Float64Array, rows: number, columns: number): Strided {
  return { entries, rows, columns, rowStep: columns, columnStep: 1 };
}

export function columnMajor(entries: Float64Array, rows: number, columns: number): Strided {
  return { entries, rows, columns, rowStep: 1, columnStep: rows };
}

// Other views of a matrix, which share its entries.

export function transposed({ entries, rows, columns, rowStep, columnStep }: Strided): Strided {
  return { entries, rows: columns, columns: rows, rowStep: columnStep, columnStep: rowStep };
}

/** The part from (top, left) on, with at most these rows and columns. */
export function blockOf(A: Strided, top: number, left: number, mostRows: number, mostColumns: number): Strided {
  const { rowStep, columnStep } = A;
  const start = top * rowStep + left * columnStep;
  const rows = Math.min(mostRows, A.rows - top);
  const columns = Math.min(mostColumns, A.columns - left);
  return { entries: start === 0 ? A.entries : A.entries.subarray(start), rows, columns, rowStep, columnStep };
}
