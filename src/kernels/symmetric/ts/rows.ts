/**
 * Subtracts from the row of `target` at `row` the rows [first, last) of X, with row j weighted by
 * weights[at + j]. Rows have `columns` entries.
 */
export function subtractRows(
  target: Float64Array,
  row: number,
  X: Float64Array,
  columns: number,
  weights: Float64Array,
  at: number,
  first: number,
  last: number,
): void {
  let j = first;
  // Four rows at a time, so that the target is read and written a quarter as often.
  for (; columns >= 4 && j + 4 <= last; j += 4) {
    const a = weights[at + j];
    const b = weights[at + j + 1];
    const c = weights[at + j + 2];
    const d = weights[at + j + 3];
    for (let to = row, from = j * columns; to < row + columns; to++, from++) {
      target[to] -= a * X[from] + b * X[from + columns] + c * X[from + 2 * columns] + d * X[from + 3 * columns];
    }
  }
  for (let column = 0; j < last && column < columns; column++) {
    let sum = 0;
    for (let k = j, from = j * columns + column; k < last; k++, from += columns) sum += weights[at + k] * X[from];
    target[row + column] -= sum;
  }
}

export function tsSubtractProduct(B: Float64Array, A: Float64Array, n: number, X: Float64Array, columns: number): void {
  for (let i = 0; i < n; i++) subtractRows(B, i * columns, X, columns, A, i * n, 0, n);
}
