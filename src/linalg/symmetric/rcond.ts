// The reciprocal condition number in the 1-norm. A is not kept, so both norms are estimated from products.
import type { FullFactors } from '../../backend/backend.js';
import { zeros } from '../../pool.js';
import { maxAbs, scaleInto } from '../../vectors.js';
import { permute, unpermute } from '../rows.js';

/** Replaces x by M·x. */
type Product = (x: Float64Array) => void;

/** As in LAPACK. Each takes two products. */
const MOST_ESTIMATES = 5;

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

/** @param size - About that of A's largest entry. Products are scaled by it, so that neither norm overflows. */
export function reciprocalCondition(n: number, size: number, multiply: Product, solve: Product): number {
  const scaled = (product: Product, factor: number): Product => {
    return (x) => {
      scaleInto(x, factor, x);
      product(x);
      scaleInto(x, factor, x);
    };
  };
  const root = Math.sqrt(size);
  const condition = estimateNorm(scaled(multiply, 1 / root), n) * estimateNorm(scaled(solve, root), n);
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
