import {
  backwardError,
  definiteMatrix,
  indefiniteMatrix,
  multiply,
  randomVector,
} from '../../examples/problems/matrices.js';
import type { ContenderOf, JobOf } from '../contender.js';
import type { Entries } from '../entries.js';

export const SHIFT = 0.5;

/**
 * The operations, with their conventional flop counts per n³, which are 0 where the work is O(n²).
 * 'many solves' has n right-hand sides and starts from the factors. 'least squares' has 2n rows.
 */
export const FLOPS = {
  factor: 1 / 3,
  'shifted solve': 1 / 3,
  inverse: 1,
  'indefinite factor': 1 / 3,
  'general inverse': 2,
  cholesky: 1 / 3,
  'many solves': 2,
  update: 0,
  downdate: 0,
  append: 0,
  'general solve': 2 / 3,
  'least squares': 10 / 3,
} as const;

export type Operation = keyof typeof FLOPS;

export interface Problem {
  readonly n: number;
  readonly A: Float64Array;
  readonly b: Float64Array;
}

/** Its answer is the x that its result gives for the problem's b. */
export type Job = JobOf<ArrayLike<number>>;

export type Contender = ContenderOf<Operation, Problem, ArrayLike<number>>;

export function makeProblem(operation: Operation, n: number): Problem {
  const b = randomVector(n, 2);
  if (operation.startsWith('general') || operation === 'least squares') return { n, b, A: randomVector(n * n, 1) };
  return { n, b, A: operation === 'indefinite factor' ? indefiniteMatrix(n) : definiteMatrix(n) };
}

export function shifted({ A, n }: Problem): Float64Array {
  return A.map((entry, k) => (k % (n + 1) === 0 ? entry + SHIFT : entry));
}

/** A + b·bᵀ */
export function updated({ A, b, n }: Problem): Float64Array {
  return A.map((entry, k) => entry + b[Math.floor(k / n)] * b[k % n]);
}

export function manySides(n: number): Float64Array {
  return randomVector(n * n, 3);
}

/** A with n more rows, and the right-hand side whose solution is the problem's b. */
export function tallSystem({ A, b, n }: Problem): Problem {
  const tall = new Float64Array(2 * n * n);
  tall.set(A);
  tall.set(manySides(n), n * n);
  return { n, A: tall, b: multiply(tall, b) };
}

/** The square system that a job's answer must satisfy. */
export function checkedSystem(operation: Operation, problem: Problem): Problem {
  if (operation === 'shifted solve') return { ...problem, A: shifted(problem) };
  if (operation === 'update') return { ...problem, A: updated(problem) };
  if (operation === 'many solves') return { ...problem, b: multiply(manySides(problem.n), problem.b) };
  return operation === 'least squares' ? { ...problem, b: multiply(problem.A, problem.b) } : problem;
}

/** X·b, for checking an inverse or many solutions at once. */
export function applyInverse(X: Entries, b: Float64Array): Float64Array {
  return b.map((_, i) => b.reduce((sum, entry, j) => sum + X(i, j) * entry, 0));
}

/** Solves L·Lᵀ·x = b, for checking a Cholesky factor. */
export function applyCholesky(L: Entries, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let i = 0; i < x.length; i++) {
    for (let j = 0; j < i; j++) x[i] -= L(i, j) * x[j];
    x[i] /= L(i, i);
  }
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= L(i, i);
    for (let j = 0; j < i; j++) x[j] -= L(i, j) * x[i];
  }
  return x;
}

const WORST_RESIDUAL = 1e-11;

/** The backward error of a contender's answer to a `checkedSystem`. Throws if the answer is wrong. */
export function checkAnswer(name: string, operation: Operation, { A, b, n }: Problem, x: ArrayLike<number>): number {
  const residual = backwardError(A, x, b);
  if (x.length === n && residual < WORST_RESIDUAL) return residual;
  throw new Error(`${name} gave a wrong ${operation} at n = ${n}: residual ${residual}`);
}
