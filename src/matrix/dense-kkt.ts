import type { Backend, FullFactors, PackedTriangle } from '../kernels/backend.js';
import { factorWritten } from '../kernels/symmetric/factors.js';
import { mapOf, zeros } from '../pool.js';
import { clear, copy } from '../vectors.js';
import type { DenseOperator } from './dense-operator.js';
import type { Inertia, Kkt } from './kkt.js';
import { readPivots } from './kkt-pivots.js';
import { chooseEliminated, SchurComplement } from './schur-complement.js';

/**
 * Rows without a shift are weighted by this, so that pivoting takes them first. That makes the factorization a
 * null-space method, which reveals their rank and does not square their condition number (Björck, 1992).
 */
const ROW_WEIGHT = 2 ** 100;

/** For each variable, whether its row of H has nothing off the diagonal. */
function findSeparable(H: DenseOperator | null, n: number): boolean[] {
  return Array.from({ length: n }, (_, i) => {
    for (let j = 0; H && j < n; j++) if (j !== i && H.entries[i * n + j] !== 0) return false;
    return true;
  });
}

/** A `Kkt` on the pivoted LDLᵀ. An index below n stands for a variable, and n + k for row k. */
export class DenseKkt implements Kkt {
  readonly scales: Float64Array;
  factorizations = 0;
  private readonly n: number;
  private readonly shifts: Float64Array;
  /** The scales of the last factorization, with the rows' weights. */
  private readonly weights: Float64Array;
  private readonly work: Float64Array;
  /** The indices that were factored, in ascending order, and those that were eliminated before that. */
  private kept: number[] = [];
  private schur: SchurComplement | undefined;
  private factors: FullFactors | undefined;
  private inertia: Inertia | undefined;
  private isSeparable: boolean[] | undefined;

  /** `rowErrors` are the relative errors of the rows' entries, where those are more than rounding. */
  constructor(
    private readonly backend: Backend,
    readonly H: DenseOperator | null,
    readonly A: DenseOperator,
    private readonly rowErrors?: Float64Array,
  ) {
    const size = A.columns + A.rows;
    this.n = A.columns;
    this.scales = zeros(size).fill(1);
    this.shifts = zeros(size);
    this.weights = zeros(size);
    this.work = zeros(size);
  }

  factor(primalShift: Float64Array, dualShift: Float64Array): Inertia {
    const { n, shifts, scales, weights } = this;
    let isNew = false;
    const [variables, shiftedRows, exactRows]: number[][] = [[], [], []];
    for (let k = 0; k < shifts.length; k++) {
      const shift = k < n ? primalShift[k] : dualShift[k - n];
      isNew ||= shift !== shifts[k];
      shifts[k] = shift;
      if (shift < Infinity) (k < n ? variables : shift > 0 ? shiftedRows : exactRows).push(k);
    }
    if (this.inertia && !isNew) return this.inertia;
    copy(weights, scales);
    for (const k of exactRows) weights[k] *= ROW_WEIGHT;
    this.schur = shiftedRows.length > 0 ? this.eliminate(variables, shiftedRows, exactRows.length > 0) : undefined;
    const others = variables.concat(shiftedRows);
    this.inertia = this.factorNonsingularPart(this.schur?.without(others) ?? others, exactRows);
    return this.inertia;
  }

  solve(rhs: Float64Array): void {
    const { kept, weights, work, schur } = this;
    for (let k = 0; k < rhs.length; k++) rhs[k] *= weights[k];
    const eliminated = schur?.forward(rhs);
    for (let at = 0; at < kept.length; at++) work[at] = rhs[kept[at]];
    this.factors?.solve(work);
    clear(rhs);
    for (let at = 0; at < kept.length; at++) rhs[kept[at]] = work[at];
    if (eliminated) schur?.backward(eliminated, rhs);
    for (let k = 0; k < rhs.length; k++) rhs[k] *= weights[k];
  }

  keep(): void {
    this.factors?.keep();
  }

  withoutHessian(): Kkt {
    this.keep();
    const kkt = new DenseKkt(this.backend, null, this.A, this.rowErrors);
    kkt.scales.set(this.scales);
    return kkt;
  }

  /** An entry of the weighted matrix's diagonal. */
  private diagonal(k: number): number {
    const { n, H, shifts, weights } = this;
    return (k < n ? (H?.entries[k * n + k] ?? 0) + shifts[k] : -shifts[k]) * weights[k] * weights[k];
  }

