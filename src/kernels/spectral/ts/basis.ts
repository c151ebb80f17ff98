import { zeros } from '../../../pool.js';
import { tsMultiply } from '../../product/ts/product.js';
import { blockOf, columnMajor, rowMajor, type Strided } from '../../strided.js';
import type { Basis, Combination } from '../band.js';
import type { Poles, SecularSums } from '../secular.js';
import { leadingSigns, scaleColumns } from '../signs.js';
import { fromColumns, reflectBack } from './columns.js';
import { TsSecularSums } from './secular.js';

/** Row i holds the coefficients of the old columns in new column i. */
function weighColumns({ numerators, poles: { values, halves }, roots, fixedRow }: Combination): Strided {
  const count = numerators.length;
  const S = zeros(count * count);
  for (let i = 0, row = 0; i < count; i++, row += count) {
    const [value, half, offset] = [roots.values[i], roots.halves[i], roots.offsets[i]];
    let squares = 0;
    for (let j = 0; j < count; j++) {
      const share = j === fixedRow ? -1 : numerators[j] / ((values[j] - value) * (halves[j] + half) - offset);
      S[row + j] = share;
      squares += share * share;
    }
    for (let j = 0, factor = 1 / Math.sqrt(squares); j < count; j++) S[row + j] *= factor;
  }
  return rowMajor(S, count, count);
}

export class TsBasis implements Basis {
  /** Column after column. */
  private readonly Z: Float64Array;
  private first = 0;
  private last = 0;

  /** `H` and `offset` are those of `reflectBack`. */
  constructor(
    private readonly n: number,
    private readonly H: Float64Array,
    private readonly offset: number,
  ) {
    this.Z = zeros(n * n);
    for (let i = 0; i < n; i++) this.Z[i * n + i] = 1;
  }

  focus(first: number, last: number): void {
    this.first = first;
    this.last = last;
  }

  rotate(a: number, b: number, c: number, s: number): void {
    const { Z, n, first, last } = this;
    for (let i = a * n + first, j = b * n + first; i < a * n + last; i++, j++) {
      const ofA = Z[i];
      const ofB = Z[j];
      Z[i] = c * ofA + s * ofB;
      Z[j] = c * ofB - s * ofA;
    }
  }

  secular(poles: Poles, weights: Float64Array): SecularSums {
    return new TsSecularSums(poles, weights);
  }

  combine(combination: Combination): void {
    const { middle, columns, upperCount, lowerCount } = combination;
    const count = columns.length;
    const S = weighColumns(combination);
    this.combineRows(this.first, middle, columns, blockOf(S, 0, 0, count, upperCount), 0);
    this.combineRows(middle, this.last, columns, blockOf(S, 0, count - lowerCount, count, count), count - lowerCount);
  }

  entry(i: number, j: number): number {
    return this.Z[j * this.n + i];
  }

  expand(order: readonly number[], out: Strided, given?: Float64Array): Float64Array {
    const { Z, n } = this;
    const X = zeros(out.rows * n);
    for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) X[j * out.rows + i] = Z[order[j] * n + i];
    reflectBack(X, this.H, out.rows, this.offset);
    const vectors = columnMajor(X, out.rows, n);
    const signs = given ?? leadingSigns(vectors);
    scaleColumns(vectors, signs);
    fromColumns(out, X);
    return signs;
  }

  /** In the rows [top, bottom), row i of S makes column i from the listed columns that start with number `from`. */
  private combineRows(top: number, bottom: number, columns: readonly number[], S: Strided, from: number): void {
    const { Z, n } = this;
    const height = bottom - top;
    const old = zeros(S.columns * height);
    for (let j = 0; j < S.columns; j++) {
      for (let i = 0; i < height; i++) old[i * S.columns + j] = Z[columns[from + j] * n + top + i];
    }
    const made = zeros(S.rows * height);
    tsMultiply(made, S, columnMajor(old, S.columns, height), false);
    for (let j = 0; j < S.rows; j++) Z.set(made.subarray(j * height, (j + 1) * height), columns[j] * n + top);
  }
}
