import type { Backend, HeldMatrix, Workspace } from '../../kernels/backend.js';
import { multiplyMagnitudes } from '../../linalg/rows.js';
import { Refiner, stepsSaved } from '../../linalg/symmetric/refiner.js';
import { zeros } from '../../pool.js';
import type { Curvature } from './curvature.js';

/** All n² entries of H, stored by a backend. */
export class DenseCurvature implements Curvature {
  readonly diagonal: Float64Array;
  H: Float64Array;
  private readonly held: HeldMatrix;
  private readonly free: number[] = [];
  private workspace: Workspace | undefined;
  /** It solves in place of the workspace, if float32 is enough. */
  private refiner: Refiner | undefined;
  /** Exponential backoff: how many more factorizations skip float32, and how many will after its next failure. */
  private skips = 0;
  private nextSkips = 1;
  private factoredRows = 0;
  private readonly compact: Float64Array;

  constructor(
    backend: Backend,
    private readonly n: number,
  ) {
    this.held = backend.hold(n);
    this.diagonal = zeros(n);
    this.compact = zeros(n);
    this.H = this.compact;
  }

  /** Takes H, which must stay unchanged until the next load. Returns what `HeldMatrix.load` does. */
  load(H: Float64Array): number {
    this.H = H;
    for (let i = 0; i < this.n; i++) this.diagonal[i] = H[i * this.n + i];
    return this.held.load(H);
  }

  multiply(x: Float64Array, out: Float64Array): void {
    this.held.multiply(x, out);
  }

  multiplyMagnitudes(x: Float64Array, out: Float64Array): void {
    multiplyMagnitudes(out, this.H, this.n, x);
  }

  factor(held: Float64Array, added: Float64Array): number {
    const { free, compact } = this;
    let count = 0;
    for (let i = 0; i < this.n; i++) {
      if (held[i] !== 0) continue;
      free[count] = i;
      compact[count++] = added[i];
    }
    this.workspace = this.held.gather(free, count, compact);
    this.refiner = this.tryRefiner(this.workspace, count);
    this.factoredRows = this.refiner ? count : this.workspace.factorDefinite();
    return this.factoredRows === count ? -1 : free[this.factoredRows];
  }

  solve(b: Float64Array, factor: number, out: Float64Array): void {
    const { free, factoredRows, compact } = this;
    const workspace = this.workspace as Workspace;
    for (let k = 0; k < factoredRows; k++) compact[k] = factor * b[free[k]];
    if (this.refiner && !this.refiner.solve(compact.subarray(0, factoredRows))) {
      this.refiner = undefined;
      this.backOff();
      workspace.factorDefinite();
    }
    if (!this.refiner) workspace.solve(compact);
    for (let i = 0, k = 0; i < this.n; i++) out[i] = k < factoredRows && free[k] === i ? compact[k++] : 0;
  }

  /** Successive matrices are alike, so where float32 has failed or been slow, it is tried ever more rarely. */
  private tryRefiner(workspace: Workspace, count: number): Refiner | undefined {
    if (this.refiner && this.refiner.steps > stepsSaved(this.factoredRows)) this.backOff();
    else if (this.refiner) this.nextSkips = 1;
    if (!workspace.canRefine || this.skips-- > 0) return undefined;
    const refiner = Refiner.of(workspace, count, 1);
    if (!refiner) this.backOff();
    return refiner;
  }

  private backOff(): void {
    this.skips = this.nextSkips;
    this.nextSkips *= 2;
  }
}
