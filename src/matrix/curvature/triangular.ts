import type { Backend } from '../../kernels/backend.js';
import { triangularize } from '../../kernels/general/qr.js';
import { columnMajor, rowMajor } from '../../kernels/strided.js';
import { zeros } from '../../pool.js';
import { addScaled } from '../../vectors.js';
import type { Curvature } from './curvature.js';

const NO_COLUMNS = /* @__PURE__ */ new Float64Array(0);

/**
 * H = JᵀJ, held as the R of J = Q·R and never formed. Solutions have errors of about κ(J)·ε relative to the residuals,
 * where JᵀJ would give κ²·ε.
 */
export class TriangularCurvature implements Curvature {
  readonly precision = Number.EPSILON ** 2;
  readonly diagonal: Float64Array;
  /** Not 0 for each variable that solutions leave at 0, whether it is held or not. For the owner to fill. */
  readonly pinned: Float64Array;
  /** Row-major, as is the factor T with Tᵀ·T = H + diag(added) on the free variables. */
  private readonly R: Float64Array;
  private readonly T: Float64Array;
  private readonly stacked: Float64Array;
  private readonly compact: Float64Array;
  private free: number[] = [];
  /** R before `stiffen`. */
  private readonly plain: Float64Array;

  constructor(
    private readonly backend: Backend,
    private readonly n: number,
  ) {
    this.diagonal = zeros(n);
    this.pinned = zeros(n);
    this.R = zeros(n * n);
    this.plain = zeros(n * n);
    this.T = zeros(n * n);
    this.stacked = zeros(2 * n * n);
    this.compact = zeros(n);
  }

  /** Takes the m × n matrix J, column after column. */
  load(J: Float64Array, m: number): void {
    const { R, diagonal, n } = this;
    triangularize(this.backend, columnMajor(J, m, n), columnMajor(NO_COLUMNS, m, 0), R, NO_COLUMNS);
    diagonal.fill(0);
    this.pinned.fill(0);
    this.plain.set(R);
    for (let i = 0; i < n; i++) for (let j = i; j < n; j++) diagonal[j] += R[i * n + j] ** 2;
  }

  /** Makes H = JᵀJ + Σ v·vᵀ, for up to n rows v. The diagonal stays that of JᵀJ. */
  stiffen(rows: Float64Array[]): void {
    const { R, stacked, n } = this;
    const m = n + rows.length;
    stacked.set(this.plain);
    for (const [k, row] of rows.entries()) stacked.set(row, (n + k) * n);
    if (m === n) R.set(this.plain);
    else triangularize(this.backend, rowMajor(stacked, m, n), rowMajor(NO_COLUMNS, m, 0), R, NO_COLUMNS);
  }

  multiply(x: Float64Array, out: Float64Array): void {
    const { R, compact: Rx, n } = this;
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = i; j < n; j++) sum += R[i * n + j] * x[j];
      Rx[i] = sum;
    }
    out.fill(0);
    for (let i = 0; i < n; i++) for (let j = i; j < n; j++) out[j] += R[i * n + j] * Rx[i];
  }

  /**
   * Takes the QR of R's free columns stacked on diag(√added) (Moré, 1978). The variable of a zero column is left at 0,
   * so this cannot fail.
   */
  factor(held: Float64Array, added: Float64Array): number {
    const { R, T, stacked, n } = this;
    const free: number[] = [];
    for (let i = 0; i < n; i++) if (held[i] === 0 && this.diagonal[i] > 0 && !this.pinned[i]) free.push(i);
    this.free = free;
    const size = free.length;
    stacked.fill(0);
    free.forEach((j, k) => {
      for (let i = 0; i <= j; i++) stacked[i * size + k] = R[i * n + j];
      stacked[(n + k) * size + k] = Math.sqrt(added[j] + this.precision * this.diagonal[j]);
    });
    if (size > 0)
      triangularize(this.backend, rowMajor(stacked, n + size, size), rowMajor(NO_COLUMNS, n + size, 0), T, NO_COLUMNS);
    return -1;
  }

  /** After `factor`: for each free variable, the distance of its stacked column from those before it. */
  pivots(): Float64Array {
    const { free, T } = this;
    const pivots = zeros(this.n);
    for (let k = 0; k < free.length; k++) pivots[free[k]] = Math.abs(T[k * free.length + k]);
    return pivots;
  }

  solve(b: Float64Array, factor: number, out: Float64Array): void {
    const { T, free, compact: y } = this;
    const size = free.length;
    for (let k = 0; k < size; k++) y[k] = factor * b[free[k]];
    for (let k = 0; k < size; k++) {
      y[k] /= T[k * size + k];
      for (let j = k + 1; j < size; j++) y[j] -= T[k * size + j] * y[k];
    }
    this.substituteBack(out);
  }

  /** After `factor`: the z that minimises ‖J·z‖ over the free variables, with zⱼ = 1 for the pinned variable j. */
  nullVector(j: number): Float64Array {
    const z = zeros(this.n);
    z[j] = 1;
    const Hz = zeros(this.n);
    // Solving with RᵀR squares the condition number, and a second round undoes that (Björck, 1987).
    for (let round = 0; round < 2; round++) {
      this.multiply(z, Hz);
      this.solve(Hz, -1, Hz);
      addScaled(z, z, 1, Hz);
    }
    return z;
  }

  /** After `factor`: the columns of T⁻¹, where T⁻¹·T⁻ᵀ is the inverse of the factored matrix. */
  inverseRoot(): Float64Array[] {
    return this.free.map((_, k) => {
      const column = zeros(this.n);
      this.compact.fill(0)[k] = 1;
      this.substituteBack(column);
      return column;
    });
  }

  /** out = T⁻¹·compact on the free variables. */
  private substituteBack(out: Float64Array): void {
    const { T, free, compact: y } = this;
    const size = free.length;
    out.fill(0);
    for (let k = size - 1; k >= 0; k--) {
      for (let j = k + 1; j < size; j++) y[k] -= T[k * size + j] * y[j];
      y[k] /= T[k * size + k];
      out[free[k]] = y[k];
    }
  }
}
