// Reads a matrix of any shape.

import { checkEntries, copyMatrix, isRows } from '../input/matrix.js';
import { readColumns } from '../input/right-sides.js';
import { readLength } from '../input/vector.js';
import { rowMajor, type Strided } from '../kernels/strided.js';

/** The option of every call that takes one matrix of any shape. */
export interface RectangleOptions {
  /** How many columns a flat row-major A has. Without it, a flat A must be square. */
  columns?: number | undefined;
}

export type Shape = readonly [rows: number, columns: number];

export function shapeOfRows(list: ArrayLike<unknown>, name: string): Shape {
  return [list.length, readLength(list[0], `${name}[0]`)];
}

function shapeOfFlat(length: number, name: string, columns: number | undefined): Shape {
  const n = columns ?? Math.sqrt(length);
  if (Number.isInteger(n) && (length === 0 || length % n === 0)) return [length && length / n, n];
  if (columns) throw new RangeError(`${name} has length ${length}, which is not a multiple of its ${columns} columns`);
  throw new RangeError(`${name} has length ${length}, which is not the square of an integer; pass the option columns`);
}

/** The shape of an array of rows, or of a flat list with the option `columns`. Nothing is copied yet. */
export function measureRectangle(list: ArrayLike<unknown>, name: string, option: unknown): Shape {
  const columns = readColumns(option);
  const shape = isRows(list) ? shapeOfRows(list, name) : shapeOfFlat(list.length, name, columns);
  if (columns && columns !== shape[1]) {
    throw new RangeError(`columns is ${columns}, but the rows of ${name} have length ${shape[1]}`);
  }
  checkEntries(shape[0], shape[1], name);
  return shape;
}

/** A row-major matrix of a known shape. Its entries may be the caller's own, and have not been checked for NaN. */
export function readRectangle(list: ArrayLike<unknown>, name: string, rows: number, columns: number): Strided {
  return rowMajor(list instanceof Float64Array ? list : copyMatrix(list, name, rows, columns), rows, columns);
}
