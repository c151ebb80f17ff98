import type { Backend, Factors } from '../kernels/backend.js';
import { zeros } from '../pool.js';

export type Solver = Pick<Factors, 'solve'>;

/** A backend, and the work that has been done on it. */
export class Engine {
  factorizations = 0;

  constructor(readonly backend: Backend) {}

  /** The factors of a symmetric M, if it is definite. They last until the next use of the backend. */
  factor(M: Float64Array, n: number): Solver | undefined {
    if (n === 0) return { solve: () => undefined };
    const workspace = this.backend.workspace(n);
    workspace.load(M);
    this.factorizations++;
    return workspace.factorDefinite() === n ? workspace : undefined;
  }

  /** out = Aᵀ·diag(weights)·A, for a row-major A with n columns. */
  gram(A: Float64Array, n: number, weights: Float64Array, out: Float64Array): void {
    const rows = [...weights.keys()].filter((k) => weights[k] > 0);
    const count = rows.length;
    const columns = zeros(count * n);
    rows.forEach((k, at) => {
      const root = Math.sqrt(weights[k]);
      for (let i = 0; i < n; i++) columns[i * count + at] = root * A[k * n + i];
    });
    if (columns.length === 0) out.fill(0);
    else this.backend.gram(columns, count, n, out);
  }
}
