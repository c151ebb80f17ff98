// Reads the option `constraints`.

import { describe } from '../../input/describe.js';
import { libraryVectorLength } from '../../input/libraries.js';
import { checkFinite, copyMatrix, isRows, readMatrixList } from '../../input/matrix.js';
import { readFunction, readOptionalFunction, readOptions } from '../../input/options.js';
import type { SparseMatrix } from '../../input/sparse-matrix.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { isList, readList } from '../../input/vector.js';
import type { ConstraintLimits, LinearConstraint, NonlinearConstraint } from '../../types/minimize.js';
import { readBounds } from '../box.js';

/** All matrices are dense. At these sizes a run keeps about 2 GB. */
const MOST_VARIABLES = 5000;
const MOST_ROWS = 1_000_000;
const MOST_COEFFICIENTS = 25_000_000;

const KEYS = ['matrix', 'f', 'jacobian', 'lower', 'upper', 'equal'] as const;
const ADVICE = [
  [
    'type fun',
    "SciPy's { type: 'ineq', fun } is { f: fun, lower: 0 }, and { type: 'eq', fun } is { f: fun, equal: 0 }",
  ],
  ['a lb ub', 'lb ≤ A·x ≤ ub is { matrix: A, lower: lb, upper: ub }'],
] as const;

/** An entry of `constraints`. Its number of `rows` comes from `matrix`, or else from the first call of `f`. */
export interface Entry extends ConstraintLimits, Partial<NonlinearConstraint<unknown>> {
  readonly name: string;
  readonly matrix?: ArrayLike<unknown> | SparseMatrix;
  rows: number;
}

export function checkSize(n: number, rows: number): void {
  if (n > MOST_VARIABLES)
    throw new RangeError(`there are ${n} variables, and the limit is ${MOST_VARIABLES} for dense constraints`);
  const most = Math.min(MOST_ROWS, Math.floor(MOST_COEFFICIENTS / n));
  if (rows > most) throw new RangeError(`constraints has ${rows} rows, and the limit is ${most} for ${n} variables`);
}

export function checkEqualAlone({ lower, upper, equal }: ConstraintLimits, name: string): void {
  if ((equal ?? null) !== null && (lower ?? upper ?? null) !== null)
    throw new TypeError(`${name} has equal, which stands for both limits, so it cannot have lower or upper`);
}

function readEntry(value: unknown, name: string, n: number): Entry {
  const { matrix, f, jacobian, lower, upper, equal } = readOptions(
    value as LinearConstraint & NonlinearConstraint,
    KEYS,
    name,
    ADVICE,
  );
  if (matrix === undefined ? f === undefined : (f ?? jacobian) !== undefined)
    throw new TypeError(`${name} must have either a matrix, or f and perhaps its jacobian`);
  checkEqualAlone({ lower, upper, equal }, name);
  if (matrix === undefined) {
    const functions = { f: readFunction(f, `${name}.f`), jacobian: readOptionalFunction(jacobian, `${name}.jacobian`) };
    return { name, lower, upper, equal, rows: 0, ...functions };
  }
  if (isSparse(matrix)) {
    if (matrix.columns === n) return { name, lower, upper, equal, rows: matrix.rows, matrix };
    throw new RangeError(`${name}.matrix must have ${n} columns, one for each variable, got ${matrix.columns}`);
  }
  const isOneRow = libraryVectorLength(matrix) === n;
  const list = isOneRow
    ? readList(matrix, `${name}.matrix`)
    : readMatrixList(matrix, `${name}.matrix`, (rows) => checkSize(n, rows));
  const rows = isRows(list) ? list.length : list.length && list.length / n;
  if (Number.isInteger(rows)) return { name, lower, upper, equal, rows, matrix: list };
  throw new RangeError(`${name}.matrix must have ${n} columns, one for each variable, got length ${list.length}`);
}

export function countRows(entries: readonly Entry[]): number {
  return entries.reduce((sum, { rows }) => sum + rows, 0);
}

