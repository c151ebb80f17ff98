// Chooses how to factor a symmetric matrix, and judges whether it is singular.

import { mirror } from '../../input/symmetry.js';
import type { Backend, Workspace } from '../../kernels/backend.js';
import { zeros } from '../../pool.js';
import { balanceSymmetric } from '../balance.js';
import { applyScaling } from '../diagonal-scaling.js';
import { boundSmallestEigenvalue, isSafelyDefinite, roundingLevel, smallestEigenvalue } from './conditioning.js';
import { Decomposition } from './decomposition.js';
import { type Inertia, largestPivot, pivotInertia } from './pivots.js';

/** Its factors last as long as the workspace, unless they are kept. */
export interface Decomposed {
  readonly decomposition: Decomposition;
  readonly inertia: Inertia;
}

/**
 * The pivoted factors of an unscaled matrix are trusted if its smallest |eigenvalue| is this many times the rounding
 * level.
 */
const SAFETY = 1000;

export function hasPositiveDiagonal(A: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) if (!(A[i * n + i] > 0)) return false;
  return true;
}

function factorIndefinite(workspace: Workspace, A: Float64Array, n: number, safety: number): Inertia | null {
  workspace.factorPivoted();
  const inertia = pivotInertia(workspace, n);
  if (inertia.negative === 0 || inertia.zero > 0) return null;
  const size = largestPivot(workspace, n);
  const level = safety * roundingLevel(n);
  if (boundSmallestEigenvalue(workspace, A, n) / size > level) return inertia;
  return smallestEigenvalue(workspace, zeros(n).fill(Math.sqrt(size))) > level ? inertia : null;
}

/** Factors the loaded A. Returns null if an eigenvalue is near zero: within `safety` times the rounding level. */
function factorNonsingular(workspace: Workspace, A: Float64Array, n: number, safety: number): Inertia | null {
  if (hasPositiveDiagonal(A, n)) {
    if (workspace.factorDefinite() === n) {
      // This test is the same under every scaling, so it needs no safety factor.
      return isSafelyDefinite(workspace, n, A, n + 1) ? { positive: n, negative: 0, zero: 0 } : null;
    }
    workspace.load(A);
  }
  return factorIndefinite(workspace, A, n, safety);
}

function factorShifted(workspace: Workspace, A: Float64Array, n: number, shift: number): Inertia {
  const diagonal = zeros(n);
  for (let i = 0; i < n; i++) {
    diagonal[i] = A[i * n + i];
    A[i * n + i] += shift;
  }
  workspace.load(A);
  for (let i = 0; i < n; i++) A[i * n + i] = diagonal[i];
  workspace.factorPivoted();
  return pivotInertia(workspace, n);
}

/**
 * Factors a balanced matrix that is singular or nearly so. Small pivots are no reliable count of
 * small eigenvalues, but by Sylvester's law the inertias of A − τI and A + τI are.
 */
function factorNearlySingular(workspace: Workspace, A: Float64Array, n: number): Inertia {
  const lowered = factorShifted(workspace, A, n, -roundingLevel(n));
  const raised = factorShifted(workspace, A, n, roundingLevel(n));
  const own = factorShifted(workspace, A, n, 0);
  // It has already failed the test for definiteness, and a zero pivot cannot be solved with.
  const positive = Math.min(lowered.positive, own.positive, n - 1);
  const negative = Math.min(raised.negative, own.negative);
  return { positive, negative, zero: n - positive - negative };
}

function factorBalanced(backend: Backend, workspace: Workspace, A: Float64Array, n: number): Decomposed {
  const S = balanceSymmetric(A, n);
  const SAS = applyScaling(new Float64Array(n * n), A, S, S);
  // Scaling can magnify a difference between the halves that was rounding.
  mirror(SAS, n, 'lower');
  workspace.load(SAS);
  const inertia = factorNonsingular(workspace, SAS, n, 4) ?? factorNearlySingular(workspace, SAS, n);
  // Refinement calls the backend between two solves.
  const factors = workspace.factors().keep();
  return { decomposition: new Decomposition(backend, factors, n, n - inertia.zero, { S, SAS }), inertia };
}

/** Factors A, which `workspace` has loaded. Only a matrix that looks nearly singular pays for balancing. */
export function decompose(backend: Backend, workspace: Workspace, A: Float64Array, n: number): Decomposed {
  const inertia = factorNonsingular(workspace, A, n, SAFETY);
  if (!inertia) return factorBalanced(backend, workspace, A, n);
  return { decomposition: new Decomposition(backend, workspace.factors(), n, n), inertia };
}
