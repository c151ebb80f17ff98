// Reads a fit's data into private arrays of numbers. Every error names the row, as the caller counts them.

import { cellError, readCell } from '../../../input/cell.js';
import { isList, isVector, MAX_ORDER, readList, type Vector, vectorLength } from '../../../input/vector.js';
import { zeros } from '../../../pool.js';

/** What a gap in the data does: it throws, throws with advice on `missing`, or becomes NaN. */
export type Gaps = 'refuse' | 'advise' | 'keep';

/** Cells that are looked at before the length of a list has been checked. */
const GLANCE = 100;

function readValue(cell: unknown, gaps: Gaps, name: string, row: number, column = -1): number {
  const value = readCell(cell);
  if (Number.isFinite(value) || (gaps === 'keep' && Number.isNaN(value))) return value;
  throw cellError(cell, `${name}[${row}]${column < 0 ? '' : `[${column}]`}`, gaps === 'advise');
}

export function readColumn(cells: ArrayLike<unknown>, name: string, gaps: Gaps): Float64Array {
  const values = zeros(cells.length);
  for (let k = 0; k < cells.length; k++) values[k] = readValue(cells[k], gaps, name, k);
  return values;
}

/** The entries of `values` that are in the listed rows. */
export function selectRows(values: Float64Array, rows: readonly number[], width = 1): Float64Array {
  const selected = zeros(rows.length * width);
  for (let k = 0; k < rows.length; k++) {
    for (let j = 0; j < width; j++) selected[k * width + j] = values[rows[k] * width + j];
  }
  return selected;
}

/** The first of the first `count` cells that is no gap. */
function firstPresent(cells: ArrayLike<unknown>, count: number): unknown {
  for (let k = 0; k < Math.min(count, cells.length); k++) if (!Number.isNaN(readCell(cells[k]))) return cells[k];
  return undefined;
}

function isRecord(value: unknown): value is object {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Throws an error that shows the conversion, if `xs` is a list of points such as `{ x, y }`. */
export function refuseRecords(xs: unknown): void {
  const first = isList(xs) ? firstPresent(xs, GLANCE) : undefined;
  if (!isRecord(first) || isVector(first)) return;
  const keys = Object.keys(first);
  const [x = 'x', y = 'y'] = 'x' in first && 'y' in first ? [] : keys;
  const column = (key: string): string =>
    `points.map((p) => p${/^[a-z_$][\w$]*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`})`;
  throw new TypeError(
    `xs holds objects, and must hold numbers or rows: pass ${column(x)} as xs, and ${column(y)} as ys`,
  );
}

/** The x of each point, as the model gets it. */
export class Inputs {
  private constructor(
    readonly count: number,
    /** Point after point. */
    private readonly values: Float64Array,
    /** An array for each point, if x is a row. */
    private readonly rows: (number[] | Float64Array)[] | undefined,
  ) {}

  static read(given: unknown, gaps: Gaps): Inputs {
    const xs = readList(given, 'xs');
    const width = vectorLength(firstPresent(xs, gaps === 'keep' ? xs.length : 1));
    if (width === undefined) return new Inputs(xs.length, readColumn(xs, 'xs', gaps), undefined);
    if (xs.length * width > MAX_ORDER ** 2)
      throw new RangeError(`xs has ${xs.length} rows of ${width} values, and the limit is ${MAX_ORDER ** 2} values`);
    const values = zeros(xs.length * width);
    const rows = Array.from(xs, (row, k) => {
      const isGap = Number.isNaN(readCell(row)) && Number.isNaN(readValue(row, gaps, 'xs', k));
      const cells = isGap ? [] : readList(row, `xs[${k}]`, width);
      for (let j = 0; j < width; j++) values[k * width + j] = readValue(cells[j], gaps, 'xs', k, j);
      return blankLike(cells, width);
    });
    return new Inputs(xs.length, values, rows);
  }

  /** A row is written afresh each time, so a model may change it. */
  at(k: number): number | Vector {
    const { values, rows } = this;
    if (!rows) return values[k];
    const row = rows[k];
    const width = values.length / this.count;
    for (let j = 0; j < width; j++) row[j] = values[k * width + j];
    return row;
  }

  hasGap(k: number): boolean {
    const width = this.values.length / this.count;
    for (let j = 0; j < width; j++) if (Number.isNaN(this.values[k * width + j])) return true;
    return false;
  }

  select(kept: readonly number[]): Inputs {
    const { values, rows, count } = this;
    return new Inputs(kept.length, selectRows(values, kept, values.length / count), rows && kept.map((k) => rows[k]));
  }
}

/** A typed array of numbers stays of its kind. */
function blankLike(cells: ArrayLike<unknown>, width: number): number[] | Float64Array {
  if (Array.isArray(cells)) return new Array<number>(width).fill(0);
  return typeof cells[0] === 'bigint' ? new Float64Array(width) : (cells as Float64Array).slice();
}
