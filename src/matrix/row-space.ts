import type { Backend } from '../kernels/backend.js';
import { multiplyInto } from '../kernels/product/product.js';
import { columnMajor, transposed } from '../kernels/strided.js';
import { zeros } from '../pool.js';
import { addColumns, multiplyColumnsTransposed } from './column-products.js';
import type { Curvature } from './curvature/curvature.js';
import { DenseCurvature } from './curvature/dense.js';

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
  const product = zeros(m * m);
  let weighted: Float64Array | undefined;
  const K = new DenseCurvature(backend, m);
  return {
    rows: m,
    apply: (x, out) => addColumns(entries, 1, x, out.fill(0)),
    applyTransposed: (y, out) => multiplyColumnsTransposed(entries, y, out),
    gram(weights) {
      const isPlain = weights.every((weight) => weight === 1);
      if (!isPlain) {
        weighted ??= zeros(m * n);
        for (let i = 0; i < n; i++) for (let at = i * m; at < i * m + m; at++) weighted[at] = weights[i] * entries[at];
      }
      const A = columnMajor((!isPlain && weighted) || entries, m, n);
      multiplyInto(backend, product, A, transposed(A));
      K.load(product);
      return K;
    },
  };
}
