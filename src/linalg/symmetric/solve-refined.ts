// Decides whether a solve should start in float32.
import type { Workspace } from '../../kernels/backend.js';
import { zeros } from '../../pool.js';
import { maxAbs } from '../../vectors.js';
import { Refiner, SINGLE_ROUNDOFF, stepsSaved, symmetricEntry } from './refiner.js';

/**
 * The refinement steps for one right-hand side of a well-conditioned matrix, with its part of the test for
 * definiteness.
 */
const STEPS_PER_SOLVE = 3;

/**
 * Whether some row is coupled only to negligible entries of b, as when both b and a kernel matrix decay. The solution
 * then usually decays too, and refinement cannot resolve its tail. Sizes are measured after scaling to a unit diagonal.
 */
function hasDecoupledRow(workspace: Workspace, b: Float64Array): boolean {
  const n = b.length;
  const scale = zeros(n);
  const sizes = zeros(n);
  for (let i = 0; i < n; i++) {
    scale[i] = 1 / Math.sqrt(workspace.entry(i, i));
    sizes[i] = Math.abs(b[i]) * scale[i];
  }
  const negligible = SINGLE_ROUNDOFF * maxAbs(sizes);
  const reaches = (j: number, i: number): boolean =>
    sizes[j] > negligible && Math.abs(symmetricEntry(workspace, i, j)) * scale[i] * scale[j] * sizes[j] > negligible;
  // The search starts from the entry that reached the last row, which is likely to reach this one too.
  for (let i = 0, j = 0; i < n; i++) {
    for (let tries = 0; sizes[i] <= negligible && !reaches(j, i); j = (j + 1) % n) if (++tries === n) return true;
  }
  return false;
}

function columnOf(X: Float64Array, columns: number, j: number): Float64Array {
  const column = zeros(X.length / columns);
  for (let i = 0; i < column.length; i++) column[i] = X[i * columns + j];
  return column;
}

/**
 * X = A⁻¹·X, for the matrix of order n in a workspace. Returns false, with X and the matrix as they were, where
 * factors in float64 must decide or would be faster.
 */
export function solveRefined(workspace: Workspace, n: number, X: Float64Array, columns: number): boolean {
  if (!workspace.canRefine || STEPS_PER_SOLVE * columns >= stepsSaved(n)) return false;
  const sides = Array.from({ length: columns }, (_, j) => columnOf(X, columns, j));
  if (sides.some((b) => hasDecoupledRow(workspace, b))) return false;
  const refiner = Refiner.of(workspace, n, columns);
  if (!refiner || !sides.every((b) => refiner.solve(b))) return false;
  for (const [j, x] of sides.entries()) for (let i = 0; i < n; i++) X[i * columns + j] = x[i];
  return true;
}
