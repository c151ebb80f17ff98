import type { TriangleOptions } from '../input/symmetry.js';
import type { LinearConstraint, RunOptions } from './minimize.js';

/** Options of {@link minimizeQuadratic}. `triangle` applies to H. */
export interface QuadraticOptions extends Pick<RunOptions, 'lower' | 'upper' | 'backend'>, TriangleOptions {
  constraints?: readonly LinearConstraint[] | undefined;
  /**
   * If rows conflict, each may miss its limit by this fraction of the limit. Use 1e-6 for data that were float32.
   * Default: 1e-10, capped at an absolute 1e-10.
   */
  tolerance?: number | undefined;
  /** Default: 500. */
  maxIterations?: number | undefined;
}
