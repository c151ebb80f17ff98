import type { Backend } from '../kernels/backend.js';
import { TINY_PIVOT } from '../kernels/backend.js';
import { factorSparse, visitPivots } from '../kernels/sparse/sparse.js';
import type { SparseFactors } from '../kernels/sparse/structure.js';
import { DenseKkt } from '../matrix/dense-kkt.js';
import type { Inertia, Kkt } from '../matrix/kkt.js';
import { addScaled, maxAbs, scatter } from '../vectors.js';
import { makeForm } from './form.js';
import type { SparseOperator } from './operator.js';
import { compress } from './pattern.js';
import { LARGEST_DENSE_ORDER } from './solver.js';
import type { Symmetric } from './symmetric.js';

/**
 * The least diagonal shifts, for entries of about 1. They make the matrix quasi-definite, so that it factors in any
 * order (Vanderbei, 1995). Each is tried in turn, until the pivots have the expected signs.
 */
const REGULARIZATIONS = [1e-10, 1e-8, 1e-6];
const MOST_REFINEMENTS = 12;
/** Refinement stops once the residual is this fraction of the right-hand side. */
const SETTLED = 1e-14;
/**
 * A random vector that keeps this fraction of its size through `PROBE_STEPS` of refinement has a component in the null
 * space.
 */
const NULL_PART = 1e-6;
const PROBE_STEPS = 4;

function assemble(H: SparseOperator | null, A: SparseOperator): Symmetric {
  const n = A.columns;
  const count = (H?.byRows.value.length ?? 0) + 2 * A.byRows.value.length + n + A.rows;
  const [row, column, value] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  let at = 0;
  const add = (i: number, j: number, entry: number): void => {
    row[at] = i;
    column[at] = j;
    value[at++] = entry;
  };
  H?.visit(add);
  A.visit((k, j, entry) => {
    add(n + k, j, entry);
    add(j, n + k, entry);
  });
  for (let k = 0; k < n + A.rows; k++) add(k, k, 0);
  const K = compress(n + A.rows, n + A.rows, { row, column, value });
  return { form: makeForm(K.pattern, undefined), value: K.value };
}

/**
 * A `Kkt` on the sparse LDLᵀ, whose pattern never changes: what is left out gets a row of the identity. Refinement
 * takes the regularization out again. It leaves the null space of a singular matrix as it is, unless the equations
 * conflict.
 */
export class SparseKkt implements Kkt {
  readonly scales: Float64Array;
  private count = 0;
  private dense: Kkt | undefined;
  private readonly K: Symmetric;
  private readonly shifts: Float64Array;
  /** The scales of the last factorization, with 0 for each index that it left out. */
  private readonly weights: Float64Array;
  /** The scaled and shifted matrix of the last factorization, without the regularization. */
  private readonly value: Float64Array;
  private readonly work: Float64Array[];
  private factors: SparseFactors | undefined;
  private inertia: Inertia | undefined;

  constructor(
    private readonly backend: Backend,
    readonly H: SparseOperator | null,
    readonly A: SparseOperator,
  ) {
    const size = A.columns + A.rows;
    this.K = assemble(H, A);
    this.scales = new Float64Array(size).fill(1);
    this.shifts = new Float64Array(size);
    this.weights = new Float64Array(size);
    this.value = new Float64Array(this.K.value.length);
    this.work = Array.from({ length: 3 }, () => new Float64Array(size));
  }

  get factorizations(): number {
    return this.count + (this.dense?.factorizations ?? 0);
  }

  factor(primalShift: Float64Array, dualShift: Float64Array): Inertia {
    const { shifts } = this;
    const n = this.A.columns;
    let isNew = false;
    for (let k = 0; k < shifts.length; k++) {
      const shift = k < n ? primalShift[k] : dualShift[k - n];
      isNew ||= shift !== shifts[k];
      shifts[k] = shift;
    }
    if (this.inertia && !isNew) return this.inertia;
    this.write();
    // A variable's regularization is proportional to its own row of H, so that it hides no negative curvature beyond
    // rounding.
    const curvatures = this.H?.maxNorms(this.weights, this.weights).rows;
    let concaveIn: number | undefined;
    for (const regularization of REGULARIZATIONS) {
      concaveIn = this.factorWith(regularization, curvatures);
      if (concaveIn === undefined) break;
    }
    // The interior method asks for neither flag, so the probe waits until one is read.
    let nullParts: [boolean, boolean] | undefined;
    const hasNullPart = (side: 0 | 1): boolean => {
      nullParts ??= this.probe();
      return nullParts[side];
    };
    this.inertia = {
      get isFlat() {
        return hasNullPart(0);
      },
      get hasDependentRows() {
        return hasNullPart(1);
      },
      concaveIn,
    };
    return this.inertia;
  }

