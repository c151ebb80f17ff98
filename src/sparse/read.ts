// Reads the forms in which entries come.

import { describe, numberError } from '../input/describe.js';
import { checkFinite, isRows, readMatrixList } from '../input/matrix.js';
import type { SparseMatrix } from '../input/sparse-matrix.js';
import { isSparse } from '../input/sparse-matrix.js';
import type { VectorLike } from '../input/vector.js';
import { checkFiniteVector, copyNumbers, isList, readList } from '../input/vector.js';
import { measureRectangle, readRectangle } from '../linalg/rectangle.js';
import type { Unchecked } from '../linalg/sparse-operations.js';
import type { Compressed, Triplets } from './pattern.js';
import { checkEntryCount, compress, compressedOf, MOST_ROWS } from './pattern.js';

/** The entries of a sparse matrix: a list of `[row, column, value]`, or three vectors. Indices start at 0. */
export type SparseEntries =
  | readonly (readonly number[])[]
  | { readonly row: VectorLike; readonly column: VectorLike; readonly value: VectorLike }
  | { readonly rowStarts: VectorLike; readonly column: VectorLike; readonly value: VectorLike }
  | { readonly columnStarts: VectorLike; readonly row: VectorLike; readonly value: VectorLike };

export function readSide(value: unknown, name: string): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0)
    throw numberError(name, 'an integer that is not negative', value);
  if (value > MOST_ROWS) throw new RangeError(`${name} is ${value}, and the limit is ${MOST_ROWS}`);
  return value;
}

const isIndex = (value: unknown, count: number): value is number =>
  typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < count;

function indexError(value: unknown, name: string, count: number): Error {
  return numberError(name, count > 0 ? `an index from 0 to ${count - 1}` : 'absent, as the matrix is empty', value);
}

function readIndices(given: unknown, name: string, length: number, count: number): Int32Array {
  const list = readList(given, name, length);
  const indices = new Int32Array(length);
  for (let k = 0; k < length; k++) {
    const index = typeof list[k] === 'bigint' ? Number(list[k]) : list[k];
    if (!isIndex(index, count)) throw indexError(index, `${name}[${k}]`, count);
    indices[k] = index;
  }
  return indices;
}

/** The row or the column of each of `length` entries, from where each of `count` starts. */
function expandStarts(given: unknown, name: string, length: number, count: number): Int32Array {
  const starts = readIndices(given, name, count + 1, length + 1);
  if (starts[0] !== 0) throw numberError(`${name}[0]`, '0', starts[0]);
  const indices = new Int32Array(length);
  for (let j = 0; j < count; j++) {
    if (starts[j + 1] < starts[j])
      throw numberError(`${name}[${j + 1}]`, `at least the ${starts[j]} before it`, starts[j + 1]);
    for (let k = starts[j]; k < starts[j + 1]; k++) indices[k] = j;
  }
  if (starts[count] !== length)
    throw numberError(`${name}[${count}]`, `${length}, the number of values`, starts[count]);
  return indices;
}

/** A copy with a buffer of its own. */
export function readValues(given: unknown, name: string, length?: number): Float64Array {
  const list = readList(given, name, length);
  checkEntryCount(list.length, name);
  const value = new Float64Array(list.length);
  copyNumbers(list, name, value);
  return checkFiniteVector(value, name);
}

function readTripletList(entries: readonly unknown[], rows: number, columns: number): Triplets {
  const { length } = entries;
  checkEntryCount(length, 'entries');
  const [row, column, value] = [new Int32Array(length), new Int32Array(length), new Float64Array(length)];
  for (let k = 0; k < length; k++) {
    const entry = entries[k];
    if (!isList(entry) || entry.length !== 3)
      throw new TypeError(`entries[${k}] must be [row, column, value], got ${describe(entry)}`);
    const [i, j, number] = [entry[0], entry[1], entry[2]];
    if (!isIndex(i, rows)) throw indexError(i, `the row of entries[${k}]`, rows);
    if (!isIndex(j, columns)) throw indexError(j, `the column of entries[${k}]`, columns);
    if (typeof number !== 'number' || !Number.isFinite(number))
      throw numberError(`the value of entries[${k}]`, 'a finite number', number);
    row[k] = i;
    column[k] = j;
    value[k] = number;
  }
  return { row, column, value };
}

