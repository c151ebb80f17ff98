import { zeros } from '../pool.js';
import { describe, numberError } from './describe.js';
import type { LibraryMatrix, MathJsMatrix, MlMatrix } from './libraries.js';
import { libraryArrays, libraryShape, libraryVectorLength } from './libraries.js';
import type { SparseMatrix } from './sparse-matrix.js';
import { isSparse, toDenseRows } from './sparse-matrix.js';
import {
  checkOrder,
  copyNumbers,
  findNonFinite,
  isList,
  MAX_ORDER,
  readLength,
  readList,
  type Vector,
  type VectorLike,
} from './vector.js';

/** The forms of {@link Rows} whose type shows that they have two dimensions. */
export type KnownRows = readonly VectorLike[] | MlMatrix | SparseMatrix;

/**
 * An array of rows, a matrix of ml-matrix or mathjs, or a sparse matrix. Calls that have no sparse algorithm convert
 * that to a dense one.
 */
export type Rows = KnownRows | MathJsMatrix;

/** An array of rows, a matrix of ml-matrix or mathjs, or one flat row-major vector. */
export type Matrix = Rows | Vector;

/** A square row-major matrix. Its entries may be the caller's own, and have not been checked for NaN. */
export interface Square {
  readonly n: number;
  readonly entries: Float64Array;
}

export function isRows(matrix: ArrayLike<unknown>): boolean {
  return Array.isArray(matrix) && typeof matrix[0] === 'object' && matrix[0] !== null;
}

/** Refuses a shape with more entries than the largest square matrix. */
export function checkEntries(rows: number, columns: number, name: string): void {
  if (rows * columns > MAX_ORDER * MAX_ORDER) throw tooLargeError([rows, columns], name);
}

function tooLargeError(shape: readonly number[], name: string): RangeError {
  return new RangeError(`${name} is ${shape.join(' × ')}, and the limit is ${MAX_ORDER}² entries`);
}

/** Throws if a matrix of another library cannot be used in this shape. */
type ShapeCheck = (rows: number, columns: number) => void;

/**
 * Converts a sparse matrix, or another library's, to plain arrays. The shape is checked first, as a sparse matrix may
 * be huge when made dense.
 */
function unwrapMatrix(value: unknown, name: string, check?: ShapeCheck): unknown {
  if (isSparse(value)) {
    checkEntries(value.rows, value.columns, name);
    check?.(value.rows, value.columns);
    return toDenseRows(value);
  }
  const shape = libraryShape(value);
  if (!shape) return value;
  if (shape.reduce((count, side) => count * side, 1) > MAX_ORDER * MAX_ORDER) throw tooLargeError(shape, name);
  if (shape.length === 2) check?.(shape[0], shape[1]);
  return libraryArrays(value as LibraryMatrix);
}

/** A matrix in any form, as an array of rows or a flat list. */
export function readMatrixList(value: unknown, name: string, check?: ShapeCheck): ArrayLike<unknown> {
  if (isList(value)) return value;
  const matrix = unwrapMatrix(value, name, check);
  if (isList(matrix) || typeof matrix !== 'object' || matrix === null) return readList(matrix, name);
  throw new TypeError(
    `${name} must be an array, a typed array or a matrix of ml-matrix or mathjs, got ${describe(value)}; ` +
      'convert it to an array of rows, such as [[1, 2], [3, 4]], or to one flat row-major Float64Array',
  );
}

/** The same, for one that must be square. */
export function readSquareList(value: unknown, name: string): ArrayLike<unknown> {
  if (isList(value)) return value;
  return readMatrixList(value, name, (rows, columns) => {
    if (checkOrder(rows, name, 'rows') === columns) return;
    throw new RangeError(`${name} must be square, but it is ${rows} × ${columns}`);
  });
}

export function checkRows(name: string, expected: number, rows: number): void {
  if (rows !== expected) throw new RangeError(`${name} must have ${expected} rows, got ${rows}`);
}

/** Converts a row that is a vector of another library. Throws if it is not a vector of the right length. */
function convertRow(row: unknown, name: string, i: number, rows: number, columns: number): ArrayLike<unknown> {
  const length = readLength(row, `${name}[${i}]`);
  if (length === columns) return readList(row, `${name}[${i}]`);
  // Where the first row fits, the shape may have been taken from it, and need not be square.
  const shape = rows === columns && i === 0 ? `square (${rows} × ${rows})` : `${rows} × ${columns}`;
  throw new RangeError(`${name} must be ${shape}, but its row ${name}[${i}] has length ${length}`);
}

/** The matrix, once its shape is checked, with each row as an array or a typed array. */
function readShape(matrix: ArrayLike<unknown>, name: string, rows: number, columns: number): ArrayLike<unknown> {
  if (!isRows(matrix)) return readList(matrix, name, rows * columns);
  checkRows(name, rows, matrix.length);
  let converted: unknown[] | undefined;
  for (let i = 0; i < rows; i++) {
    const row = matrix[i];
    if (isList(row) && row.length === columns) continue;
    const list = convertRow(row, name, i, rows, columns);
    converted ??= Array.from(matrix);
    converted[i] = list;
  }
  return converted ?? matrix;
}

/** Where one row or one column is expected, a vector of another library may be either. */
function convertMatrix(value: unknown, name: string, rows: number, columns: number): ArrayLike<unknown> {
  if ((rows === 1 || columns === 1) && libraryVectorLength(value) === rows * columns) return readList(value, name);
  return readMatrixList(value, name, (height, width) => {
    checkRows(name, rows, height);
    if (width !== columns && rows > 0)
      throw new RangeError(`${name} must be ${rows} × ${columns}, but it is ${rows} × ${width}`);
  });
}

/** Copies a matrix of a known shape, in either form, to a row-major array. */
export function copyMatrix(
  value: unknown,
  name: string,
  rows: number,
  columns: number,
  target?: Float64Array,
): Float64Array {
  const matrix = readShape(isList(value) ? value : convertMatrix(value, name, rows, columns), name, rows, columns);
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
  const matrix = readSquareList(value, name);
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

export function toRows(entries: Float64Array, count: number, columns: number): number[][] {
  const rows: number[][] = [];
  for (let i = 0; i < count; i++) {
    const row = new Array<number>(columns);
    for (let j = 0; j < columns; j++) row[j] = entries[i * columns + j];
    rows.push(row);
  }
  return rows;
}
