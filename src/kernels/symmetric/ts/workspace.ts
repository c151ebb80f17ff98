import type { FullFactors, Workspace } from '../../backend.js';
import { factorDefinite } from './factor-definite.js';
import { factorPivoted } from './factor-pivoted.js';
import { TsFactors } from './factors.js';
import { Pivoting } from './pivoting.js';
import { copyLower, rowStart } from './triangle.js';

export class TsWorkspace implements Workspace {
  readonly canRefine = false;
  factoredRows = 0;
  pivoting: Pivoting | null = null;

  constructor(
    public L: Float64Array,
    readonly n: number,
  ) {}

  load(A: Float64Array): number {
    return copyLower(A, this.n, this.L);
  }

  factorDefinite(): number {
    this.pivoting = null;
    this.factoredRows = factorDefinite(this.L, this.n);
    return this.factoredRows;
  }

  factorInFloat32(): undefined {
    return undefined;
  }

  factorPivoted(): void {
    const { permutation, coupling } = factorPivoted(this.L, this.n);
    this.pivoting = new Pivoting(permutation, coupling);
    this.factoredRows = this.n;
  }

  factors(): FullFactors {
    return new TsFactors(this);
  }

  solve(b: Float64Array): void {
    if (this.pivoting) this.pivoting.solve(this, b);
    else this.substitute(b, 0);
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

  /** Solves L·D·Lᵀ·x = b in place, on the rows and columns from `first` on. */
  substitute(x: Float64Array, first: number): void {
    const { L, factoredRows } = this;
    for (let i = first; i < factoredRows; i++) {
      const row = rowStart(i);
      let sum = 0;
      for (let j = first; j < i; j++) sum += L[row + j] * x[j];
      x[i] -= sum;
    }
    if (this.pivoting) this.pivoting.divide(this, x, first);
    else for (let i = first; i < factoredRows; i++) x[i] /= this.entry(i, i);
    for (let i = factoredRows - 1; i > first; i--) {
      const row = rowStart(i);
      const known = x[i];
      for (let j = first; j < i; j++) x[j] -= L[row + j] * known;
    }
  }
}
