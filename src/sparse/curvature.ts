import type { Triangle } from '../input/symmetry.js';
import type { Backend } from '../kernels/backend.js';
import { TINY_PIVOT } from '../kernels/backend.js';
import { factorSparse, visitPivots } from '../kernels/sparse/sparse.js';
import type { Analysis, SparseFactors } from '../kernels/sparse/structure.js';
import { multiplySparseTransposed } from '../matrix/sparse-products.js';
import type { PatternCurvature } from '../matrix/sparse-solving.js';
import type { Task } from '../task.js';
import { groupSymmetric } from './colouring.js';
import type { SymmetricForm } from './form.js';
import type { Pattern } from './pattern.js';
import { roundingLevelOf } from './solver.js';
import { formOf, requireSymmetric, shiftAndHold } from './symmetric.js';

/** An entry that cannot be measured is 0, which only makes the model more cautious. */
function meanOfFinite(a: number, b: number): number {
  if (Number.isFinite(a)) return Number.isFinite(b) ? a / 2 + b / 2 : a;
  return Number.isFinite(b) ? b : 0;
}

/** A sparse H whose pattern is analysed only once, since a held variable just gets a row of the identity. */
export class SparseCurvature implements PatternCurvature {
  readonly diagonal: Float64Array;
  readonly precision: number;
  /** The pivots of the last factors, with 1 for a held variable. */
  readonly pivots: Float64Array;
  protected readonly form: SymmetricForm;
  protected readonly analysis: Analysis;
  protected value: Float64Array;
  /** What the last `factor` was asked for, and the variable at which it failed, or −1. */
  protected readonly held: Float64Array;
  protected readonly added: Float64Array;
  private failed = -1;
  private readonly shifted: Float64Array;
  protected factors: SparseFactors | undefined;
  private groups: number[][] | undefined;

  constructor(
    protected readonly backend: Backend,
    private readonly given: Pattern,
    private readonly triangle: Triangle | undefined,
  ) {
    this.form = formOf(given, triangle);
    this.analysis = this.form.analysis(backend, 'sparsity');
    this.precision = roundingLevelOf(this.analysis);
    [this.diagonal, this.pivots, this.held, this.added] = [0, 1, 2, 3].map(() => new Float64Array(given.rows));
    [this.value, this.shifted] = [0, 1].map(() => new Float64Array(this.form.facing.length));
  }

  load(value: Float64Array, name: string): void {
    this.take(requireSymmetric({ pattern: this.given, value }, name, this.triangle).value);
  }

  *measure(steps: Float64Array, multiply: (v: Float64Array, out: Float64Array) => Task<void>): Task<void> {
    const { columns, columnStarts, row } = this.form.pattern;
    const longest = Math.sqrt(row.length);
    const isLong = (j: number): boolean => columnStarts[j + 1] - columnStarts[j] > longest;
    this.groups ??= groupSymmetric(this.form.pattern, isLong);
    const [v, product] = [new Float64Array(columns), new Float64Array(columns)];
    // NaN stands for an entry that its own column does not give.
    const value = new Float64Array(row.length).fill(NaN);
    for (const group of this.groups) {
      const moved = group.filter((j) => steps[j] !== 0);
      if (moved.length === 0) continue;
      v.fill(0);
      for (const j of moved) v[j] = steps[j];
      yield* multiply(v, product);
      for (const j of moved) {
        for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++)
          if (isLong(j) || !isLong(row[at])) value[at] = product[row[at]] / steps[j];
      }
    }
    const mirrors = this.form.mirrors();
    this.take(value.map((entry, at) => meanOfFinite(entry, value[mirrors[at]])));
  }

  multiply(x: Float64Array, out: Float64Array): void {
    multiplySparseTransposed(this.form.pattern, this.value, x, out);
  }

  multiplyMagnitudes(x: Float64Array, out: Float64Array): void {
    const { columns, columnStarts, row } = this.form.pattern;
    out.fill(0);
    for (let j = 0; j < columns; j++)
      for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) out[j] += Math.abs(this.value[at]) * x[row[at]];
  }

  factor(held: Float64Array, added: Float64Array): number {
    this.held.set(held);
    this.added.set(added);
    this.failed = -1;
    visitPivots(this.analysis, this.factorFree(), (pivot, variable) => {
      this.pivots[variable] = pivot;
      if (!(pivot > 0) && this.failed < 0) this.failed = variable;
    });
    return this.failed;
  }

  solve(b: Float64Array, factor: number, out: Float64Array): void {
    const { held, analysis } = this;
    if (this.failed >= 0) {
      // The factorization went on past its bad pivot, so the part before that is factored alone.
      for (let k = analysis.order.indexOf(this.failed); k < held.length; k++) held[analysis.order[k]] = 1;
      this.failed = -1;
      this.factorFree();
    }
    for (let i = 0; i < held.length; i++) out[i] = held[i] === 0 ? factor * b[i] : 0;
    this.factors?.solve(out);
  }

  protected take(value: Float64Array): void {
    this.value = value;
    for (let i = 0; i < this.diagonal.length; i++) this.diagonal[i] = value[this.form.diagonal[i]];
  }

  private factorFree(): SparseFactors {
    const { value, shifted, held, added, form } = this;
    shiftAndHold({ form, value }, added, held, shifted);
    this.factors = factorSparse(this.backend, this.analysis, shifted, -TINY_PIVOT);
    return this.factors;
  }
}