export function readEntryList(option: unknown): unknown[] {
  if (Array.isArray(option)) return option;
  const advice = typeof option === 'object' && !isList(option) ? ': put it in [ ]' : '';
  throw new TypeError(`constraints must be a list, got ${describe(option)}${advice}`);
}

/** Reads the entries without checking their total size. */
export function listEntries(option: unknown, n: number): Entry[] {
  return Array.from(readEntryList(option), (value, k) => readEntry(value, `constraints[${k}]`, n));
}

/** Reads the entries, and checks that they are small enough to be stored densely. */
export function readEntries(option: unknown, n: number): Entry[] {
  const entries = listEntries(option, n);
  if (entries.length > 0) checkSize(n, countRows(entries));
  return entries;
}

/** The lower and upper limits and the names of all rows, in order. A row is one scalar constraint. */
export class RowLimits {
  readonly m: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Where each entry's rows begin. */
  readonly firsts: number[] = [];

  constructor(
    readonly entries: readonly Entry[],
    readonly n: number,
  ) {
    this.m = countRows(entries);
    this.lower = new Float64Array(this.m);
    this.upper = new Float64Array(this.m);
    let first = 0;
    for (const entry of entries) {
      this.firsts.push(first);
      this.readLimits(entry, first);
      first += entry.rows;
    }
    this.checkOrder(this.lower, this.upper);
  }

  /** Throws if any row's lower limit exceeds its upper limit. */
  checkOrder(lower: Float64Array, upper: Float64Array): void {
    const k = lower.findIndex((limit, row) => limit > upper[row]);
    if (k >= 0)
      throw new RangeError(`the limits of ${this.nameOf(k)} cross: lower is ${lower[k]} and upper ${upper[k]}`);
  }

  /** The amount by which a value violates the limits of row k. */
  excess(k: number, value: number): number {
    return Math.max(this.lower[k] - value, value - this.upper[k], 0);
  }

  violation(values: Float64Array): number {
    return values.reduce((most, value, k) => Math.max(most, this.excess(k, value)), 0);
  }

  /** Splits a vector over all rows into one new array for each entry. */
  split(values: Float64Array): Float64Array[] {
    return this.entries.map(({ rows }, e) => values.slice(this.firsts[e], this.firsts[e] + rows));
  }

  nameOf(k: number): string {
    const e = this.entries.findIndex(({ rows }, index) => k < this.firsts[index] + rows);
    const { name, rows } = this.entries[e];
    return rows > 1 ? `row ${k - this.firsts[e]} of ${name}` : name;
  }

  private readLimits(entry: Entry, first: number): void {
    const { name, rows } = entry;
    const read = (side: 'lower' | 'upper', absent: number): Float64Array => {
      const key = (entry.equal ?? null) === null ? side : 'equal';
      const limits = readBounds(entry[key], `${name}.${key}`, rows, absent);
      this[side].set(limits, first);
      return limits;
    };
    const [lower, upper] = [read('lower', -Infinity), read('upper', Infinity)];
    if (rows > 0 && !lower.some(Number.isFinite) && !upper.some(Number.isFinite))
      throw new TypeError(`${name} has no limit: give it lower, upper or equal`);
  }
}

/** The rows' limits together with the dense matrix of the linear rows. */
export class Rows extends RowLimits {
  /** Row-major, with zeros in the rows of functions. */
  readonly A: Float64Array;

  constructor(entries: readonly Entry[], n: number) {
    checkSize(n, countRows(entries));
    super(entries, n);
    this.A = new Float64Array(this.m * n);
    entries.forEach(({ name, matrix, rows }, e) => {
      const block = this.A.subarray(this.firsts[e] * n, (this.firsts[e] + rows) * n);
      if (matrix) checkFinite(copyMatrix(matrix, `${name}.matrix`, rows, n, block), `${name}.matrix`, n);
    });
  }
}
