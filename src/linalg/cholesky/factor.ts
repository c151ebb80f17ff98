// Cholesky factors are held as L·D·Lᵀ, which the definite kernel makes without a square root.

import { loadChecked } from '../../input/symmetry.js';
import type { Backend, Workspace } from '../../kernels/backend.js';
import { zeros } from '../../pool.js';
import { maxAbs } from '../../vectors.js';
import { applyScaling, diagonalOf, TINY_DIAGONAL, unitScaling } from '../diagonal-scaling.js';
import { NotPositiveDefiniteError } from '../errors.js';
import { powerOfTwoNear } from '../powers-of-two.js';
import { isSafelyDefinite, roundingLevel } from '../symmetric/conditioning.js';
import { Decomposition } from '../symmetric/decomposition.js';
import { RunningSum } from './running-sum.js';

/** The machine epsilon of float32. A covariance that was stored in float32 has pivots down to about −n times this. */
const SINGLE_EPSILON = 2 ** -23;

/** Positive pivots up to this many times the most negative one count as rounding noise too. */
const NOISE_SPREAD = 4;

export interface CholeskyFactor {
  readonly decomposition: Decomposition;
  /** If the rank is not full, the pivots that are kept. The others count as zero. */
  readonly keptPivots?: readonly number[];
  /** With `semidefinite`, the matrix itself, for later changes. */
  readonly matrix?: RunningSum;
}

/** The matrix's name in error messages, and the advice that they end with. */
interface MatrixLabel {
  readonly name: string;
  readonly advice?: string;
}

export function notDefinite({ name, advice = '' }: MatrixLabel, row: number): NotPositiveDefiniteError {
  return new NotPositiveDefiniteError(
    `${name} is not positive definite: the pivot of row ${row} is not positive${advice}`,
    row,
  );
}

/** Succeeds whenever the pivots are positive. */
export function factorDefinite(backend: Backend, given: Float64Array, n: number, label: MatrixLabel): CholeskyFactor {
  const workspace = backend.workspace(n, 'keep');
  const A = loadChecked(workspace, given, n, 'A');
  let rows = workspace.factorDefinite();
  let scaling: { S: Float64Array } | undefined;
  if (rows < n && A[rows * n + rows] > 0 && A[rows * n + rows] < TINY_DIAGONAL) {
    scaling = { S: unitScaling(diagonalOf(A, n), 1) };
    workspace.load(applyScaling(zeros(n * n), A, scaling.S, scaling.S));
    rows = workspace.factorDefinite();
  }
  if (rows < n) throw notDefinite(label, rows);
  return { decomposition: new Decomposition(backend, workspace.factors().keep(), n, n, scaling) };
}

/** The size of the negative part of the pivot at i. A block of order 2 always has a negative eigenvalue. */
function negativePart(workspace: Workspace, i: number): number {
  return Math.max(Math.abs(workspace.coupling(i)), -workspace.entry(i, i));
}

/**
 * Rook pivoting bounds L, so that setting the pivots that are noise to zero changes A by no more than noise.
 * Returns the row of the most negative pivot instead, if it is below −`tolerance` in S·A·S.
 */
function factorRevealingRank(
  backend: Backend,
  A: Float64Array,
  sizes: Float64Array,
  S: Float64Array,
  tolerance: number,
): CholeskyFactor | number {
  const n = S.length;
  const SAS = applyScaling(zeros(n * n), A, S, S);
  const workspace = backend.workspace(n);
  workspace.load(SAS);
  workspace.factorPivoted();
  let noise = 0;
  for (let i = 0; i < n; i++) {
    noise = Math.max(noise, negativePart(workspace, i));
    if (!(noise <= tolerance)) return workspace.origin(workspace.coupling(i) === 0 ? i : i + 1);
  }

  const level = Math.max(NOISE_SPREAD * noise, roundingLevel(2 * n + 8));
  const keptPivots: number[] = [];
  for (let i = 0; i < n; i++) {
    const row = workspace.origin(i);
    // Each pivot is compared with its own row's size, so that a variable in small units keeps its variance.
    if (workspace.coupling(i) !== 0) i++;
    else if (workspace.entry(i, i) > level * Math.abs(sizes[row] * S[row] * S[row])) keptPivots.push(i);
  }
  const decomposition = new Decomposition(backend, workspace.factors().keep(), n, keptPivots.length, { S });
  return { decomposition, keptPivots };
}

/** Pivots only if it has to. If A comes from a chain of changes, `history` gives the size of its rounding errors. */
export function factorSemidefinite(
  backend: Backend,
  given: Float64Array,
  n: number,
  name: string,
  history?: RunningSum,
): CholeskyFactor {
  const workspace = backend.workspace(n, 'keep');
  const A = loadChecked(workspace, given, n, 'A');
  const matrix = history ?? RunningSum.of(A, n);
  const sizes = matrix.sizes();
  if (workspace.factorDefinite() === n && isSafelyDefinite(workspace, n, sizes, 1)) {
    return { decomposition: new Decomposition(backend, workspace.factors().keep(), n, n), matrix };
  }
  // Scaling to a unit diagonal makes the test independent of units. But where cancellation has left some variances no
  // larger than the errors of the others, it magnifies those errors, so the second attempt uses one scale for all.
  const size = Math.max(maxAbs(A), maxAbs(sizes));
  let factor = factorRevealingRank(backend, A, sizes, unitScaling(sizes, size), roundingLevel(8 * n));
  if (typeof factor !== 'number') return { ...factor, matrix };
  const common = new Float64Array(n).fill(1 / powerOfTwoNear(Math.sqrt(size)));
  const tolerance = 2 * n * SINGLE_EPSILON + roundingLevel(8 * n) * (matrix.largestTerm / size);
  factor = factorRevealingRank(backend, A, sizes, common, tolerance);
  if (typeof factor !== 'number') return { ...factor, matrix };
  throw new NotPositiveDefiniteError(
    `${name} is not positive semidefinite: the pivot of row ${factor} is negative by more than rounding`,
    factor,
  );
}
