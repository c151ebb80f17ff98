import { copyOf, zeros } from '../pool.js';
import { productError, sumError } from '../rounding-errors.js';
import { clear } from '../vectors.js';
import type { Operator } from './operator.js';

/** A long row is summed in blocks of this length, so that its rounding stays near ε of its terms. */
const BLOCK = 64;

export class DenseOperator implements Operator {
  /** `entries` is row-major, and is not copied. */
  constructor(
    readonly entries: Float64Array,
    readonly rows: number,
    readonly columns: number,
  ) {}

  apply(x: Float64Array, out: Float64Array, sizes: Float64Array): void {
    const { entries, rows, columns } = this;
    // Two rows at a time share the loads of x, and give the adder independent sums. An odd last row is paired with
    // itself.
    for (let i = 0; i < rows; i += 2) {
      const next = Math.min(i + 1, rows - 1);
      const [upper, lower] = [i * columns, next * columns];
      let [upperSum, lowerSum, upperSize, lowerSize] = [0, 0, 0, 0];
      for (let first = 0; first < columns; first += BLOCK) {
        let [upperPart, lowerPart] = [0, 0];
        for (let j = first, end = Math.min(first + BLOCK, columns); j < end; j++) {
          const upperTerm = entries[upper + j] * x[j];
          const lowerTerm = entries[lower + j] * x[j];
          upperPart += upperTerm;
          lowerPart += lowerTerm;
          upperSize += Math.abs(upperTerm);
          lowerSize += Math.abs(lowerTerm);
        }
        upperSum += upperPart;
        lowerSum += lowerPart;
      }
      out[i] = upperSum;
      out[next] = lowerSum;
      sizes[i] = upperSize;
      sizes[next] = lowerSize;
    }
  }

  applyPrecisely(x: Float64Array, out: Float64Array, sizes: Float64Array): void {
    const { entries, rows, columns } = this;
    for (let i = 0, at = 0; i < rows; i++) {
      let sum = 0;
      let lost = 0;
      let size = 0;
      for (let j = 0; j < columns; j++, at++) {
        const term = entries[at] * x[j];
        if (term === 0) continue;
        const next = sum + term;
        lost += productError(entries[at], x[j], term) + sumError(sum, term, next);
        sum = next;
        size += Math.abs(term);
      }
      // Near overflow the errors are not numbers.
      out[i] = sum + (lost || 0);
      sizes[i] = size;
    }
  }

  applyTransposed(y: Float64Array, out: Float64Array, sizes: Float64Array): void {
    const { entries, rows, columns } = this;
    clear(out);
    clear(sizes);
    const used: number[] = [];
    for (let i = 0; i < rows; i++) if (y[i] !== 0) used.push(i);
    // Four rows at a time share the loads and stores of the sums.
    let at = 0;
    for (; at + 4 <= used.length; at += 4) {
      const [a, b, c, d] = [used[at] * columns, used[at + 1] * columns, used[at + 2] * columns, used[at + 3] * columns];
      const [ya, yb, yc, yd] = [y[used[at]], y[used[at + 1]], y[used[at + 2]], y[used[at + 3]]];
      for (let j = 0; j < columns; j++) {
        const first = entries[a + j] * ya;
        const second = entries[b + j] * yb;
        const third = entries[c + j] * yc;
        const fourth = entries[d + j] * yd;
        out[j] += first + second + (third + fourth);
        sizes[j] += Math.abs(first) + Math.abs(second) + (Math.abs(third) + Math.abs(fourth));
      }
    }
    for (; at < used.length; at++) {
      const [start, weight] = [used[at] * columns, y[used[at]]];
      for (let j = 0; j < columns; j++) {
        const term = entries[start + j] * weight;
        out[j] += term;
        sizes[j] += Math.abs(term);
      }
    }
  }

  diagonal(): Float64Array {
    const diagonal = zeros(Math.min(this.rows, this.columns));
    for (let i = 0; i < diagonal.length; i++) diagonal[i] = this.entries[i * (this.columns + 1)];
    return diagonal;
  }

  maxNorms(
    R = zeros(this.rows).fill(1),
    C = zeros(this.columns).fill(1),
  ): { rows: Float64Array; columns: Float64Array } {
    const { entries } = this;
    const rows = zeros(this.rows);
    const columns = zeros(this.columns);
    for (let i = 0, at = 0; i < rows.length; i++) {
      const scale = R[i];
      let largest = 0;
      for (let j = 0; j < columns.length; j++, at++) {
        const size = Math.abs(entries[at]) * scale * C[j];
        if (size > largest) largest = size;
        if (size > columns[j]) columns[j] = size;
      }
      rows[i] = largest;
    }
    return { rows, columns };
  }

  dropBelow(rowThresholds: Float64Array, columnThresholds: Float64Array): this {
    const { entries, rows, columns } = this;
    let kept: Float64Array | undefined;
    for (let i = 0, at = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++, at++) {
        const size = Math.abs(entries[at]);
        if (size >= rowThresholds[i] || size === 0 || size >= columnThresholds[j]) continue;
        kept ??= copyOf(entries);
        kept[at] = 0;
      }
    }
    return kept ? (new DenseOperator(kept, rows, columns) as this) : this;
  }
}
