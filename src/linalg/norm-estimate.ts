import { zeros } from '../pool.js';
import { maxAbs, scaleInto } from '../vectors.js';

/** Replaces x by M·x. */
export type Product = (x: Float64Array) => void;

/** LAPACK has the same limit on the steps. Each takes two products. */
const MOST_ESTIMATES = 5;

/** The product with factor²·M. One factor is applied before M and one after, to keep both in range. */
export function scaledProduct(product: Product, factor: number): Product {
  return (x) => {
    scaleInto(x, factor, x);
    product(x);
    scaleInto(x, factor, x);
  };
}

/** A lower bound on ‖M‖₁ that is nearly always within a factor of 3 (Hager, 1984; Higham, 1988). */
export function estimateNorm(multiply: Product, n: number, multiplyTransposed = multiply): number {
  const x = zeros(n);
  let norm = 0;
  /** Multiplies x, whose 1-norm is 1. Returns whether that raised the bound. */
  function raises(): boolean {
    const before = norm;
    multiply(x);
    norm = Math.max(
      norm,
      x.reduce((sum, entry) => sum + Math.abs(entry), 0),
    );
    return norm > before;
  }
  function triesColumn(j: number): boolean {
    x.fill(0)[j] = 1;
    return raises();
  }

  if (n <= 2 * MOST_ESTIMATES + 2) {
    for (let j = 0; j < n; j++) triesColumn(j);
    return norm;
  }
  x.fill(1 / n);
  raises();
  for (let step = 0; step < MOST_ESTIMATES; step++) {
    for (let i = 0; i < n; i++) x[i] = x[i] < 0 ? -1 : 1;
    multiplyTransposed(x);
    const steepest = maxAbs(x);
    if (!triesColumn(x.findIndex((entry) => !(Math.abs(entry) < steepest)))) break;
  }
  for (let i = 0; i < n; i++) x[i] = ((i % 2 ? -1 : 1) * (1 + i / (n - 1))) / (1.5 * n);
  raises();
  return norm;
}
