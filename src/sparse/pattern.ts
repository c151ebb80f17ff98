import type { SparseMatrix } from '../input/sparse-matrix.js';
import { overflowError } from '../linalg/overflow.js';

/**
 * Where a matrix has entries, in compressed columns with ascending rows. Matrices with the same pattern share this
 * object.
 */
export interface Pattern {
  readonly rows: number;
  readonly columns: number;
  readonly columnStarts: Int32Array;
  readonly row: Int32Array;
}

export interface Compressed {
  readonly pattern: Pattern;
  readonly value: Float64Array;
}

/** Within these, every index of the analysis fits in 32 bits. */
export const MOST_ROWS = 20_000_000;
export const MOST_ENTRIES = 200_000_000;

export function checkEntryCount(count: number, name: string): void {
  if (count > MOST_ENTRIES) throw new RangeError(`${name} has ${count} entries, and the limit is ${MOST_ENTRIES}`);
}

/** Where each of `count` groups would start, if entries with these keys were sorted. */
function startsOf(keys: Int32Array, count: number): Int32Array {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let j = 0; j < count; j++) starts[j + 1] += starts[j];
  return starts;
}

/** The pattern of the transpose, whose rows ascend even if these do not, and where each of its entries came from. */
export function transposePattern({ rows, columns, columnStarts, row }: Pattern): {
  pattern: Pattern;
  source: Int32Array;
} {
  const starts = startsOf(row, rows);
  const next = starts.slice();
  const [column, source] = [new Int32Array(row.length), new Int32Array(row.length)];
  for (let j = 0; j < columns; j++) {
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) {
      const to = next[row[at]]++;
      column[to] = j;
      source[to] = at;
    }
  }
  return { pattern: { rows: columns, columns: rows, columnStarts: starts, row: column }, source };
}

export function transposeCompressed(A: Compressed): Compressed {
  const { pattern, source } = transposePattern(A.pattern);
  const value = new Float64Array(source.length);
  for (let at = 0; at < value.length; at++) value[at] = A.value[source[at]];
  return { pattern, value };
}

export function isSamePattern(a: Pattern, b: Pattern): boolean {
  const isEqual = (x: Int32Array, y: Int32Array): boolean =>
    x.length === y.length && x.every((entry, k) => entry === y[k]);
  return a === b || (a.rows === b.rows && isEqual(a.columnStarts, b.columnStarts) && isEqual(a.row, b.row));
}

/** Entries in any order, whose indices are in range. */
export interface Triplets {
  readonly row: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

/** Sums duplicate entries, which must be adjacent. It reuses the arrays. */
function sumRepeats({ pattern, value }: Compressed): Compressed {
  const { columns, columnStarts, row } = pattern;
  let count = 0;
  for (let j = 0, at = 0; j < columns; j++) {
    for (const start = count; at < columnStarts[j + 1]; at++) {
      if (count > start && row[count - 1] === row[at]) {
        value[count - 1] += value[at];
        if (!Number.isFinite(value[count - 1])) throw overflowError(`the sum at row ${row[at]}, column ${j}`);
      } else {
        row[count] = row[at];
        value[count++] = value[at];
      }
    }
    columnStarts[j + 1] = count;
  }
  return count === row.length
    ? { pattern, value }
    : { pattern: { ...pattern, row: row.slice(0, count) }, value: value.slice(0, count) };
}

/** Converts triplets to compressed columns in linear time, by a counting sort on rows and then one on columns. */
export function compress(rows: number, columns: number, { row, column, value }: Triplets): Compressed {
  const starts = startsOf(row, rows);
  const next = starts.slice();
  const [dealtColumn, dealtValue] = [new Int32Array(row.length), new Float64Array(row.length)];
  for (let k = 0; k < row.length; k++) {
    const to = next[row[k]]++;
    dealtColumn[to] = column[k];
    dealtValue[to] = value[k];
  }
  return sumRepeats(
    transposeCompressed({
      pattern: { rows: columns, columns: rows, columnStarts: starts, row: dealtColumn },
      value: dealtValue,
    }),
  );
}

/** The patterns of the matrices that users hold, by their arrays of rows. */
const patterns = /* @__PURE__ */ new WeakMap<Int32Array, Pattern>();

/** Matrices that share their arrays get the same `pattern`, which keys its analysis. */
export function compressedOf({ rows, columns, columnStarts, row, value }: SparseMatrix): Compressed {
  const pattern = patterns.get(row) ?? { rows, columns, columnStarts, row };
  patterns.set(row, pattern);
  return { pattern, value };
}
