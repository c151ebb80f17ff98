import { indefiniteMatrix, largest, multiply, randomVector } from '../../examples/problems/matrices.js';
import { symmetricEigen } from '../../src/index.js';
import type { ContenderOf, JobOf } from '../contender.js';
import type { Entries } from '../entries.js';

export const OPERATIONS = ['product', 'eigenvectors', 'eigenvalues', 'SVD'] as const;

export type Operation = (typeof OPERATIONS)[number];

/** A is row-major with n columns. Only the product uses B. */
export interface Problem {
  readonly n: number;
  readonly A: Float64Array;
  readonly B: Float64Array;
}

/** A product is `left` alone. Otherwise A = left·diag(values)·rightᵀ, or there are only the `values`. */
export interface Answer {
  readonly left?: Entries;
  readonly values?: ArrayLike<number>;
  readonly right?: Entries;
}

export type Job = JobOf<Answer>;

export type Contender = ContenderOf<Operation, Problem, Answer>;

export const eigenAnswer = (values: ArrayLike<number>, V: Entries): Answer => ({ left: V, values, right: V });

export function makeProblem(operation: Operation, n: number): Problem {
  const A = operation.startsWith('eigen') ? indefiniteMatrix(n) : randomVector(n * n, 1);
  return { n, A, B: randomVector(operation === 'product' ? n * n : 0, 2) };
}

const apply = (M: Entries, rows: number, x: Float64Array): Float64Array =>
  new Float64Array(rows).map((_, i) => x.reduce((sum, entry, j) => sum + M(i, j) * entry, 0));

function distance(found: Float64Array, expected: Float64Array): number {
  return largest(expected.map((entry, i) => entry - found[i])) / largest(expected);
}

/** The relative error of an answer, in its effect on a random vector. That covers the vectors' orthogonality too. */
export function errorOf({ n, A, B }: Problem, { left, values, right }: Answer): number {
  const [m, x] = [A.length / n, randomVector(n, 3)];
  if (!left) return distance(Float64Array.from(values ?? []).sort(), symmetricEigen(A).values);
  if (!values || !right) return distance(apply(left, m, x), multiply(A, multiply(B, x)));
  const departure = (Q: Entries, rows: number): number =>
    distance(
      apply((i, j) => Q(j, i), n, apply(Q, rows, x)),
      x,
    );
  const weights = apply((i, j) => values[i] * right(j, i), n, x);
  return Math.max(distance(apply(left, m, weights), multiply(A, x)), departure(left, m), departure(right, n));
}
