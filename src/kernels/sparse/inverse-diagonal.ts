// Selected inversion (Takahashi, Fagan and Chen, 1973): the entries of Z = A⁻¹ on the pattern of L, from the last front
// back. For a block K of columns and the rows R after it, with T = L[K, K]⁻¹ and Y = L[R, K]·T:
//   Z[R, K] = −Z[R, R]·Y,  Z[K, K] = Tᵀ·D⁻¹·T − Yᵀ·Z[R, K].

import { zeros } from '../../pool.js';
import type { Backend } from '../backend.js';
import { multiplyInto } from '../product/product.js';
import { padded } from '../runtime/layout.js';
import { blockOf, columnMajor, rowMajor } from '../strided.js';
import { FACTOR_AT, FIELDS, FIRST, OTHERS, OTHERS_AT, PIVOTS, rowOfFront } from './portable/front.js';
import type { Analysis, SparseFactors } from './structure.js';

/**
 * Columns that are taken together. The work inside a block is not on the micro-kernel, and each block copies Z[R, R].
 */
const BLOCK = 32;
/** Up to this many rows, a front is done sooner than its products could be handed to a backend. */
const SMALL_FRONT = 48;

class Inversion {
  /** In the layout of L. */
  private readonly Z: Float64Array;
  /** One front of Z, row-major with both halves and no padding. */
  private readonly dense: Float64Array;
  private readonly frontOf: Int32Array;
  /** Where each of a front's rows starts, in itself or in one of its ancestors. */
  private readonly rows: Int32Array;
  private readonly column = new Float64Array(SMALL_FRONT);

  constructor(
    private readonly backend: Backend,
    private readonly analysis: Analysis,
    private readonly L: Float64Array,
  ) {
    const { fronts, order, tallest } = analysis;
    this.Z = new Float64Array(L.length);
    this.dense = new Float64Array(tallest * tallest);
    this.rows = new Int32Array(tallest);
    this.frontOf = new Int32Array(order.length);
    for (let front = 0; front < fronts.length; front += FIELDS)
      this.frontOf.fill(front, fronts[front + FIRST], fronts[front + FIRST] + fronts[front + PIVOTS]);
  }

  diagonal(): Float64Array {
    const { Z, dense } = this;
    const { fronts, order } = this.analysis;
    const diagonal = new Float64Array(order.length);
    for (let front = fronts.length - FIELDS; front >= 0; front -= FIELDS) {
      const pivots = fronts[front + PIVOTS];
      const m = pivots + fronts[front + OTHERS];
      this.gatherOthers(front, m);
      if (m <= SMALL_FRONT) this.invertColumns(front, m, pivots);
      else for (let end = pivots; end > 0; end -= BLOCK) this.invertBlock(front, m, Math.max(0, end - BLOCK), end);
      for (let i = 0; i < m; i++)
        for (let j = 0, row = this.rowOf(front, i); j <= i && j < pivots; j++) Z[row + 4 * j] = dense[i * m + j];
      for (let k = 0; k < pivots; k++) diagonal[order[fronts[front + FIRST] + k]] = dense[k * m + k];
    }
    return diagonal;
  }

  /** Where row i starts, counted without padding. */
  private rowOf(front: number, i: number): number {
    const { fronts } = this.analysis;
    const pivots = fronts[front + PIVOTS];
    return fronts[front + FACTOR_AT] + rowOfFront(i < pivots ? i : i - pivots + padded(pivots), padded(pivots));
  }

  /** Each of a front's other rows is a pivot of some ancestor, whose rows include all the later ones. */
  private gatherOthers(front: number, m: number): void {
    const { Z, dense, rows, frontOf } = this;
    const { fronts, others } = this.analysis;
    const pivots = fronts[front + PIVOTS];
    const list = fronts[front + OTHERS_AT] - pivots;
    for (let j = pivots; j < m; ) {
      const above = frontOf[others[list + j]];
      const [first, count, start] = [fronts[above + FIRST], fronts[above + PIVOTS], fronts[above + OTHERS_AT]];
      for (let i = j, k = 0; i < m; i++) {
        const row = others[list + i];
        while (row >= first + count && others[start + k] !== row) k++;
        rows[i] = this.rowOf(above, row < first + count ? row - first : count + k);
      }
      for (; j < m && others[list + j] < first + count; j++) {
        for (let i = j, column = 4 * (others[list + j] - first); i < m; i++)
          dense[i * m + j] = dense[j * m + i] = Z[rows[i] + column];
      }
    }
  }

  /** `invertBlock` for blocks of one column, where T = 1. */
  private invertColumns(front: number, m: number, pivots: number): void {
    const { L, dense, rows, column } = this;
    for (let i = 0; i < m; i++) rows[i] = this.rowOf(front, i);
    for (let j = pivots - 1; j >= 0; j--) {
      for (let i = j + 1; i < m; i++) column[i] = L[rows[i] + 4 * j];
      let own = 1 / L[rows[j] + 4 * j];
      for (let i = j + 1; i < m; i++) {
        let sum = 0;
        for (let p = j + 1; p < m; p++) sum += dense[i * m + p] * column[p];
        dense[i * m + j] = dense[j * m + i] = -sum;
        own += sum * column[i];
      }
      dense[j * m + j] = own;
    }
  }

  private invertBlock(front: number, m: number, first: number, end: number): void {
    const { backend, L, dense } = this;
    const [k, r] = [end - first, m - end];
    const [T, scaled, below, Y, ZY, corner, own] = [k * k, k * k, r * k, r * k, r * k, k * k, k * k].map(zeros);
    for (let i = 0; i < k; i++) {
      const row = this.rowOf(front, first + i) + 4 * first;
      T[i * k + i] = 1;
      for (let p = 0; p < i; p++) for (let j = 0; j <= p; j++) T[i * k + j] -= L[row + 4 * p] * T[p * k + j];
      for (let j = 0; j <= i; j++) scaled[i * k + j] = T[i * k + j] / L[row + 4 * i];
    }
    for (let i = 0; i < r; i++)
      for (let j = 0, row = this.rowOf(front, end + i); j < k; j++) below[i * k + j] = L[row + 4 * (first + j)];
    multiplyInto(backend, own, columnMajor(T, k, k), rowMajor(scaled, k, k));
    if (r > 0) {
      multiplyInto(backend, Y, rowMajor(below, r, k), rowMajor(T, k, k));
      multiplyInto(backend, ZY, blockOf(rowMajor(dense.subarray(0, m * m), m, m), end, end, r, r), rowMajor(Y, r, k));
      multiplyInto(backend, corner, columnMajor(Y, k, r), rowMajor(ZY, r, k));
    }
    for (let j = 0; j < k; j++) {
      for (let i = j; i < k + r; i++) {
        dense[(first + i) * m + first + j] = dense[(first + j) * m + first + i] =
          i < k ? own[i * k + j] + corner[i * k + j] : -ZY[(i - k) * k + j];
      }
    }
  }
}

/** The diagonal of A⁻¹, from factors that have been kept. */
export function selectInverseDiagonal(backend: Backend, analysis: Analysis, factors: SparseFactors): Float64Array {
  return new Inversion(backend, analysis, factors.stored()).diagonal();
}
