import type { Factors } from '../../kernels/backend.js';
import { LongProduct } from '../long-product.js';

/** ln |det A| of a nonsingular matrix, from the factors of A, or of S·A·S. */
export function logAbsDeterminant(factors: Factors, n: number, S: Float64Array | undefined): number {
  const product = new LongProduct();
  for (let i = 0; i < n; i++) {
    const pivot = factors.entry(i, i);
    const coupling = factors.coupling(i);
    product.multiply(Math.abs(coupling || pivot));
    if (coupling === 0) continue;
    i++;
    product.multiply(Math.abs(coupling));
    product.multiply(1 - (pivot / coupling) * (factors.entry(i, i) / coupling));
  }
  for (let k = 0; S && k < 2 * n; k++) product.multiply(1 / S[k >> 1]);
  return product.logarithm();
}
