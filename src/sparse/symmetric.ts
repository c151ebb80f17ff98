// The symmetric matrix that a square one stands for.

import type { Triangle } from '../input/symmetry.js';
import { readTriangle, SINGLE_ROUNDING } from '../input/symmetry.js';
import type { Backend } from '../kernels/backend.js';
import type { Analysis } from '../kernels/sparse/structure.js';
import { analyse } from './analyse.js';
import type { Compressed, Pattern } from './pattern.js';
import { transposePattern } from './pattern.js';

/** A pattern with both halves and all of its diagonal, and where the given matrix has its entries. */
export class SymmetricForm {
  /** For each entry, the index of the given one in its place and of that in the mirrored place, or −1. */
  readonly own: Int32Array;
  readonly facing: Int32Array;
  /** The index of each diagonal entry. */
  readonly diagonal: Int32Array;
  readonly pattern: Pattern;
  /** Whether that is the given pattern, entry for entry. */
  readonly isGiven: boolean;
  private known: Analysis | undefined;

  constructor(given: Pattern, triangle: Triangle | undefined) {
    const n = given.rows;
    const { pattern: mirrored, source } = transposePattern(given);
    const most = 2 * given.row.length + n;
    const [row, own, facing] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
    const columnStarts = new Int32Array(n + 1);
    this.diagonal = new Int32Array(n).fill(-1);
    let count = 0;
    for (let j = 0, a = 0, b = 0; j < n; j++) {
      for (;;) {
        const inColumn = a < given.columnStarts[j + 1] ? given.row[a] : n;
        const inRow = b < mirrored.columnStarts[j + 1] ? mirrored.row[b] : n;
        const i = Math.min(inColumn, inRow, this.diagonal[j] < 0 ? j : n);
        if (i === n) break;
        own[count] = inColumn === i ? a++ : -1;
        facing[count] = inRow === i ? source[b++] : -1;
        if (triangle && i > j === (triangle === 'lower')) facing[count] = own[count];
        else if (triangle) own[count] = facing[count];
        if (i === j) this.diagonal[j] = count;
        if (i === j || own[count] >= 0 || facing[count] >= 0) row[count++] = i;
      }
      columnStarts[j + 1] = count;
    }
    this.isGiven = !triangle && count === given.row.length;
    this.pattern = this.isGiven ? given : { rows: n, columns: n, columnStarts, row: row.slice(0, count) };
    this.own = own.slice(0, this.isGiven ? 0 : count);
    this.facing = facing.slice(0, count);
  }

  /** It is made once. */
  analysis(backend: Backend, name: string): Analysis {
    this.known ??= analyse(backend, this.pattern, name);
    return this.known;
  }
}

/** Its values are in the order of its form's pattern, and may be the caller's own. */
export interface Symmetric {
  readonly form: SymmetricForm;
  readonly value: Float64Array;
}

const forms = /* @__PURE__ */ new WeakMap<Pattern, Partial<Record<Triangle | 'both', SymmetricForm>>>();

function formOf(pattern: Pattern, triangle: Triangle | undefined): SymmetricForm {
  const known = forms.get(pattern) ?? {};
  const form = known[triangle ?? 'both'] ?? new SymmetricForm(pattern, triangle);
  forms.set(pattern, { ...known, [triangle ?? 'both']: form });
  return form;
}

/** The size of each column's largest entry. */
export function largestInColumns({ columns, columnStarts }: Pattern, value: Float64Array): Float64Array {
  const largest = new Float64Array(columns);
  for (let j = 0; j < columns; j++)
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++)
      largest[j] = Math.max(largest[j], Math.abs(value[at]));
  return largest;
}

function isMirrored(value: Float64Array, facing: Int32Array): boolean {
  for (let at = 0; at < value.length; at++) if (value[at] !== value[facing[at]]) return false;
  return true;
}

/**
 * The mean of a square matrix and its transpose, or one triangle mirrored. If the halves differ by more than `level` times
 * the largest entries of their rows, it returns the words for that instead.
 */
export function toSymmetric(
  A: Compressed,
  name: string,
  triangle: Triangle | undefined,
  level: number,
): Symmetric | string {
  const form = formOf(A.pattern, triangle);
  const { pattern, own, facing, isGiven } = form;
  if (isGiven && isMirrored(A.value, facing)) return { form, value: A.value };
  const valueAt = (index: number): number => (index < 0 ? 0 : A.value[index]);
  const value = new Float64Array(facing.length);
  for (let at = 0; at < value.length; at++) value[at] = valueAt(isGiven ? at : own[at]);
  let largest: Float64Array | undefined;
  for (let j = 0; j < pattern.columns; j++) {
    for (let at = pattern.columnStarts[j]; at < pattern.columnStarts[j + 1]; at++) {
      const [i, entry, other] = [pattern.row[at], value[at], valueAt(facing[at])];
      if (entry === other) continue;
      largest ??= largestInColumns(pattern, value);
      if (Math.abs(entry - other) > level * Math.sqrt(largest[i]) * Math.sqrt(largest[j])) {
        return `${name}[${i}][${j}] is ${entry} and ${name}[${j}][${i}] is ${other}`;
      }
      value[at] = entry / 2 + other / 2;
    }
  }
  return { form, value };
}

/** The same for a matrix that must be symmetric, to float32's rounding. */
export function requireSymmetric(A: Compressed, name: string, option: unknown): Symmetric {
  const { rows, columns } = A.pattern;
  if (rows !== columns) throw new RangeError(`${name} must be square, but it is ${rows} × ${columns}`);
  const symmetric = toSymmetric(A, name, readTriangle(option), SINGLE_ROUNDING);
  if (typeof symmetric !== 'string') return symmetric;
  throw new RangeError(
    `${name} must be symmetric, but ${symmetric}; pass triangle: 'lower' or 'upper' to read one half only`,
  );
}
