import { numberError } from '../input/describe.js';
import { findNonFinite } from '../input/vector.js';
import type { Task } from '../task.js';
import type { Box } from './box.js';
import { Differences } from './differences/differences.js';
import { Objective, type Point } from './objective.js';
import type { Scales } from './scales.js';
import type { UserFunctions } from './user-functions.js';

/** A user's function, with their gradient or differences for it. */
export class FunctionObjective extends Objective {
  readonly isBoundedBelow = false;
  readonly isCombined: boolean;
  readonly isDifferenced: boolean;
  readonly differences: Differences | undefined;

  constructor(
    private readonly user: UserFunctions,
    box: Box,
    scales: Scales,
    noise: number,
  ) {
    super(noise);
    this.isCombined = user.isCombined;
    this.isDifferenced = !user.hasGradient;
    if (this.isDifferenced) this.differences = new Differences(box, scales, (x, out) => user.sample(x, out), noise);
  }

  value(x: Float64Array, g?: Float64Array): Task<number> {
    return this.user.value(x, g);
  }

  gradient(x: Float64Array, f: number, out: Float64Array): Task<void> {
    return this.differences?.gradient(x, f, out) ?? this.user.gradient(x, out);
  }

  rounding({ f }: Point): number {
    return Number.EPSILON * Math.abs(f);
  }

  refuseStart(f: number, g: Float64Array): never {
    if (Number.isNaN(f) && this.user.takesSeveral)
      throw new RangeError('f must be finite at the start, got NaN; it gets one array, so write ([a, b]) => …');
    if (!Number.isFinite(f)) throw numberError('f', 'finite at the start', f);
    const i = findNonFinite(g);
    if (this.user.hasGradient) throw numberError(`gradient[${i}]`, 'finite at the start', g[i]);
    throw new RangeError(`f is not finite on either side of the start along x0[${i}], so it has no gradient there`);
  }
}
