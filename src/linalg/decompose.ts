// Chooses how to factor a symmetric matrix, and judges whether it is singular.
import type { Factors, Workspace } from '../backend/backend.js';
import { mirror } from '../input/symmetry.js';
import { zeros } from '../pool.js';
import { applyScaling, balanceSymmetric } from './balance.js';
import { definiteMargin, roundingLevel, smallestEigenvalue } from './conditioning.js';
import { type Scaled, ScaledFactors } from './scaled-factors.js';

/** How many eigenvalues are positive, negative, and zero to working precision. */
export interface Inertia {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
}

export interface Decomposition {
  /** What was factored in A's place, if A needed scaling. */
  readonly scaled: Scaled | null;
  readonly inertia: Inertia;
  readonly logAbsDet: number;
}

/** What the pivots say. `largest` stands in for the size of the matrix, since L is bounded. */
interface Pivots {
  readonly inertia: Inertia;
  readonly logAbsDet: number;
  readonly largest: number;
}

/** The factors of an unscaled matrix are trusted if they stay this far from the rounding level. */
const SAFETY = 1000;

function readPivots(factors: Factors, n: number): Pivots {
  let positive = 0;
  let negative = 0;
  let largest = 0;
  let product = 1;
  let logAbsDet = 0;
  for (let i = 0; i < n; i++) {
    const pivot = factors.entry(i, i);
    const coupling = factors.coupling(i);
    const size = Math.abs(coupling === 0 ? pivot : coupling);
    if (size > largest) largest = size;
    if (coupling !== 0) {
      // The pivoting rule only takes blocks with a negative determinant.
      i++;
      positive++;
      negative++;
      logAbsDet += 2 * Math.log(size) + Math.log(1 - (pivot / coupling) * (factors.entry(i, i) / coupling));
      continue;
    }
    if (pivot > 1e-300) positive++;
    else if (pivot < -1e-300) negative++;
    // One logarithm for many pivots: at small orders it would cost as much as the factorization.
    const next = product * size;
    if (next > 1e-150 && next < 1e150) product = next;
    else logAbsDet += Math.log(size);
  }
  const inertia = { positive, negative, zero: n - positive - negative };
  return { inertia, logAbsDet: logAbsDet + Math.log(product), largest };
}

function hasPositiveDiagonal(A: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) if (!(A[i * n + i] > 0)) return false;
  return true;
}

/** Factors the loaded A. Returns its pivots if no eigenvalue is near zero: within `level`, relative to its size. */
function factorRegular(workspace: Workspace, A: Float64Array, n: number, level: number): Pivots | null {
  if (hasPositiveDiagonal(A, n)) {
    if (workspace.factorDefinite() === n) {
      // This margin is the same under every scaling, so it needs no safety factor.
      return definiteMargin(workspace, n, A, n + 1) > roundingLevel(n) ? readPivots(workspace, n) : null;
    }
    workspace.load(A);
  }
  workspace.factorPivoted();
  const pivots = readPivots(workspace, n);
  if (pivots.inertia.negative === 0 || pivots.inertia.zero > 0) return null;
  return smallestEigenvalue(workspace, zeros(n).fill(Math.sqrt(pivots.largest))) > level ? pivots : null;
}

function inertiaAfterShift(workspace: Workspace, A: Float64Array, n: number, shift: number): Inertia {
  const diagonal = zeros(n);
  for (let i = 0; i < n; i++) {
    diagonal[i] = A[i * n + i];
    A[i * n + i] += shift;
  }
  workspace.load(A);
  for (let i = 0; i < n; i++) A[i * n + i] = diagonal[i];
  workspace.factorPivoted();
  return readPivots(workspace, n).inertia;
}

/**
 * Factors a balanced matrix that is singular or nearly so. Small pivots are no reliable count of
 * small eigenvalues, but by Sylvester's law the inertias of A − τI and A + τI are.
 */
function factorDoubtful(workspace: Workspace, A: Float64Array, n: number): Pivots {
  const level = roundingLevel(n);
  let { positive } = inertiaAfterShift(workspace, A, n, -level);
  let { negative } = inertiaAfterShift(workspace, A, n, level);
  workspace.load(A);
  workspace.factorPivoted();
  const pivots = readPivots(workspace, n);
  // It has already failed the test for definiteness, and a zero pivot cannot be solved with.
  positive = Math.min(positive, pivots.inertia.positive, n - 1);
  negative = Math.min(negative, pivots.inertia.negative);
  const zero = n - positive - negative;
  return { ...pivots, inertia: { positive, negative, zero }, logAbsDet: zero > 0 ? -Infinity : pivots.logAbsDet };
}

/** Factors A, which `workspace` has loaded. Only a matrix that looks nearly singular pays for balancing. */
export function decompose(workspace: Workspace, A: Float64Array, n: number): Decomposition {
  const plain = factorRegular(workspace, A, n, SAFETY * roundingLevel(n));
  if (plain) return { scaled: null, inertia: plain.inertia, logAbsDet: plain.logAbsDet };

  const scaling = balanceSymmetric(A, n);
  const balanced = applyScaling(zeros(n * n), A, scaling, scaling);
  // Scaling can magnify a difference between the halves that was rounding.
  mirror(balanced, n, 'lower');
  workspace.load(balanced);
  const pivots = factorRegular(workspace, balanced, n, 4 * roundingLevel(n)) ?? factorDoubtful(workspace, balanced, n);
  const logScale = scaling.reduce((sum, scale) => sum + Math.log(scale), 0);
  return { scaled: { S: scaling, SAS: balanced }, inertia: pivots.inertia, logAbsDet: pivots.logAbsDet - 2 * logScale };
}

/** The factors of the original matrix, from those that `decompose` left in the workspace. */
export function unscaled(factors: Factors, { scaled }: Decomposition): Factors {
  return scaled ? new ScaledFactors(factors, scaled) : factors;
}
