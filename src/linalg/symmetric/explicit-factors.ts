// The L, D and P that `ldlt` shows. Their product must reproduce A, and D must have A's inertia. The factors that it
// solves with do both unless A was balanced: undoing the scaling can make their L huge, and rounding decides the signs
// of their smallest pivots.
import type { Factors } from '../../kernels/backend.js';
import { zeros } from '../../pool.js';
import { maxAbs } from '../../vectors.js';
import { powerOfTwoNear } from '../powers-of-two.js';
import { roundingLevel, smallestEigenvalue } from './conditioning.js';
import type { Decomposition } from './decomposition.js';
import type { Inertia } from './pivots.js';

/** P·A·Pᵀ = L·D·Lᵀ, where D is tridiagonal. */
export interface ExplicitFactors {
  readonly L: Float64Array;
  readonly diagonal: Float64Array;
  readonly coupling: Float64Array;
  readonly permutation: number[];
}

/** With a bound on each entry of P·A·Pᵀ − L·D·Lᵀ, relative to A's largest entry. */
type Candidate = ExplicitFactors & { readonly error: number };

/**
 * The error allowed in the product, in rounding levels. A pivot that is set to zero can be about n times an eigenvalue
 * at the rounding level, and this allows for that.
 */
const ALLOWED_ROUNDINGS = 16;

function expand(factors: Factors, n: number): ExplicitFactors {
  const L = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) L[i * n + j] = factors.entry(i, j);
    L[i * n + i] = 1;
  }
  return {
    L,
    diagonal: Float64Array.from({ length: n }, (_, i) => factors.entry(i, i)),
    coupling: Float64Array.from({ length: n }, (_, i) => factors.coupling(i)),
    permutation: Array.from({ length: n }, (_, i) => factors.origin(i)),
  };
}

/** For each row, the size of its block of D. */
function blockSizes({ diagonal, coupling }: ExplicitFactors): Float64Array {
  return diagonal.map((pivot, i) => Math.abs(coupling[i] || coupling[i - 1] || pivot));
}

/** Gives D this inertia by changing its smallest blocks. Returns which rows have changed. */
function imposeInertia(factors: ExplicitFactors, sizes: Float64Array, inertia: Inertia): boolean[] {
  const { diagonal, coupling } = factors;
  const isChanged = Array.from(sizes, () => true);
  let { positive, negative } = inertia;
  const blocks = [...sizes.keys()].filter((i) => !coupling[i - 1]).sort((a, b) => sizes[b] - sizes[a]);
  for (const i of blocks) {
    const up = Number(coupling[i] !== 0 || diagonal[i] > 0);
    const down = Number(coupling[i] !== 0 || diagonal[i] < 0);
    if (up > positive || down > negative || up + down === 0) continue;
    isChanged.fill(false, i, i + up + down);
    positive -= up;
    negative -= down;
  }
  // Those that are left, smallest last, take the signs that are still missing, and then zero.
  for (const i of blocks.flatMap((i) => (coupling[i] ? [i, i + 1] : [i]))) {
    if (!isChanged[i]) continue;
    const sign = positive-- > 0 ? 1 : negative-- > 0 ? -1 : 0;
    diagonal[i] = sign * (sizes[i] || Number.MIN_VALUE);
    coupling[i] = 0;
  }
  return isChanged;
}

/** value·factor², but not zero unless the value is. */
function keepingSign(value: number, factor: number): number {
  return value * factor * factor || Math.sign(value) * Number.MIN_VALUE;
}

/** Turns the factors of S·A·S into a candidate for A, whose largest entry is `size`. */
function toCandidate(factors: ExplicitFactors, unscaling: Float64Array, size: number, inertia: Inertia): Candidate {
  const { L, diagonal, coupling, permutation } = factors;
  const n = diagonal.length;
  const sizes = blockSizes(factors);
  const isChanged = imposeInertia(factors, sizes, inertia);
  const t = permutation.map((row) => unscaling[row]);
  let error = 0;
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let j = 0; j <= i; j++) {
      sum += L[i * n + j] * L[i * n + j] * sizes[j] * (isChanged[j] ? 1 : Number.EPSILON);
      L[i * n + j] = (L[i * n + j] * t[i]) / t[j];
    }
    error = Math.max(error, ((sum * t[i]) / size) * t[i]);
    diagonal[i] = keepingSign(diagonal[i], t[i]);
    if (coupling[i] !== 0) coupling[i] = coupling[i] * t[i] * t[i + 1];
  }
  return { ...factors, error: maxAbs(L) < Infinity && maxAbs(diagonal) < Infinity ? error : Infinity };
}

/** Factors A with its rows in this order, unscaled but for one common factor, so that pivoting bounds L. */
function factorUnscaled(decomposition: Decomposition, A: Float64Array, order: number[], inertia: Inertia): Candidate {
  const { backend, n } = decomposition;
  const size = maxAbs(A);
  const t = powerOfTwoNear(Math.sqrt(size));
  const workspace = backend.workspace(n);
  workspace.load(A.map((_, k) => A[order[Math.floor(k / n)] * n + order[k % n]] / t / t));
  workspace.factorPivoted();
  const factors = expand(workspace.factors(), n);
  const permutation = factors.permutation.map((i) => order[i]);
  return toCandidate({ ...factors, permutation }, zeros(n).fill(t), size, inertia);
}

export function explicitFactors(decomposition: Decomposition, inertia: Inertia): ExplicitFactors {
  const { factors, n } = decomposition;
  const A = decomposition.original();
  const size = A ? maxAbs(A) : 0;
  if (!A || size === 0) return expand(factors, n);

  let best = toCandidate(expand(factors, n), decomposition.unscaling(), size, inertia);
  if (inertia.positive === n) return best;
  const order = [...best.permutation.keys()];
  for (let attempt = 0; attempt < 2 && !(best.error <= ALLOWED_ROUNDINGS * roundingLevel(n)); attempt++) {
    if (attempt > 0) {
      // A singular matrix need not have a small pivot, unless the rows where its null vector is largest come last.
      const nullVector = zeros(n);
      smallestEigenvalue(factors, zeros(n).fill(1), nullVector);
      order.sort((a, b) => Math.abs(nullVector[a]) - Math.abs(nullVector[b]));
    }
    const other = factorUnscaled(decomposition, A, order, inertia);
    if (!(best.error <= other.error)) best = other;
  }
  return best;
}
