import type { Backend } from '../kernels/backend.js';
import { zeros } from '../pool.js';
import { scaleInto } from '../vectors.js';
import type { Curvature } from './curvature/curvature.js';
import { DenseCurvature } from './curvature/dense.js';
import { subtractRows, times } from './products.js';

/** A matrix J with fewer rows than columns, whose entries its owner keeps column after column. */
export interface RowSpace {
  readonly rows: number;
  /** out = J·x */
  apply(x: Float64Array, out: Float64Array): void;
  /** out = Jᵀ·y */
  applyTransposed(y: Float64Array, out: Float64Array): void;
  /** J·diag(weights)²·Jᵀ, which lasts until the next call. */
  gram(weights: Float64Array): Curvature;
}

export function denseRowSpace(backend: Backend, entries: Float64Array, m: number, n: number): RowSpace {
  const [weighted, product] = [zeros(m * n), zeros(m * m)];
  const K = new DenseCurvature(backend, m);
  return {
    rows: m,
    apply(x, out) {
      subtractRows(entries, x, out.fill(0));
      scaleInto(out, -1, out);
    },
    applyTransposed: (y, out) => times(entries, y, out),
    gram(weights) {
      for (let i = 0; i < n; i++) for (let k = 0; k < m; k++) weighted[k * n + i] = weights[i] * entries[i * m + k];
      backend.gram(weighted, n, m, product);
      K.load(product);
      return K;
    },
  };
}
