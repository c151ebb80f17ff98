import { TRIANGLE_ADVICE } from '../input/symmetry.js';

// Symmetrises a square sparse matrix.

import type { Triangle } from '../input/symmetry.js';
import { readTriangle, SINGLE_ROUNDING } from '../input/symmetry.js';
import type { SymmetricForm } from './form.js';
import { makeForm } from './form.js';
import type { Compressed, Pattern } from './pattern.js';

/** Its values are in the order of its form's pattern, and may be the caller's own. */
export interface Symmetric {
  readonly form: SymmetricForm;
  readonly value: Float64Array;
}

const forms = /* @__PURE__ */ new WeakMap<Pattern, Partial<Record<Triangle | 'both', SymmetricForm>>>();

/** It is made once for each pattern. */
export function formOf(pattern: Pattern, triangle: Triangle | undefined): SymmetricForm {
  const known = forms.get(pattern) ?? {};
  const form = known[triangle ?? 'both'] ?? makeForm(pattern, triangle);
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

/** Writes A + diag(added), with a row of the identity for each variable that is held. So the pattern never changes. */
export function shiftAndHold(
  { form, value }: Symmetric,
  added: Float64Array,
  held: Float64Array,
  out: Float64Array,
): void {
  const { pattern, diagonal } = form;
  const mirrors = form.mirrors();
  out.set(value);
  for (let j = 0; j < pattern.columns; j++) {
    if (held[j] === 0) out[diagonal[j]] += added[j];
    else {
      for (let at = pattern.columnStarts[j]; at < pattern.columnStarts[j + 1]; at++) out[at] = out[mirrors[at]] = 0;
      out[diagonal[j]] = 1;
    }
  }
}

function isMirrored(value: Float64Array, facing: Int32Array): boolean {
  for (let at = 0; at < value.length; at++) if (value[at] !== value[facing[at]]) return false;
  return true;
}

/**
 * The mean of a square matrix and its transpose, or one triangle mirrored. If the halves differ by more than `level`
 * times the largest entries of their rows, it returns a description of that entry instead, for an error message.
 */
export function toSymmetric(
  A: Compressed,
  name: string,
  triangle: Triangle | undefined,
  level: number,
): Symmetric | string {
  const form = formOf(A.pattern, triangle);
  const { pattern, own, facing } = form;
  if (!own && isMirrored(A.value, facing)) return { form, value: A.value };
  const valueAt = (index: number): number => (index < 0 ? 0 : A.value[index]);
  const value = new Float64Array(facing.length);
  for (let at = 0; at < value.length; at++) value[at] = valueAt(own ? own[at] : at);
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
  throw new RangeError(`${name} must be symmetric, but ${symmetric}; ${TRIANGLE_ADVICE}`);
}
