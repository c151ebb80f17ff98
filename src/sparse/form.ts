// Symmetrises a square pattern.

import type { Triangle } from '../input/symmetry.js';
import type { Backend } from '../kernels/backend.js';
import type { Analysis } from '../kernels/sparse/structure.js';
import { analyse } from './analyse.js';
import type { Pattern } from './pattern.js';
import { transposePattern } from './pattern.js';

/** A pattern with both halves and all of its diagonal, and where the given matrix has its entries. */
interface Mirrored {
  readonly pattern: Pattern;
  /** For each entry, the index of the given one in its place, or −1. Undefined if the pattern is the given one. */
  readonly own: Int32Array | undefined;
  /** The same for the mirrored place. */
  readonly facing: Int32Array;
  /** The index of each diagonal entry. */
  readonly diagonal: Int32Array;
}

/**
 * Undefined unless the pattern is already symmetric, with a full diagonal. A scan by columns meets the entries of row i
 * in the order in which column i stores them.
 */
function matchHalves(pattern: Pattern): Mirrored | undefined {
  const { columns: n, columnStarts, row } = pattern;
  const next = columnStarts.slice();
  const [facing, diagonal] = [new Int32Array(row.length), new Int32Array(n).fill(-1)];
  for (let j = 0; j < n; j++) {
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) {
      const i = row[at];
      const other = next[i]++;
      if (other >= columnStarts[i + 1] || row[other] !== j) return undefined;
      facing[at] = other;
      if (i === j) diagonal[j] = at;
    }
    if (diagonal[j] < 0) return undefined;
  }
  return { pattern, own: undefined, facing, diagonal };
}

/** Merges each column with its row and the diagonal. With a `triangle`, entries outside it count for nothing. */
function mergeHalves(given: Pattern, triangle: Triangle | undefined): Mirrored {
  const n = given.rows;
  const { pattern: mirrored, source } = transposePattern(given);
  const most = 2 * given.row.length + n;
  const [row, own, facing] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
  const [columnStarts, diagonal] = [new Int32Array(n + 1), new Int32Array(n).fill(-1)];
  let count = 0;
  for (let j = 0, a = 0, b = 0; j < n; j++) {
    for (;;) {
      const inColumn = a < given.columnStarts[j + 1] ? given.row[a] : n;
      const inRow = b < mirrored.columnStarts[j + 1] ? mirrored.row[b] : n;
      const i = Math.min(inColumn, inRow, diagonal[j] < 0 ? j : n);
      if (i === n) break;
      own[count] = inColumn === i ? a++ : -1;
      facing[count] = inRow === i ? source[b++] : -1;
      if (triangle === (i > j ? 'lower' : 'upper')) facing[count] = own[count];
      else if (triangle) own[count] = facing[count];
      if (i === j) diagonal[j] = count;
      if (i === j || own[count] >= 0 || facing[count] >= 0) row[count++] = i;
    }
    columnStarts[j + 1] = count;
  }
  return {
    pattern: { rows: n, columns: n, columnStarts, row: row.slice(0, count) },
    own: own.slice(0, count),
    facing: facing.slice(0, count),
    diagonal,
  };
}

export interface SymmetricForm extends Mirrored {
  /** For each entry of `pattern`, the index of its mirror image. */
  mirrors(): Int32Array;
  /** The symbolic analysis, which is computed once. */
  analysis(backend: Backend, name: string): Analysis;
}

export function makeForm(given: Pattern, triangle: Triangle | undefined): SymmetricForm {
  const mirrored = (!triangle && matchHalves(given)) || mergeHalves(given, triangle);
  let known: Analysis | undefined;
  let mirrors = mirrored.own ? undefined : mirrored.facing;
  return {
    ...mirrored,
    mirrors() {
      mirrors ??= transposePattern(mirrored.pattern).source;
      return mirrors;
    },
    analysis(backend, name) {
      known ??= analyse(backend, mirrored.pattern, name);
      return known;
    },
  };
}
