// What every `solve…` and `multiply…` shares: the forms of its right-hand sides.
import { isRows, type Matrix, type Rows, toRows } from '../input/matrix.js';
import {
  type ColumnsOptions,
  columnsOf,
  copyRightSides,
  measureRightSides,
  type RightSides,
} from '../input/right-sides.js';
import { findNonFinite, type Vector } from '../input/vector.js';
import { scaleInto } from '../vectors.js';
import { checkOverflow } from './overflow.js';

/** A method that takes one right-hand side or many, and answers in the same form. */
export interface LinearMap {
  /** For n rows of k numbers. */
  (B: Rows, options?: ColumnsOptions): number[][];
  /** For one vector, or with `columns` for a flat row-major matrix. */
  (b: Vector, options?: ColumnsOptions): Float64Array;
  /** For either form. */
  (B: Matrix, options?: ColumnsOptions): number[][] | Float64Array;
}

/** Works in place on a row-major X, or returns a new array. */
type Operation = (X: Float64Array, columns: number) => Float64Array | undefined;

/** Sums on the way to a result can be larger than it. This much room is more than a regular matrix needs. */
const HEADROOM = 2 ** 128;

/**
 * Applies a linear operation to a copy of the right-hand sides. The result has their form and these `rows`, and is
 * finite.
 */
export function mapRightSides(sides: RightSides, operate: Operation, rows = sides.rows): number[][] | Float64Array {
  let X = copyRightSides(sides);
  X = operate(X, sides.columns) ?? X;
  if (findNonFinite(X) >= 0) {
    X = copyRightSides(sides);
    scaleInto(X, 1 / HEADROOM, X);
    X = operate(X, sides.columns) ?? X;
    scaleInto(X, HEADROOM, X);
    checkOverflow(X, 'the result');
  }
  return isRows(sides.list) ? toRows(X, rows, sides.columns) : X;
}

/** The body of a `LinearMap` of order n. `never` lets one method stand for all of its overloads. */
export function applyMap(n: number, B: Matrix, options: ColumnsOptions | undefined, operate: Operation): never {
  return mapRightSides(measureRightSides(B, columnsOf(options), n), operate) as never;
}
