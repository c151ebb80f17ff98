import { zeros } from '../../pool.js';
import type { Factors, Workspace } from '../backend.js';
import { factorDefinite } from './factor-definite.js';
import { factorPivoted, type Pivoting, solvePair } from './factor-pivoted.js';
import { copyLower, rowStart } from './triangle.js';

export class TsWorkspace implements Workspace {
  private factoredRows = 0;
  private pivoting: Pivoting | null = null;

  constructor(
    private readonly L: Float64Array,
    private readonly n: number,
  ) {}

  load(A: Float64Array): number {
    return copyLower(A, this.n, this.L);
  }

  factorDefinite(): number {
    this.pivoting = null;
    this.factoredRows = factorDefinite(this.L, this.n);
    return this.factoredRows;
  }

  factorPivoted(): void {
    this.pivoting = factorPivoted(this.L, this.n);
    this.factoredRows = this.n;
  }

  solve(b: Float64Array): void {
    if (!this.pivoting) {
      this.substitute(b, 0);
      return;
    }
    const x = zeros(this.n);
    for (let i = 0; i < this.n; i++) x[i] = b[this.origin(i)];
    this.substitute(x, 0);
    for (let i = 0; i < this.n; i++) b[this.origin(i)] = x[i];
  }

  inverse(): Float64Array {
    const { n } = this;
    const out = new Float64Array(n * n);
    const x = zeros(n);
    for (let j = 0; j < n; j++) {
      x.fill(0);
      x[j] = 1;
      // By symmetry only rows from j on are needed, and they depend on no row above j's pivot.
      this.substitute(x, j > 0 && this.coupling(j - 1) !== 0 ? j - 1 : j);
      const column = this.origin(j);
      for (let i = j; i < n; i++) out[this.origin(i) * n + column] = out[column * n + this.origin(i)] = x[i];
    }
    return out;
  }

  entry(i: number, j: number): number {
    return this.L[rowStart(i) + j];
  }

  coupling(i: number): number {
    return this.pivoting ? this.pivoting.coupling[i] : 0;
  }

  origin(i: number): number {
    return this.pivoting ? this.pivoting.permutation[i] : i;
  }

  keep(): Factors {
    return this;
  }

  /** Solves L·D·Lᵀ·x = b in place, on the rows and columns from `first` on. */
  private substitute(x: Float64Array, first: number): void {
    const { L, factoredRows } = this;
    for (let i = first; i < factoredRows; i++) {
      const row = rowStart(i);
      let sum = 0;
      for (let j = first; j < i; j++) sum += L[row + j] * x[j];
      x[i] -= sum;
    }
    for (let i = first; i < factoredRows; i++) {
      if (this.coupling(i) === 0) {
        x[i] /= this.entry(i, i);
      } else {
        solvePair(this.entry(i, i), this.coupling(i), this.entry(i + 1, i + 1), x, i);
        i++;
      }
    }
    for (let i = factoredRows - 1; i > first; i--) {
      const row = rowStart(i);
      const known = x[i];
      for (let j = first; j < i; j++) x[j] -= L[row + j] * known;
    }
  }
}