  /**
   * Rows are not coupled with each other, and nor are variables whose row of H is diagonal, so either set is a diagonal
   * block that can be eliminated first.
   */
  private eliminate(variables: number[], rows: number[], hasExactRows: boolean): SchurComplement | undefined {
    const { n, H, A, weights } = this;
    this.isSeparable ??= findSeparable(H, n);
    const { isSeparable } = this;
    const separable = hasExactRows ? [] : variables.filter((i) => isSeparable[i]);
    const diagonal = (k: number): number => this.diagonal(k);
    const chosen = chooseEliminated(variables, rows, separable, diagonal);
    if (chosen.length === 0) return undefined;
    const [others, step, otherStep] = chosen[0] < n ? [rows, 1, n] : [variables, n, 1];
    const couplings = zeros(others.length * chosen.length);
    others.forEach((k, i) => {
      const start = k * otherStep - n * n;
      for (let e = 0; e < chosen.length; e++)
        couplings[i * chosen.length + e] = A.entries[start + chosen[e] * step] * weights[k] * weights[chosen[e]];
    });
    return new SchurComplement(this.backend, chosen, others, couplings, diagonal);
  }

  /**
   * Factors, leaves out what proves dependent, and factors again. No more than n rows can be independent, so a longer
   * list of them comes in batches.
   */
  private factorNonsingularPart(others: number[], exactRows: number[]): Inertia {
    const { n } = this;
    let [isFlat, hasDependentRows] = [false, false];
    let kept = others;
    for (let taken = 0; ; ) {
      const batch = exactRows.slice(taken, taken + n);
      taken += batch.length;
      kept = kept.concat(batch);
      // Variables come before rows, so only shifted rows can be out of order.
      if (others[others.length - 1] >= n) kept.sort((a, b) => a - b);
      this.kept = kept;
      const diagonal = zeros(kept.length);
      this.factors = kept.length
        ? factorWritten(this.backend, kept.length, (to) => this.write(to, diagonal))
        : undefined;
      if (!this.factors)
        return { isFlat, hasDependentRows: hasDependentRows || exactRows.length > 0, concaveIn: undefined };
      this.factorizations++;
      const { dependent, flat, concaveIn } = readPivots(this.factors, kept, n, {
        shifts: this.shifts,
        diagonal,
        rowWeight: ROW_WEIGHT,
        rowErrors: this.rowErrors && this.errorsOn(kept, this.rowErrors),
      });
      // The test for zero curvature is valid only once all dependent rows have been dropped.
      const isLastBatch = taken === exactRows.length;
      const dropped = new Set(dependent.length > 0 || !isLastBatch ? dependent : flat);
      if (dropped.size === 0 && isLastBatch) {
        return { isFlat, hasDependentRows, concaveIn };
      }
      hasDependentRows ||= dependent.length > 0;
      isFlat ||= dependent.length === 0 && dropped.size > 0;
      kept = kept.filter((k) => !dropped.has(k));
    }
  }

  /**
   * The rows' absolute errors. Each is relative to the row's largest entry among the kept variables, which may be far
   * below its other entries.
   */
  private errorsOn(kept: number[], shares: Float64Array): Float64Array {
    const { n, A } = this;
    return mapOf(shares, (share, k) => {
      let size = 0;
      for (let at = 0; share > 0 && kept[at] < n; at++) size = Math.max(size, Math.abs(A.entries[k * n + kept[at]]));
      return share * size;
    });
  }

  /** Writes the matrix of the kept indices, and a copy of its diagonal. */
  private write(triangle: PackedTriangle, diagonal: Float64Array): void {
    const { n, H, A, kept, weights } = this;
    const { entries, step } = triangle;
    let variables = 0;
    for (let i = 0; i < kept.length; i++) {
      const k = kept[i];
      const weight = weights[k];
      const source = k < n ? H?.entries : A.entries;
      const row = (k < n ? k : k - n) * n;
      let to = triangle.rowStart(i);
      let j = 0;
      if (source)
        for (; j < variables; j++, to += step) entries[to] = source[row + kept[j]] * weights[kept[j]] * weight;
      for (; j < i; j++, to += step) entries[to] = 0;
      entries[to] = this.diagonal(k);
      if (k < n) variables++;
    }
    this.schur?.subtractFrom(triangle, kept);
    for (let i = 0; i < kept.length; i++) diagonal[i] = entries[triangle.rowStart(i) + i * step];
  }
}
