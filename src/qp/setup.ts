import type { Kkt } from '../matrix/kkt.js';
import { zeros } from '../pool.js';
import type { Convexity } from './convexity.js';
import type { Program } from './program.js';
import { guessSizes, type Sizes } from './sizes.js';

/** What every method needs to know of a program, beyond its numbers. */
export class Setup {
  /**
   * The program that the methods solve: the given one with the `Kkt`'s rows, from which tiny entries may be dropped.
   */
  readonly program: Program;
  /** The unit of each row of C in which the KKT matrix is of size 1. That of its multiplier is the reciprocal. */
  readonly units: Float64Array;
  private guessed: Sizes | undefined;

  constructor(
    readonly given: Program,
    readonly kkt: Kkt,
    readonly convexity: Convexity,
  ) {
    const { scales, A } = kkt;
    this.program = A === given.A ? given : { ...given, A };
    this.units = zeros(scales.length);
    for (let k = 0; k < scales.length; k++) this.units[k] = k < given.n ? scales[k] : 1 / scales[k];
  }

  /** The sizes are computed on demand, since a good guess at the active set needs none. */
  get sizes(): Sizes {
    this.guessed ??= guessSizes(this.program, this.units);
    return this.guessed;
  }

  /** The same limits without an objective. */
  feasibility(elasticity?: Float64Array): Setup {
    const program = { ...this.given, H: null, g: zeros(this.given.n), elasticity };
    return new Setup(program, this.kkt.withoutHessian(), { isStrict: false });
  }
}