export function readEntries(entries: unknown, rows: number, columns: number): Triplets {
  if (Array.isArray(entries)) return readTripletList(entries, rows, columns);
  const given: Unchecked<'row' | 'column' | 'value' | 'rowStarts' | 'columnStarts'> = Object(entries);
  const has = (name: keyof typeof given): boolean => given[name] !== undefined;
  if (has('row') === has('rowStarts') || has('column') === has('columnStarts') || !(has('row') || has('column'))) {
    throw new TypeError(
      'entries must be a list of [row, column, value], or have the vectors { row, column, value }, ' +
        `{ rowStarts, column, value } or { columnStarts, row, value }, got ${describe(entries)}`,
    );
  }
  const value = readValues(given.value, 'entries.value');
  const read = (side: 'row' | 'column', count: number): Int32Array =>
    has(side)
      ? readIndices(given[side], `entries.${side}`, value.length, count)
      : expandStarts(given[`${side}Starts`], `entries.${side}Starts`, value.length, count);
  return { row: read('row', rows), column: read('column', columns), value };
}

/** What boxmin uses of a sparse matrix of mathjs. */
interface MathJsSparse {
  storage?(): string;
  toJSON(): { size: number[]; ptr: unknown; index: unknown; values: unknown };
}

/** The entries of any `Matrix` that are not 0. A sparse one of mathjs keeps those that it has. */
export function readWhole(A: unknown, columnsOption: unknown, name = 'A', mustBeFinite = true): Compressed {
  const other = A as MathJsSparse | undefined;
  if (typeof other?.storage === 'function' && other.storage() === 'sparse') {
    const { size, ptr, index, values } = other.toJSON();
    const [rows, columns] = [readSide(size[0], `the rows of ${name}`), readSide(size[1], `the columns of ${name}`)];
    return compress(rows, columns, readEntries({ columnStarts: ptr, row: index, value: values }, rows, columns));
  }
  const list = readMatrixList(A, name);
  const [rows, columns] = measureRectangle(list, name, columnsOption);
  const { entries } = readRectangle(list, name, rows, columns);
  if (mustBeFinite) checkFinite(entries, name, columns);
  const value = entries.filter((entry) => entry !== 0);
  const [row, column] = [new Int32Array(value.length), new Int32Array(value.length)];
  for (let k = 0, count = 0; k < entries.length; k++) {
    if (entries[k] === 0) continue;
    row[count] = Math.floor(k / columns);
    column[count++] = k % columns;
  }
  return compress(rows, columns, { row, column, value });
}

/** See `SparseSolving`. A flat list is the values themselves. `out` starts as zeros. */
export function readWithin(sparsity: SparseMatrix, answer: unknown, name: string, out: Float64Array): void {
  if (isList(answer) && !isRows(answer)) {
    copyNumbers(readList(answer, name, out.length), name, out);
    return;
  }
  const { pattern, value } = isSparse(answer) ? compressedOf(answer) : readWhole(answer, undefined, name, false);
  const { rows, columns, columnStarts, row } = sparsity;
  if (pattern.rows !== rows || pattern.columns !== columns)
    throw new RangeError(`${name} must be ${rows} × ${columns}, but it is ${pattern.rows} × ${pattern.columns}`);
  for (let j = 0; j < columns; j++) {
    for (let from = pattern.columnStarts[j], to = columnStarts[j]; from < pattern.columnStarts[j + 1]; from++) {
      const i = pattern.row[from];
      while (to < columnStarts[j + 1] && row[to] < i) to++;
      if (to < columnStarts[j + 1] && row[to] === i) out[to] = value[from];
      else if (value[from] !== 0)
        throw new RangeError(`${name}[${i}][${j}] is ${value[from]}, but sparsity has no entry there`);
    }
  }
}
