// The reciprocal condition number in the 1-norm. A is not kept, so both norms are estimated from products.
import type { FullFactors } from '../../kernels/backend.js';
import { estimateNorm, type Product, scaledProduct } from '../norm-estimate.js';
import { permute, unpermute } from '../rows.js';

/** @param size - About that of A's largest entry. Products are scaled by it, so that neither norm overflows. */
export function reciprocalCondition(n: number, size: number, multiply: Product, solve: Product): number {
  const root = Math.sqrt(size);
  const condition = estimateNorm(scaledProduct(multiply, 1 / root), n) * estimateNorm(scaledProduct(solve, root), n);
  return Math.min(1, 1 / condition) || 0;
}

/** x = Pᵀ·L·D·Lᵀ·P·x */
export function multiplyFactored(factors: FullFactors, x: Float64Array): void {
  const n = x.length;
  permute(factors, x, 1);
  const { entries, step, rowStart } = factors.triangle();
  for (let i = 0; i < n; i++) for (let j = 0, at = rowStart(i); j < i; j++, at += step) x[j] += entries[at] * x[i];
  for (let i = 0, fromAbove = 0; i < n; i++) {
    const coupling = factors.coupling(i);
    const own = x[i];
    x[i] = fromAbove + factors.entry(i, i) * own + (coupling === 0 ? 0 : coupling * x[i + 1]);
    fromAbove = coupling * own;
  }
  for (let i = n - 1; i > 0; i--) {
    let sum = 0;
    for (let j = 0, at = rowStart(i); j < i; j++, at += step) sum += entries[at] * x[j];
    x[i] += sum;
  }
  unpermute(factors, x, 1);
}
