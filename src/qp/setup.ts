import type { Kkt } from '../matrix/kkt.js';
import { zeros } from '../pool.js';
import type { Convexity } from './convexity.js';
import type { Program } from './program.js';
import { guessSizes, type Sizes } from './sizes.js';

/** What every method needs to know of a program, beyond its numbers. */
export class Setup {
  /** What the methods solve: the given program with the rows of the `Kkt`, which may lack its rounded zeros. */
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

  /** A good guess at the active set needs none, so they are found on demand. */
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
