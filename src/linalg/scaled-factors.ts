import type { Factors } from '../backend/backend.js';
import { copyOf } from '../pool.js';
import { applyScaling } from './balance.js';

/** The factors of A, seen through those of S·A·S. */
export class ScaledFactors implements Factors {
  constructor(
    private readonly scaled: Factors,
    private readonly S: Float64Array,
    private readonly SAS: Float64Array,
  ) {}

  solve(b: Float64Array): void {
    const { S, SAS } = this;
    const n = S.length;
    for (let i = 0; i < n; i++) b[i] *= S[i];
    const x = copyOf(b);
    this.scaled.solve(x);
    // One step of refinement makes the residual small row by row, and so small for A as well as for S·A·S.
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) b[i] -= SAS[i * n + j] * x[j];
    this.scaled.solve(b);
    for (let i = 0; i < n; i++) b[i] = (x[i] + b[i]) * S[i];
  }

  inverse(): Float64Array {
    const inverse = this.scaled.inverse();
    return applyScaling(inverse, inverse, this.S, this.S);
  }

  entry(i: number, j: number): number {
    const divided = this.scaled.entry(i, j) / this.scaleAt(i);
    return i === j ? divided / this.scaleAt(i) : divided * this.scaleAt(j);
  }

  coupling(i: number): number {
    const coupling = this.scaled.coupling(i);
    return coupling === 0 ? 0 : coupling / this.scaleAt(i) / this.scaleAt(i + 1);
  }

  origin(i: number): number {
    return this.scaled.origin(i);
  }

  private scaleAt(i: number): number {
    return this.S[this.scaled.origin(i)];
  }
}
