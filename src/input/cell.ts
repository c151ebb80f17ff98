// Reads one value of a table as a parser, JSON or a database gives it.

import { describe, numberError } from './describe.js';

/** A number, a decimal string, a `Date` (as milliseconds), a bigint, or a missing value. */
export type Cell = number | string | Date | bigint | null | undefined;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GAP = /^(nan)?$/i;

/** Also true of a Date from another realm. */
function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]';
}

/** NaN for a missing value, and Infinity for anything else that is no finite number. */
export function readCell(cell: unknown): number {
  if (typeof cell === 'number') return cell;
  if (cell === null || cell === undefined) return Number.NaN;
  if (typeof cell !== 'string') return typeof cell === 'bigint' || isDate(cell) ? Number(cell) : Infinity;
  // Spreadsheets and typeset tables have a minus sign of their own.
  const text = cell.trim().replaceAll('−', '-');
  return DECIMAL.test(text) ? Number(text) : GAP.test(text) ? Number.NaN : Infinity;
}

/** A tab or a line end would not show in a message. */
const showControls = (text: string): string =>
  text.replace(/[\t\r\n]/g, (control) => JSON.stringify(control).slice(1, -1));

/** The error for a cell that `readCell` did not find finite. */
export function cellError(cell: unknown, name: string, mayOmit: boolean): Error {
  const expected = typeof cell === 'number' ? 'a finite number' : 'a number';
  const error = isDate(cell)
    ? new RangeError(`${name} must be a valid Date, got ${describe(String(cell))}`)
    : numberError(name, expected, typeof cell === 'string' ? showControls(cell) : cell);
  const isGap = Number.isNaN(readCell(cell));
  if (isGap && mayOmit) error.message += ": pass missing: 'omit' to skip rows with gaps";
  if (!isGap && typeof cell === 'string') error.message += ": text is read only as a plain decimal, such as '-1234.5'";
  return error;
}
