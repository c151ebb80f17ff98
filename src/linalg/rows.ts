// Work on the rows of row-major matrices.

import { fillOut } from '../input/out.js';
import { BACKWARD, DIAGONAL, type Factors, FORWARD, type FullFactors } from '../kernels/backend.js';
import { Reused } from '../pool.js';

/** Multiplies row i of X by scale[i]. */
export function scaleRows(X: Float64Array, columns: number, scale: Float64Array): void {
  for (let i = 0, at = 0; i < scale.length; i++) for (let j = 0; j < columns; j++) X[at++] *= scale[i];
}

/** out = |A|·x, for an A of order n. */
export function multiplyMagnitudes(out: Float64Array, A: Float64Array, n: number, x: Float64Array): void {
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += Math.abs(A[i * n + j]) * x[j];
    out[i] = sum;
  }
}

const unmoved = /* @__PURE__ */ new Reused();

/** Moves row i of X to row `order(i)`, or with `isGather` the other way. */
export function moveRows(X: Float64Array, columns: number, order: (i: number) => number, isGather: boolean): void {
  let old: Float64Array | undefined;
  for (let i = 0; i * columns < X.length; i++) {
    const other = order(i);
    if (other === i) continue;
    old ??= fillOut(unmoved.exactly(X.length), X);
    const to = (isGather ? i : other) * columns;
    const from = (isGather ? other : i) * columns;
    for (let j = 0; j < columns; j++) X[to + j] = old[from + j];
  }
}

/** X = P·X */
export function permute(factors: Factors, X: Float64Array, columns: number): void {
  moveRows(X, columns, (i) => factors.origin(i), true);
}

/** X = Pᵀ·X */
export function unpermute(factors: Factors, X: Float64Array, columns: number): void {
  moveRows(X, columns, (i) => factors.origin(i), false);
}

/** X = A⁻¹·X */
export function solveFactored(factors: FullFactors, X: Float64Array, columns: number): void {
  if (columns === 1) {
    factors.solve(X);
    return;
  }
  permute(factors, X, columns);
  factors.sweep(FORWARD | DIAGONAL | BACKWARD, X, columns);
  unpermute(factors, X, columns);
}
