import type { Backend } from '../../kernels/backend.js';
import { smallestEigenvalue } from '../../linalg/symmetric/conditioning.js';
import { MOST_RESTORED, PinnedCurvature } from '../../matrix/curvature/pinned.js';
import { type SparseGram, solvingOf } from '../../matrix/sparse-solving.js';
import { copyOf, mapOf, zeros } from '../../pool.js';
import type { SparseJacobian } from '../../problem/jacobian/sparse-jacobian.js';
import { dot, maxAbs, norm, scatter } from '../../vectors.js';
import { ColumnNormal } from './column-normal.js';
import type { Inverse } from './inverse.js';
import { DEPENDENT, ERROR_MARGIN, type StepMetric } from './normal-matrix.js';

/** Eigenvalues of JᵀJ this many times its rounding leave its inverse right to 1%. */
const CLEAR_OF_ROUNDING = 100;
/** A variance may owe this share to a move that is lost in the errors of J. Its root is then still right to 10%. */
const DOUBTFUL_SHARE = 0.2;
/** Random probes of a trace. With four, it is a hundred times too low about once in 5,000. */
const TRACE_PROBES = 4;

/** A sparse JᵀJ. Parameters whose columns would make it ill-conditioned are pinned: left out of the factorization. */
export class SparseNormal extends ColumnNormal {
  readonly H: PinnedCurvature;
  private readonly gram: SparseGram;
  private readonly noShift: Float64Array;
  /** The least eigenvalue that is accurate, for a unit diagonal. */
  private readonly level: number;

  constructor(backend: Backend, J: SparseJacobian, metric: StepMetric) {
    super(J, metric);
    this.gram = solvingOf(J.sparsity).gram(backend, J.sparsity);
    this.H = new PinnedCurvature(this.gram, metric.weights);
    this.noShift = zeros(J.n);
    this.level = CLEAR_OF_ROUNDING * this.gram.precision;
  }

  load(entries: Float64Array, held: Float64Array): void {
    const { H, level } = this;
    this.gram.loadRows(entries);
    this.renew();
    for (let i = 0; i < held.length; i++) {
      const error = this.errorOf(i);
      H.floor[i] = Math.max(level * H.diagonal[i], (ERROR_MARGIN * error) ** 2);
      H.tolerance[i] = DEPENDENT * error;
    }
    // One J is much like the last, so its pins are tried first.
    if (this.findWeakest(held) < 0 && this.classify(held)) return;
    const isRegular = this.choosePins(held);
    if (this.classify(held) && isRegular) return;
    this.dependent = H.pins;
    this.leastPivot = 0;
    this.isLost = true;
  }

  magnifiedError(held: Float64Array): number {
    const { H } = this;
    H.factor(held, this.noShift);
    const solution = zeros(held.length);
    let trace = 0;
    for (let probe = 0; probe < TRACE_PROBES; probe++) {
      const errors = mapOf(held, (_, i) => Math.sign(scatter(probe * held.length + i)) * this.errorOf(i));
      H.solve(errors, 1, solution);
      trace += dot(errors, solution) / TRACE_PROBES;
    }
    return Math.sqrt(trace);
  }

  invert(held: Float64Array): Inverse {
    const { H, gram } = this;
    H.factor(held, this.noShift);
    const mask = H.maskOf(held, H.pins);
    const diagonal = gram.inverseDiagonal().map((variance, i) => (mask[i] ? 0 : variance));
    // A check of the differences may have measured their errors since the load.
    const errors = mapOf(held, (_, i) => this.errorOf(i));
    const isClear = (z: Float64Array): boolean => ERROR_MARGIN * norm(z, errors) <= 1;
    const weak = H.weak.map(({ z }) => z);
    for (const z of weak) for (let i = 0; i < z.length; i++) diagonal[i] += z[i] ** 2;

    // The errors of J alone can give a null vector an entry of up to that parameter's standard error times their size.
    const isDetermined = Array.from(diagonal, (variance) => variance > 0);
    const exclude = (z: Float64Array, share: number): void => {
      for (let i = 0; i < z.length; i++) if (z[i] ** 2 > share * diagonal[i]) isDetermined[i] = false;
    };
    for (const z of this.nullVectors) exclude(z, (DEPENDENT * Math.max(norm(z, errors), gram.lengthOf(z))) ** 2);
    for (const z of weak) if (!isClear(z)) exclude(z, DOUBTFUL_SHARE);
    const lengthOf = (g: Float64Array): number => {
      const step = zeros(g.length);
      H.solve(g, 1, step);
      return gram.lengthOf(step);
    };
    return { diagonal, isDetermined, rank: mask.reduce((free, isHeld) => free + 1 - isHeld, weak.length), lengthOf };
  }

  /** The variable with the largest entry in an eigenvector too small to be accurate, or −1 if there is none. */
  private findWeakest(held: Float64Array): number {
    const { H, gram, level } = this;
    const mask = H.maskOf(held, H.pins);
    const failed = gram.factor(mask, this.noShift);
    if (failed >= 0 || !mask.includes(0)) return failed;
    const weights = mapOf(H.floor, (floor, i) => (mask[i] ? 0 : Math.sqrt(floor / level)));
    const move = zeros(held.length);
    if (smallestEigenvalue({ solve: (x) => gram.solve(x, 1, x) }, weights, move) > level) return -1;
    const largest = maxAbs(move);
    return move.findIndex((entry, i) => mask[i] === 0 && !(Math.abs(entry) < largest));
  }

  /**
   * Chooses the pins, and returns whether the factors are then accurate. A dependent column's pivot grows with a
   * diagonal shift, which finds many at once.
   */
  private choosePins(held: Float64Array): boolean {
    const { H, gram } = this;
    const mask = H.maskOf(held, []);
    const pivotsAt = (share: number): Float64Array => {
      gram.factor(
        mask,
        mapOf(H.floor, (floor) => share * floor),
      );
      return copyOf(gram.pivots);
    };
    const [loose, tight] = [pivotsAt(1 / CLEAR_OF_ROUNDING), pivotsAt(1)];
    H.pins = Array.from(mask.keys()).filter((i) => mask[i] === 0 && !(tight[i] < 2 * loose[i]));
    for (let count = 0; count < MOST_RESTORED; count++) {
      const weakest = this.findWeakest(held);
      if (weakest < 0) return true;
      H.pins.push(weakest);
    }
    return false;
  }

  /**
   * Sorts the pinned columns into dependent and independent. Returns false if there are too many to treat singly and
   * some are independent.
   */
  private classify(held: Float64Array): boolean {
    const { H } = this;
    H.forget();
    H.factor(held, this.noShift);
    const mask = H.maskOf(held, H.pins);
    const { pivots } = this.gram;
    let least = 1;
    for (let i = 0; i < mask.length; i++) if (mask[i] === 0) least = Math.min(least, pivots[i] / H.diagonal[i]);
    for (const { pin, z } of H.weak) least = Math.min(least, 1 / (z[pin] ** 2 * H.diagonal[pin]));
    this.leastPivot = Math.sqrt(least);

    const pins = H.pins.filter((i) => held[i] === 0 && H.diagonal[i] > 0);
    if (pins.length <= MOST_RESTORED) {
      this.dependent = H.idle.map(({ pin }) => pin);
      this.nullVectors = H.idle.map(({ z }) => z);
      return true;
    }
    // If a random combination of the pinned columns is in the span of the others, all of them are.
    const mix = zeros(held.length);
    for (const i of pins) mix[i] = scatter(i) / Math.sqrt(H.diagonal[i]);
    this.dependent = pins;
    this.nullVectors = [mix];
    return H.complete(mix);
  }
}
