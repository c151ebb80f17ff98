import { numberError } from './describe.js';
import { libraryShape } from './libraries.js';
import { checkEntries, checkFinite, checkRows, copyMatrix, isRows, readMatrixList } from './matrix.js';
import type { OutOptions } from './out.js';
import { checkFiniteVector, copyNumbers, isList, readLength, readList } from './vector.js';

/** The options of every call that takes right-hand sides. */
export interface ColumnsOptions extends OutOptions {
  /** How many right-hand sides a flat row-major B holds. Default: 1. */
  columns?: number | undefined;
}

/** A vector b or a matrix B whose shape is known, but which has not been copied yet. */
export interface RightSides {
  readonly list: ArrayLike<unknown>;
  readonly name: 'b' | 'B';
  readonly rows: number;
  readonly columns: number;
}

export function readColumns(value: unknown): number | undefined {
  if (value === undefined || (Number.isInteger(value) && (value as number) > 0)) return value as number | undefined;
  throw numberError('columns', 'a positive integer', value);
}

/** A row vector of another library counts as a column, if it has an entry for each row. */
function convertRightSides(value: unknown, name: string, rows: number | undefined): ArrayLike<unknown> {
  const shape = libraryShape(value);
  if (shape?.length === 2 && shape[0] === 1 && shape[1] === rows)
    return Array.from(readList(value, name), (entry) => [entry]);
  return readMatrixList(value, name, (height) => checkRows('B', rows ?? height, height));
}

/** @param rows - How many there must be, if that is known. */
export function measureRightSides(value: unknown, option: unknown, rows?: number): RightSides {
  const given = readColumns(option);
  const list = isList(value) ? value : convertRightSides(value, given === undefined ? 'b' : 'B', rows);
  const isFlat = !isRows(list);
  const name = isFlat && given === undefined ? 'b' : 'B';
  const columns = given ?? (isFlat ? 1 : readLength(list[0], 'B[0]'));
  const height = rows ?? (isFlat ? list.length / columns : list.length);
  if (!Number.isInteger(height))
    throw new RangeError(`B has length ${list.length}, which is not a multiple of its ${columns} columns`);
  if (name === 'b' && height > 0 && list.length > height && list.length % height === 0) {
    throw new RangeError(
      `b must have length ${height}, got length ${list.length}; ` +
        `if it holds several right-hand sides, pass columns: ${list.length / height}`,
    );
  }
  if (isFlat) readList(list, name, height * columns);
  checkEntries(height, columns, name);
  return { list, name, rows: height, columns };
}

/**
 * A row-major copy. Without a `target`, the copy of a flat list has its own buffer, so it can be returned to the user.
 */
export function copyRightSides({ list, name, rows, columns }: RightSides, target?: Float64Array): Float64Array {
  const X = isRows(list) ? copyMatrix(list, name, rows, columns) : (target ?? new Float64Array(list.length));
  if (!isRows(list)) copyNumbers(list, name, X);
  if (name === 'b') checkFiniteVector(X, name);
  else checkFinite(X, name, columns);
  return X;
}

/** The row-major entries, which may be the caller's own and have not been checked for NaN. */
export function entriesOf(sides: RightSides): Float64Array {
  const { list, name, rows, columns } = sides;
  return list instanceof Float64Array ? list : copyMatrix(list, name, rows, columns);
}
