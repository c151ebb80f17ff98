import type { Matrix } from '../../input/matrix.js';
import { readOptions, readPositive } from '../../input/options.js';
import { loadChecked, readSymmetric, type TriangleOptions } from '../../input/symmetry.js';
import { readPositiveVector, readVector, type VectorLike } from '../../input/vector.js';
import { type BackendOptions, selectBackend } from '../../kernels/select.js';
import { checkOverflow, overflowError } from '../../linalg/overflow.js';
import { timesPowerOfTwo } from '../../linalg/powers-of-two.js';
import { DenseCurvature } from '../../matrix/curvature/dense.js';
import { solveTrustRegion } from '../../matrix/curvature/more-sorensen.js';
import { ShiftedSystem } from '../../matrix/curvature/shifted-system.js';
import { zeros } from '../../pool.js';
import { needsRescaling, rescale, type TrustRegionProblem } from './trust-region-units.js';

/** Options of {@link trustRegionStep}. */
export interface TrustRegionStepOptions extends BackendOptions, TriangleOptions {
  /** The diagonal of S, all positive. Default: ones. */
  scale?: VectorLike | undefined;
}

/** What {@link trustRegionStep} returns. */
export interface TrustRegionStep {
  /** The minimiser d. */
  step: Float64Array;
  /** The μ ≥ 0 with (H + μS²)·d = −g; 0 if the radius does not bind. */
  shift: number;
}

const OPTIONS = ['scale', 'backend', 'triangle'] as const;

function solveLoaded(dense: DenseCurvature, { g, radius, scale }: TrustRegionProblem): TrustRegionStep {
  const system = new ShiftedSystem(dense, g.length);
  system.scale.set(scale);
  const step = new Float64Array(g.length);
  return { step, shift: solveTrustRegion(system, g, radius, step) };
}

function solveRescaled(dense: DenseCurvature, problem: TrustRegionProblem): TrustRegionStep {
  const rescaled = rescale(problem);
  dense.load(rescaled.H);
  const { step, shift } = solveLoaded(dense, rescaled);
  return {
    step: step.map((entry, i) => timesPowerOfTwo(entry, rescaled.stepExponents[i])),
    shift: timesPowerOfTwo(shift, rescaled.shiftExponent),
  };
}

/**
 * Minimises g·d + ½ d·H·d over ‖diag(scale)·d‖ ≤ radius, for any symmetric H, in at most 60
 * factorizations. The hard case, where g has no part along the lowest eigenvector, is included.
 *
 * @example
 * trustRegionStep([[1, 0], [0, 1]], [-3, -4], 1); // { step: [0.6, 0.8], shift: 4 }
 */
export function trustRegionStep(
  H: Matrix,
  g: VectorLike,
  radius: number,
  options?: TrustRegionStepOptions,
): TrustRegionStep {
  const given = readOptions(options, OPTIONS);
  const { n, entries } = readSymmetric(H, 'H', given.triangle);
  const gradient = readVector(g, 'g', n);
  readPositive(radius, 'radius');
  const scale = given.scale === undefined ? zeros(n).fill(1) : readPositiveVector(given.scale, 'scale', n);

  const dense = new DenseCurvature(selectBackend(given.backend, n), n);
  const problem = { H: loadChecked(dense, entries, n, 'H'), g: gradient, radius, scale };
  const { step, shift } = needsRescaling(problem) ? solveRescaled(dense, problem) : solveLoaded(dense, problem);
  if (shift === Infinity) throw overflowError('the shift');
  return { step: checkOverflow(step, 'the step'), shift };
}
