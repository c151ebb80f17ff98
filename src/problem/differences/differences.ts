import { zeros } from '../../pool.js';
import type { Task } from '../../task.js';
import { maxAbs } from '../../vectors.js';
import type { Box } from '../box.js';
import type { Differencing } from '../objective.js';
import type { Scales } from '../scales.js';
import { Calibration, CENTRAL_STEP } from './calibration.js';
import { type Sampler, Stencil } from './stencil.js';

/** √ε, which balances rounding and truncation in a forward difference. */
export const FORWARD_STEP = 1.5e-8;
/** Forward differences are abandoned once no step changes the function by this multiple of its rounding error. */
const FAINT_RESPONSE = 100;
/** The function's range decays by this factor per gradient, so that a huge f at the start does not set its scale. */
export const FADING = 0.5;
/** Two measurements of the same noise rarely differ by this factor. */
const NOISE_CHANGE = 5;
/** All steps are chosen again once any variable has moved by this many scales. */
const DRIFT = 0.5;
/** The stricter limit on that move which applies before the convergence test. */
const FINAL_DRIFT = 0.01;
/**
 * A step is chosen again once its response has fallen by this factor, which leaves the derivative under two digits, or
 * its second difference has grown by it, as when a kink has come within the step.
 */
const CHANGED_RESPONSE = 30;

/** Finite differences for any number of outputs: forward while those suffice, then central with calibrated steps. */
export class Differences implements Differencing {
  private order: 'forward' | 'central' | 'extrapolated' = 'forward';
  private readonly stencil: Stencil;
  private readonly calibration: Calibration;
  /** Each variable's central step (0 until chosen), and the response and second difference when it was chosen. */
  private readonly steps: Float64Array;
  private readonly responses: Float64Array;
  private readonly secondDifferences: Float64Array;
  private readonly chosenAt: Float64Array;
  /** The least response that a step was chosen with. */
  private faintest = Infinity;
  /** f when the steps were last chosen for its noise. */
  private noiseSetAt = Infinity;
  private range = 0;
  private readonly centre = zeros(1);

  constructor(
    private readonly box: Box,
    private readonly scales: Scales,
    sample: Sampler,
    noise: number,
    outputs = 1,
  ) {
    this.stencil = new Stencil(box, sample, outputs);
    this.calibration = new Calibration(this.stencil);
    this.calibration.floor = noise;
    if (noise > 0) this.order = 'central';
    this.steps = zeros(box.n);
    this.responses = zeros(box.n);
    this.secondDifferences = zeros(box.n);
    this.chosenAt = zeros(box.n);
  }

  /** For a function of one output, whose value at x is f. */
  gradient(x: Float64Array, f: number, out: Float64Array): Task<void> {
    this.centre[0] = f;
    return this.jacobian(x, this.centre, out);
  }

  /** Writes the derivatives at x, a row for each of the values there. Fixed variables get zeros. */
  *jacobian(x: Float64Array, values: Float64Array, out: Float64Array): Task<void> {
    const { stencil, box } = this;
    const { slope } = stencil;
    const isForward = this.order === 'forward';
    const magnitude = maxAbs(values);
    this.range = Math.max(this.range * FADING, magnitude);
    stencil.centre(x, values);
    if (!isForward) this.forgetSteps(x, DRIFT);
    let isFaint = isForward;
    for (let i = 0; i < box.n; i++) {
      if (box.isFixed(i)) slope.fill(0);
      else yield* isForward ? stencil.line(i, FORWARD_STEP * this.scales.of[i]) : this.central(i, magnitude);
      for (let k = 0; k < slope.length; k++) out[k * box.n + i] = slope[k];
      isFaint &&= maxAbs(slope) * stencil.step <= FAINT_RESPONSE * Number.EPSILON * magnitude;
    }
    if (isFaint && this.improve(x)) yield* this.jacobian(x, values, out);
  }

  /** Whether the next gradient at x will be more accurate than the last. */
  improve(x: Float64Array): boolean {
    if (this.order !== 'forward') return this.forgetSteps(x, FINAL_DRIFT);
    this.order = 'central';
    this.chosenAt.set(x);
    return true;
  }

  /** Turns from central to fourth-order differences. Returns false if it already has. */
  extrapolate(isClearOfZero: boolean): boolean {
    if (this.order !== 'central') return false;
    this.order = 'extrapolated';
    // A step that was chosen elsewhere may now span a jump in the curvature, as where a penalty sets in.
    // Where the errors of f exceed its rounding, though, a new step could be lost in them.
    if (isClearOfZero && this.calibration.floor === 0) this.clearSteps();
    return true;
  }

  /** The best step known for a central difference. */
  centralStep(i: number): number {
    return this.steps[i] || CENTRAL_STEP * this.scales.of[i];
  }

  /** Records the noise. Steps are chosen again if it swamps one of them, or is far less than they were chosen for. */
  setNoise(noise: number, f: number): boolean {
    const { calibration } = this;
    const isNoisier = noise > NOISE_CHANGE * calibration.floor && noise * FAINT_RESPONSE > this.faintest;
    if (!isNoisier && !(f < this.noiseSetAt && noise > 0 && NOISE_CHANGE ** 2 * noise < calibration.floor))
      return false;
    this.noiseSetAt = f;
    calibration.floor = noise;
    if (this.order === 'forward') this.order = 'central';
    this.clearSteps();
    return true;
  }

  /** The right step for one variable depends on all the others, so a large move of any one invalidates all steps. */
  private forgetSteps(x: Float64Array, drift: number): boolean {
    const size = (i: number): number => Math.min(this.scales.of[i], this.centralStep(i) / CENTRAL_STEP);
    if (x.every((value, i) => Math.abs(value - this.chosenAt[i]) <= drift * size(i))) return false;
    this.clearSteps();
    this.chosenAt.set(x);
    return true;
  }

  private clearSteps(): void {
    this.steps.fill(0);
    this.faintest = Infinity;
  }

  private *central(i: number, magnitude: number): Task<void> {
    const { stencil, steps } = this;
    if (steps[i] > 0) yield* stencil.parabola(i, steps[i]);
    if (!(steps[i] > 0 && this.stillSuits(i))) yield* this.chooseStep(i, magnitude);
    if (this.order === 'extrapolated' && stencil.response() > 0) yield* stencil.richardson(i);
  }

  private *chooseStep(i: number, magnitude: number): Task<void> {
    const { stencil, calibration, steps } = this;
    yield* calibration.run(i, this.scales.of[i], magnitude, this.range);
    // A step that grew without finding a response may be far too long once other variables move, so it is not kept.
    steps[i] = stencil.response() === 0 ? CENTRAL_STEP * this.scales.of[i] : stencil.step;
    this.faintest = Math.min(this.faintest, stencil.response());
    this.responses[i] =
      calibration.wasLevel && calibration.floor === 0 ? 0 : Math.min(stencil.response(), calibration.clearResponse());
    this.secondDifferences[i] = Math.max(stencil.secondDifference(), calibration.clearResponse());
  }

  /** A step chosen on a slope may be too short where the slope vanishes, and one chosen on a plateau too long. */
  private stillSuits(i: number): boolean {
    const { stencil, responses, secondDifferences } = this;
    // With noise, a zero response may only mean that the function is quantised.
    if (!(responses[i] > 0)) return stencil.response() === 0 && this.calibration.floor === 0;
    const hasChanged =
      CHANGED_RESPONSE * stencil.response() < responses[i] ||
      stencil.secondDifference() > CHANGED_RESPONSE * secondDifferences[i];
    return !hasChanged && stencil.leastRise !== 0;
  }
}
