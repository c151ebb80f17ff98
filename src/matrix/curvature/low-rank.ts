// Limited-memory BFGS as a matrix, for methods that shift it:
//   B = D − W·M·Wᵀ,  W = [Y, D·S],  M⁻¹ = [−E, Lᵀ; L, SᵀDS],
// where SᵀY = L + R with L strictly lower triangular, and E is its diagonal. On the free variables, with Δ = D + added,
// Woodbury's formula needs K = W_freeᵀ·Δ⁻¹·W_free − M⁻¹. With θ = D/Δ for a free variable and 0 for a held one, that is
//   K = [E + Yᵀ(θ/D)Y, ·; R − Sᵀ(1 − θ)Y, −Sᵀ(1 − θ)D·S].
import { zeros } from '../../pool.js';
import { addScaled } from '../../vectors.js';
import type { Curvature } from './curvature.js';
import type { Pairs } from './pairs.js';
import { factorQuasiDefinite, solveQuasiDefinite } from './quasi-definite.js';

/** A positive diagonal D, corrected by BFGS for the pairs. */
export class LowRankCurvature implements Curvature {
  /** D, for the owner to fill. */
  readonly diagonal: Float64Array;
  private readonly theta: Float64Array;
  private readonly spare: Float64Array;
  private K = zeros(0);

  /** Takes three vectors of the pairs' store. Only `factor` touches the last two. */
  constructor(private readonly pairs: Pairs) {
    this.diagonal = pairs.store.take();
    this.theta = pairs.store.take();
    this.spare = pairs.store.take();
  }

  /** It factors with every variable held, and so overwrites the current factors. */
  multiply(x: Float64Array, out: Float64Array): void {
    this.factor(out.fill(1), out);
    const correction = this.correctionFor(x);
    for (let i = 0; i < out.length; i++) out[i] = this.diagonal[i] * (x[i] - correction[i]);
  }

  factor(held: Float64Array, added: Float64Array): number {
    const { pairs, theta, spare, diagonal: D } = this;
    const { S, Y, slots } = pairs;
    const [count, order] = [slots.length, 2 * slots.length];
    for (let i = 0; i < D.length; i++) theta[i] = held[i] !== 0 ? 0 : D[i] / (D[i] + added[i]);
    if (this.K.length !== order * order) this.K = zeros(order * order);
    const { K } = this;
    const writeColumn = (W: Float64Array[], firstRow: number, column: number): void => {
      const products = pairs.project(W, spare);
      for (let i = 0; i < count; i++) K[(firstRow + i) * order + column] = products[slots[i]];
    };
    for (let j = 0; j < count; j++) {
      const [s, y] = [S[slots[j]], Y[slots[j]]];
      for (let i = 0; i < D.length; i++) spare[i] = (theta[i] / D[i]) * y[i];
      writeColumn(Y, 0, j);
      for (let i = 0; i < D.length; i++) spare[i] = (theta[i] - 1) * y[i];
      writeColumn(S, count, j);
      for (let i = 0; i < D.length; i++) spare[i] = (theta[i] - 1) * D[i] * s[i];
      writeColumn(S, count, count + j);
      K[j * order + j] += pairs.product(j, j);
      for (let i = 0; i <= j; i++) K[(count + i) * order + j] += pairs.product(i, j);
    }
    // B is positive definite, so only steps that rounding has made dependent can fail.
    if (!factorQuasiDefinite(K, count)) pairs.forget();
    return -1;
  }

  solve(b: Float64Array, factor: number, out: Float64Array): void {
    const { theta, diagonal: D } = this;
    for (let i = 0; i < out.length; i++) out[i] = (theta[i] * factor * b[i]) / D[i];
    const correction = this.correctionFor(out);
    for (let i = 0; i < out.length; i++) out[i] += theta[i] * correction[i];
  }

  /** −D⁻¹·W·K⁻¹·Wᵀ·x */
  private correctionFor(x: Float64Array): Float64Array {
    const { pairs, spare, diagonal: D } = this;
    const { S, Y, slots } = pairs;
    const c = zeros(2 * slots.length);
    const read = (products: Float64Array, first: number): void => {
      for (let k = 0; k < slots.length; k++) c[first + k] = -products[slots[k]];
    };
    spare.set(x);
    read(pairs.project(Y, spare), 0);
    for (let i = 0; i < D.length; i++) spare[i] *= D[i];
    read(pairs.project(S, spare), slots.length);
    solveQuasiDefinite(this.K, slots.length, c);
    spare.fill(0);
    for (let k = 0; k < slots.length; k++) addScaled(spare, spare, c[k], Y[slots[k]]);
    for (let i = 0; i < D.length; i++) spare[i] /= D[i];
    for (let k = 0; k < slots.length; k++) addScaled(spare, spare, c[slots.length + k], S[slots[k]]);
    return spare;
  }
}
