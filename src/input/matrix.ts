import { zeros } from '../pool.js';
import { numberError } from './describe.js';
import { checkOrder, copyNumbers, findNonFinite, isList, readList, type Vector } from './vector.js';

/** An array of rows, or one flat row-major vector. */
export type Matrix = readonly Vector[] | Vector;

/** A square row-major matrix. Its entries may be the caller's own, and have not been checked for NaN. */
export interface Square {
  readonly n: number;
  readonly entries: Float64Array;
}

export function isRows(matrix: ArrayLike<unknown>): boolean {
  return Array.isArray(matrix) && typeof matrix[0] === 'object' && matrix[0] !== null;
}

function checkShape(matrix: ArrayLike<unknown>, name: string, rows: number, columns: number): void {
  if (!isRows(matrix)) {
    readList(matrix, name, rows * columns);
    return;
  }
  if (matrix.length !== rows) throw new RangeError(`${name} must have ${rows} rows, got ${matrix.length}`);
  for (let i = 0; i < rows; i++) {
    const row = matrix[i];
    if (isList(row) && row.length === columns) continue;
    const { length } = readList(row, `${name}[${i}]`);
    const shape = rows === columns ? `square (${rows} × ${rows})` : `${rows} × ${columns}`;
    throw new RangeError(`${name} must be ${shape}, but its row ${name}[${i}] has length ${length}`);
  }
}

/** Copies a matrix of a known shape, in either form, to a row-major array. */
export function copyMatrix(
  value: unknown,
  name: string,
  rows: number,
  columns: number,
  target?: Float64Array,
): Float64Array {
  const matrix = readList(value, name);
  checkShape(matrix, name, rows, columns);
  const entries = target ?? zeros(rows * columns);
  if (!isRows(matrix)) copyNumbers(matrix, name, entries);
  else for (let i = 0; i < rows; i++) copyNumbers(matrix[i] as ArrayLike<unknown>, name, entries, i * columns, i);
  return entries;
}

function orderOfFlat(length: number, name: string): number {
  const n = Math.sqrt(length) | 0;
  if (n * n === length) return checkOrder(n, name, 'rows');
  throw new RangeError(`${name} must be square, but its length ${length} is not the square of an integer`);
}

export function readSquare(value: unknown, name: string): Square {
  if (value instanceof Float64Array) return { n: orderOfFlat(value.length, name), entries: value };
  const matrix = readList(value, name);
  const n = isRows(matrix) ? checkOrder(matrix.length, name, 'rows') : orderOfFlat(matrix.length, name);
  return { n, entries: copyMatrix(matrix, name, n, n) };
}

export function entryName(name: string, index: number, columns: number): string {
  return `${name}[${Math.floor(index / columns)}][${index % columns}]`;
}

export function checkFinite(entries: Float64Array, name: string, columns: number): void {
  const bad = findNonFinite(entries);
  if (bad >= 0) throw numberError(entryName(name, bad, columns), 'a finite number', entries[bad]);
}

export function toRows(entries: Float64Array, n: number): number[][] {
  const rows: number[][] = [];
  for (let i = 0; i < n; i++) {
    const row = new Array<number>(n);
    for (let j = 0; j < n; j++) row[j] = entries[i * n + j];
    rows.push(row);
  }
  return rows;
}