  solve(rhs: Float64Array): void {
    const { weights } = this;
    const [b, x, residual] = this.work;
    for (let k = 0; k < b.length; k++) b[k] = residual[k] = weights[k] === 0 ? 0 : rhs[k] * weights[k];
    x.fill(0);
    const size = maxAbs(b);
    for (let step = 0, last = Infinity; step < MOST_REFINEMENTS; step++) {
      this.factors?.solve(residual);
      addScaled(x, x, 1, residual);
      const left = this.findResidual(b, x, residual);
      if (!(left > SETTLED * size && left < last / 2)) break;
      last = left;
    }
    for (let k = 0; k < b.length; k++) rhs[k] = x[k] * weights[k];
  }

  keep(): void {
    this.factors?.keep();
    this.dense?.keep();
  }

  withoutHessian(): Kkt {
    this.keep();
    const kkt = new SparseKkt(this.backend, null, this.A);
    kkt.scales.set(this.scales);
    return kkt;
  }

  pivoted(): Kkt | undefined {
    if (this.scales.length > LARGEST_DENSE_ORDER) return undefined;
    this.keep();
    this.dense ??= new DenseKkt(this.backend, this.H?.toDense() ?? null, this.A.toDense());
    this.dense.scales.set(this.scales);
    return this.dense;
  }

  private write(): void {
    const { shifts, scales, weights, value, K } = this;
    const { columnStarts, row } = K.form.pattern;
    for (let k = 0; k < shifts.length; k++) weights[k] = shifts[k] < Infinity ? scales[k] : 0;
    for (let k = 0; k < shifts.length; k++) {
      for (let at = columnStarts[k]; at < columnStarts[k + 1]; at++)
        value[at] = K.value[at] * weights[k] * weights[row[at]];
      value[K.form.diagonal[k]] +=
        (k < this.A.columns ? 1 : -1) * (weights[k] === 0 ? 1 : shifts[k] * weights[k] * weights[k]);
    }
  }

  /**
   * Returns undefined if there is one negative pivot for each row. Otherwise it returns the last variable whose pivot
   * is not positive, or 0 if there is none.
   */
  private factorWith(regularization: number, curvatures: Float64Array | undefined): number | undefined {
    const { backend, shifts, weights, A } = this;
    const { form } = this.K;
    const analysis = form.analysis(backend, 'the program');
    const value = this.value.slice();
    for (let k = 0; k < shifts.length; k++) {
      const lacking =
        weights[k] === 0
          ? 0
          : Math.max(regularization * (curvatures?.[k] || 1) - shifts[k] * weights[k] * weights[k], 0);
      value[form.diagonal[k]] += k < A.columns ? lacking : -lacking;
    }
    this.factors = factorSparse(backend, analysis, value, -TINY_PIVOT);
    this.count++;
    let [negative, variable] = [0, 0];
    visitPivots(analysis, this.factors, (pivot, k) => {
      if (pivot > 0) return;
      negative += pivot < -TINY_PIVOT ? 1 : NaN;
      if (k < A.columns) variable = k;
    });
    return negative === A.rows ? undefined : variable;
  }

  /** residual = b − K·x. Returns its largest size. */
  private findResidual(b: Float64Array, x: Float64Array, residual: Float64Array): number {
    const { value } = this;
    const { columnStarts, row } = this.K.form.pattern;
    for (let k = 0; k < b.length; k++) {
      let sum = b[k];
      for (let at = columnStarts[k]; at < columnStarts[k + 1]; at++) sum -= value[at] * x[row[at]];
      residual[k] = sum;
    }
    return maxAbs(residual);
  }

  /** Refines a random vector towards K·x = 0. Returns whether any of it is left in the variables, and in the rows. */
  private probe(): [boolean, boolean] {
    const [none, x, residual] = this.work;
    const n = this.A.columns;
    none.fill(0);
    for (let k = 0; k < x.length; k++) x[k] = scatter(k);
    for (let step = 0; step < PROBE_STEPS && maxAbs(x) > NULL_PART; step++) {
      this.findResidual(none, x, residual);
      this.factors?.solve(residual);
      addScaled(x, x, 1, residual);
    }
    return [maxAbs(x.subarray(0, n)) > NULL_PART, maxAbs(x.subarray(n)) > NULL_PART];
  }
}
