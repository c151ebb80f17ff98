// What every `solve…` and `multiply…` shares: the forms of its right-hand sides.

import { isRows, type KnownRows, type Matrix, toRows } from '../input/matrix.js';
import { readOptions } from '../input/options.js';
import { fillOut, readOut } from '../input/out.js';
import { type ColumnsOptions, copyRightSides, measureRightSides, type RightSides } from '../input/right-sides.js';
import { findNonFinite, type Vector } from '../input/vector.js';
import { Reused } from '../pool.js';
import { applyScales, liftTinyColumns, lowerScales, removeScales } from './column-scales.js';

/** A method that takes one right-hand side or many, and answers in the same form. */
export interface LinearMap {
  /** For n rows of k numbers. */
  (B: KnownRows, options?: ColumnsOptions): number[][];
  /** For one vector, or with `columns` for a flat row-major matrix. */
  (b: Vector, options?: ColumnsOptions): Float64Array;
  /** For either form. */
  (B: Matrix, options?: ColumnsOptions): number[][] | Float64Array;
}

/** Works in place on a row-major X, or returns a new array. */
type Operation = (X: Float64Array, columns: number) => Float64Array | undefined;

const OPTIONS = ['columns', 'out'] as const;

const working = /* @__PURE__ */ new Reused();

/**
 * Applies a linear operation to a copy of the right-hand sides. The result has the same form and `rows` rows. Columns
 * are rescaled to avoid overflow, and it throws if the result is still not finite.
 */
export function mapRightSides(
  sides: RightSides,
  operate: Operation,
  out?: Float64Array,
  rows = sides.rows,
): number[][] | Float64Array {
  const { columns } = sides;
  let X = copyRightSides(sides, out && working.exactly(sides.list.length));
  let scales = liftTinyColumns(X, columns);
  X = operate(X, columns) ?? X;
  while (findNonFinite(X) >= 0) {
    scales = lowerScales(scales, X, columns);
    X = applyScales(copyRightSides(sides), scales);
    X = operate(X, columns) ?? X;
  }
  if (scales) removeScales(X, scales);
  if (out) return fillOut(out, X);
  return isRows(sides.list) ? toRows(X, rows, columns) : X;
}

/** The body of a `LinearMap` of order n. `never` lets one method stand for all of its overloads. */
export function applyMap(n: number, B: Matrix, options: ColumnsOptions | undefined, operate: Operation): never {
  // `vectors.map(f.solve, f)` passes an index for the options.
  const given = readOptions(typeof options === 'number' ? undefined : options, OPTIONS);
  const sides = measureRightSides(B, given.columns, n);
  return mapRightSides(sides, operate, readOut(given.out, n * sides.columns, isRows(sides.list))) as never;
}
