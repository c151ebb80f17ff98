// `minimize` on a sparse Hessian, beside the same problem with other models.
import { grid } from '../../examples/problems/sparse.js';
import { dot, type MinimizeOptions, minimize, multiply, sparse } from '../../src/index.js';
import { type Contest, compressedParts } from './contest.js';

interface Case extends Pick<Contest, 'problem' | 'sciPy'> {
  readonly f: (x: Float64Array) => number;
  readonly x0: Float64Array;
  readonly own: MinimizeOptions;
  readonly other: readonly [name: string, options: MinimizeOptions];
}

function rosenbrock(n: number, isDense: boolean): Case {
  const row = new Int32Array(2 * n).map((_, k) => 2 * (k >> 2) + (k & 1));
  const sparsity = sparse(n, n, { row, column: row.map((_, k) => k >> 1), value: row });
  const gradient = (x: Float64Array, out: Float64Array): void => {
    for (let i = 0; i < n; i += 2) {
      out[i + 1] = 200 * (x[i + 1] - x[i] * x[i]);
      out[i] = -2 * x[i] * out[i + 1] - 2 * (1 - x[i]);
    }
  };
  const hessianAt = (start: (i: number) => number, below: number) => (x: Float64Array, out: Float64Array) => {
    for (let i = 0; i < n; i += 2) {
      out[start(i)] = 1200 * x[i] * x[i] - 400 * x[i + 1] + 2;
      out[start(i) + 1] = out[start(i) + below] = -400 * x[i];
      out[start(i) + below + 1] = 200;
    }
  };
  return {
    problem: 'Rosenbrock',
    f(x) {
      let sum = 0;
      for (let i = 0; i < n; i += 2) sum += 100 * (x[i + 1] - x[i] * x[i]) ** 2 + (1 - x[i]) ** 2;
      return sum;
    },
    x0: new Float64Array(n).map((_, i) => (i % 2 ? 1 : -1.2)),
    own: { gradient, hessian: hessianAt((i) => 2 * i, 2), sparsity },
    other: isDense
      ? ['dense Hessian', { gradient, hessian: hessianAt((i) => i * (n + 1), n) }]
      : ['limited memory', { gradient }],
  };
}

/** A membrane whose edge is held at 0, and which its weight presses onto a dome. */
function obstacle(side: number): Case {
  const inner = grid(side, 2, 0);
  const K = inner.withValues(inner.value.map((entry) => (entry > 0 ? 4 : entry)));
  const weight = new Float64Array(side * side).fill(10 / side ** 2);
  const lower = weight.map(
    (_, k) => 0.1 - 4 * (((k % side) / side - 0.5) ** 2 + (Math.floor(k / side) / side - 0.5) ** 2),
  );
  const gradient = (x: Float64Array, out: Float64Array): Float64Array => multiply(K, x, { add: weight, out });
  return {
    problem: 'obstacle',
    f: (x) => dot(x, multiply(K, x)) / 2 + dot(weight, x),
    x0: new Float64Array(side * side),
    own: { gradient, lower, hessian: () => K, sparsity: K },
    other: ['limited memory', { gradient, lower }],
    sciPy: ['L-BFGS-B', { K: compressedParts(K), weight: [...weight], lower: [...lower] }],
  };
}

function contestOf({ f, x0, own, other: [name, options], ...rest }: Case): Contest {
  return { ...rest, n: x0.length, own: () => minimize(f, x0, own), others: { [name]: () => minimize(f, x0, options) } };
}

export function minimizeContests(): Contest[] {
  return [rosenbrock(1000, true), rosenbrock(100_000, false), obstacle(300)].map(contestOf);
}
