import type { Task } from '../task.js';

/** A point with its value and gradient, to be read only. */
export interface Point {
  readonly x: Float64Array;
  readonly f: number;
  readonly g: Float64Array;
  /** Under constraints g is the gradient of the Lagrangian, and this is that of f. */
  readonly fullGradient?: Float64Array | undefined;
}

/**
 * Controls finite differences. The methods that return a boolean say whether the next gradient will be more accurate.
 */
export interface Differencing {
  improve(x: Float64Array): boolean;
  /**
   * Turns to Richardson extrapolation, as a last resort. `isClearOfZero` says that ε·|f| is a fair estimate of f's
   * rounding error.
   */
  extrapolate(isClearOfZero: boolean): boolean;
  /** Records the measured noise of f. It is absent where the differences measure noise themselves. */
  setNoise?(noise: number, f: number): boolean;
  /** The best step known for a central difference. */
  centralStep(i: number): number;
}

/** f and its gradient: a user's function, or a sum of squares. */
export abstract class Objective {
  /** Where the gradient comes from, unless the user supplied it. */
  abstract readonly differences: Differencing | undefined;
  /** Whether f itself is differenced, so that its noise is magnified in the gradient. */
  abstract readonly isDifferenced: boolean;
  /** Whether f is known not to fall for ever. */
  abstract readonly isBoundedBelow: boolean;
  /** Whether `value` writes the gradient too. */
  abstract readonly isCombined: boolean;
  /** The error of f beyond its rounding, as stated or last measured. */
  noise: number;

  constructor(readonly statedNoise = 0) {
    this.noise = statedNoise;
  }

  abstract value(x: Float64Array, g?: Float64Array): Task<number>;
  /** Writes the gradient at x, where the value has just been found to be f. It may come out not finite. */
  abstract gradient(x: Float64Array, f: number, out: Float64Array): Task<void>;
  /** The rounding error of f near the point. */
  abstract rounding(point: Point): number;
  /** Throws the error that names why the value or the gradient at the start is not finite. */
  abstract refuseStart(f: number, g: Float64Array): never;

  /** The error of f near the point, from rounding or noise. */
  error(point: Point): number {
    return Math.max(this.rounding(point), this.noise);
  }

  /** Records a measurement of the noise. Returns whether the finite-difference steps will change as a result. */
  setNoise(noise: number, point: Point): boolean {
    this.noise = Math.max(noise > this.rounding(point) ? noise : 0, this.statedNoise);
    return !!this.differences?.setNoise?.(this.noise, point.f);
  }
}
