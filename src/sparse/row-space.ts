import type { Backend } from '../kernels/backend.js';
import type { RowSpace } from '../matrix/row-space.js';
import { addSparseProduct, multiplySparseTransposed } from '../matrix/sparse-products.js';
import { Gram } from './gram.js';
import { type Pattern, transposePattern } from './pattern.js';
import { LARGEST_DENSE_ORDER } from './solver.js';

const transposes = /* @__PURE__ */ new WeakMap<Pattern, ReturnType<typeof transposePattern>>();

/** Undefined if a long column would make J·Jᵀ too dense to factor. */
export function sparseRowSpace(backend: Backend, pattern: Pattern, entries: Float64Array): RowSpace | undefined {
  const { rows, columnStarts } = pattern;
  if (columnStarts.some((start, j) => columnStarts[j + 1] - start > LARGEST_DENSE_ORDER)) return undefined;
  const transposed = transposes.get(pattern) ?? transposePattern(pattern);
  transposes.set(pattern, transposed);
  const { source, pattern: byRows } = transposed;
  const K = new Gram(backend, byRows);
  const weighted = new Float64Array(entries.length);
  return {
    rows,
    apply: (x, out) => addSparseProduct(pattern, entries, 1, x, out.fill(0)),
    applyTransposed: (y, out) => multiplySparseTransposed(pattern, entries, y, out),
    gram(weights) {
      for (let at = 0; at < weighted.length; at++) weighted[at] = weights[byRows.row[at]] * entries[source[at]];
      K.loadRows(weighted);
      return K;
    },
  };
}
