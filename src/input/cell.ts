// Reads one value of a table as a parser, JSON or a database gives it.

import { describe, numberError } from './describe.js';

/** A number, a decimal string, a `Date` (as milliseconds), a bigint, or a gap. */
export type Cell = number | string | Date | bigint | null | undefined;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GAP = /^(nan)?$/i;

/** A title, a line of names and a line of units. */
const HEADER_ROWS = 3;

/** Why a string is not taken as a number. The first pattern that matches gives the advice. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/^"|^'.*'$|"$/, 'it still has its quotes, which a CSV parser removes'],
  [
    /^\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}|\d:\d\d|^\d{4}-\d\d$|^[a-z]{3,9} \d\d?,? \d{4}$/i,
    'a date or time as text is ambiguous, so convert it to a Date or a number',
  ],
  [/^[+-]?[\d.]*,[\d.,]+(e[+-]?\d+)?$/i, 'a comma may mark decimals or thousands, so remove it or make it a point'],
  [/^[+-]?\d+([\s'’_.]\d{3})+([.,]\d+)?$/, 'remove the marks between its thousands'],
  [/^\([\d.,]+\)$|^[\d.,]+-$/, 'if it is negative, put a minus sign in front instead'],
  [/^[+-]?(inf|infinity|∞)$/i, 'only finite values can be fitted'],
  [/^(#[a-z/0]+[!?]|#?n\/?a|null|none|nil|[-–—?.]+)$/i, "if it marks a gap, make it null and pass missing: 'omit'"],
  [/\d\s*[;\t]/, 'it holds several fields, so check the delimiter'],
  [/^\p{Sc}?\s*[+-]?\.?\d/u, 'remove any unit or symbol'],
];

/** Also true of a Date from another realm. */
function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]';
}

/** Spreadsheets and typeset tables have a minus sign of their own. */
const tidy = (text: string): string => text.trim().replaceAll('−', '-');

/** NaN for a gap, and Infinity for anything else that is no finite number. */
export function readCell(cell: unknown): number {
  if (typeof cell === 'number') return cell;
  if (cell === null || cell === undefined) return Number.NaN;
  if (typeof cell !== 'string') return typeof cell === 'bigint' || isDate(cell) ? Number(cell) : Infinity;
  const text = tidy(cell);
  return DECIMAL.test(text) ? Number(text) : GAP.test(text) ? Number.NaN : Infinity;
}

function adviceFor(cell: unknown, row: number): string | undefined {
  if (Number.isNaN(readCell(cell))) return "pass missing: 'omit' to skip rows with gaps";
  if (typeof cell !== 'string' || DECIMAL.test(tidy(cell))) return undefined;
  // Patterns that search the whole of a long string would be slow.
  const text = tidy(cell).slice(0, 80);
  const cause = CAUSES.find(([pattern]) => pattern.test(text));
  return cause?.[1] ?? (row < HEADER_ROWS ? 'if this is a header row, leave it out' : undefined);
}

const showLineEnds = (text: string): string => text.replaceAll('\r', '\\r').replaceAll('\n', '\\n');

/** The error for a cell that `readCell` did not find finite. */
export function cellError(cell: unknown, name: string, row: number, mayOmit: boolean): Error {
  const expected = typeof cell === 'number' ? 'a finite number' : 'a number';
  const error = isDate(cell)
    ? new RangeError(`${name} must be a valid Date, got ${describe(String(cell))}`)
    : numberError(name, expected, typeof cell === 'string' ? showLineEnds(cell) : cell);
  const advice = mayOmit || !Number.isNaN(readCell(cell)) ? adviceFor(cell, row) : undefined;
  if (advice) error.message += `: ${advice}`;
  return error;
}
