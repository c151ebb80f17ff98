import type { Strided } from '../kernels/strided.js';
import { checkOverflow } from '../linalg/overflow.js';
import type { Compressed } from './pattern.js';
import { MOST_ENTRIES, transposeCompressed } from './pattern.js';

/** Calls `add` with each term of column j of A·B (Gustavson, 1978). */
function visitTerms(A: Compressed, B: Compressed, j: number, add: (i: number, term: number) => void): void {
  const { columnStarts, row } = A.pattern;
  for (let b = B.pattern.columnStarts[j]; b < B.pattern.columnStarts[j + 1]; b++) {
    const k = B.pattern.row[b];
    for (let a = columnStarts[k]; a < columnStarts[k + 1]; a++) add(row[a], A.value[a] * B.value[b]);
  }
}

function visitColumn({ pattern, value }: Compressed, j: number, add: (i: number, entry: number) => void): void {
  for (let at = pattern.columnStarts[j]; at < pattern.columnStarts[j + 1]; at++) add(pattern.row[at], value[at]);
}

/** Where the columns of the result start. It throws as soon as there are too many entries. */
function countEntries(A: Compressed, B: Compressed, addend: Compressed | undefined): Int32Array {
  const columnStarts = new Int32Array(B.pattern.columns + 1);
  const lastColumn = new Int32Array(A.pattern.rows).fill(-1);
  let [j, count] = [0, 0];
  const note = (i: number): void => {
    if (lastColumn[i] !== j) count++;
    lastColumn[i] = j;
  };
  for (; j < B.pattern.columns; j++) {
    visitTerms(A, B, j, note);
    if (addend) visitColumn(addend, j, note);
    if (count > MOST_ENTRIES) throw new RangeError(`the product has more entries than the limit of ${MOST_ENTRIES}`);
    columnStarts[j + 1] = count;
  }
  return columnStarts;
}

/**
 * times·A·B + addend. An entry that cancels stays in the pattern, so that the pattern depends on those of the operands
 * alone.
 */
export function multiplyCompressed(
  A: Compressed,
  B: Compressed,
  times: number,
  addend: Compressed | undefined,
): Compressed {
  const [rows, columns] = [A.pattern.rows, B.pattern.columns];
  const columnStarts = countEntries(A, B, addend);
  const [row, value] = [new Int32Array(columnStarts[columns]), new Float64Array(columnStarts[columns])];
  const place = new Int32Array(rows).fill(-1);
  let [start, count] = [0, 0];
  const add = (i: number, term: number): void => {
    if (place[i] < start) {
      row[count] = i;
      place[i] = count++;
    }
    value[place[i]] += term;
  };
  for (let j = 0; j < columns; j++, start = count) {
    visitTerms(A, B, j, add);
    for (let at = start; at < count; at++) value[at] *= times;
    if (addend) visitColumn(addend, j, add);
  }
  checkOverflow(value, 'the product');
  // Transposing sorts the rows.
  return transposeCompressed(transposeCompressed({ pattern: { rows, columns, columnStarts, row }, value }));
}

/** C += A·B or Aᵀ·B, for dense B and C. */
export function addDenseProduct(C: Strided, { pattern, value }: Compressed, isTransposed: boolean, B: Strided): void {
  const { columns, columnStarts, row } = pattern;
  const [sums, entries] = [C.entries, B.entries];
  for (let k = 0; k < B.columns; k++) {
    const [to, from] = [k * C.columnStep, k * B.columnStep];
    for (let j = 0; j < columns; j++) {
      const end = columnStarts[j + 1];
      if (isTransposed) {
        let sum = 0;
        for (let at = columnStarts[j]; at < end; at++) sum += value[at] * entries[from + row[at] * B.rowStep];
        sums[to + j * C.rowStep] += sum;
      } else {
        const weight = entries[from + j * B.rowStep];
        for (let at = columnStarts[j]; at < end; at++) sums[to + row[at] * C.rowStep] += value[at] * weight;
      }
    }
  }
}
