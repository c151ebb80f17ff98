import type { Task } from '../../task.js';
import { CentralColumn, type Choice } from './central-column.js';
import type { Jacobian } from './jacobian.js';
import type { Sweep } from './sweep.js';

/** Central differences for a Jacobian. Steps are reused from point to point while they remain suitable. */
export class CentralDifferences {
  private readonly choices: (Choice | undefined)[] = [];
  /** The norm of the residuals' rounding error, as estimated from J. */
  private rounding = 0;
  /** Caches `noiseRatio`. It is undefined after the choice that set it has been dropped. */
  private largestNoise: number | undefined = 0;

  constructor(
    private readonly J: Jacobian,
    private readonly sweep: Sweep,
  ) {}

  /** The norm of the residuals' noise, as found by the searches for steps. */
  get noise(): number {
    return this.rounding * this.noiseRatio;
  }

  /** The noise as a multiple of the rounding error. */
  get noiseRatio(): number {
    this.largestNoise ??= this.choices.reduce((largestNoise, choice) => Math.max(largestNoise, choice?.noise ?? 0), 0);
    return this.largestNoise;
  }

  /** The step that was last chosen for a parameter. */
  stepOf(i: number): number | undefined {
    return this.choices[i]?.step;
  }

  /** Drops a parameter's step, so that it is chosen again. */
  forget(i: number): void {
    const noise = this.choices[i]?.noise ?? 0;
    if (noise > 0 && noise === this.largestNoise) this.largestNoise = undefined;
    this.choices[i] = undefined;
  }

  /** Computes J at x, where the residuals are r. `isNoiseFree` says that they have no errors beyond rounding. */
  fill(x: Float64Array, r: Float64Array, residualNorm: number, isNoiseFree: boolean): void {
    const { J, sweep } = this;
    const site = { x, residualNorm, isNoiseFree, noiseRatio: () => this.noiseRatio };
    J.centre(x, r, residualNorm);
    sweep.run(sweep.batches.flat(), x, r, (i, stencil) => this.take(i, new CentralColumn(J, i, stencil, site)));
    this.rounding = J.rounding(x, residualNorm);
  }

  private *take(i: number, column: CentralColumn): Task<void> {
    const { J, choices } = this;
    let choice = choices[i];
    if (!(choice && (yield* column.retake(choice)))) {
      this.forget(i);
      choice = choices[i] = yield* column.choose();
      if (this.largestNoise !== undefined) this.largestNoise = Math.max(this.largestNoise, choice.noise);
    }
    J.errors[i] = Math.max(choice.error, J.leastError) * J.norms[i];
  }
}
