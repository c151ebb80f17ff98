import { dot, matrixWithEigenvalues, multiply, randomVector } from './matrices.js';
import type { Problem } from './problem.js';

export interface DenseProblem extends Problem {
  readonly solution: Float64Array;
}

export interface DenseShape {
  /** Of the quadratic part, whose eigenvalues are spread evenly in the logarithm. Default: 100. */
  condition?: number;
  /** The weight of the quartic term; 0 gives a quadratic. Default: 1. */
  quartic?: number;
  /** Whether there is a box, on whose boundary half of the variables end. Default: true. */
  bounded?: boolean;
  seed?: number;
}

/** The convex f = ½ e·A·e + q·Σ eᵢ⁴/4 + c·e with e = x − x* and a dense A. Its minimum is 0, at a known x*. */
export function denseProblem(
  n: number,
  { condition = 100, quartic = 1, bounded = true, seed = 1 }: DenseShape = {},
): DenseProblem {
  const A = matrixWithEigenvalues(
    Array.from({ length: n }, (_, i) => condition ** (i / Math.max(n - 1, 1))),
    seed,
  );
  const isOnBound = (i: number): boolean => bounded && i % 2 === 1;
  const draws = randomVector(n, seed + 1);
  const solution = draws.map((draw, i) => (isOnBound(i) ? Math.sign(draw) : 0.9 * draw));
  // The multipliers, which press those variables against their bounds.
  const c = draws.map((draw, i) => (isOnBound(i) ? -draw : 0));
  const [e, Ae] = [new Float64Array(n), new Float64Array(n)];
  const locate = (x: ArrayLike<number>): void => {
    for (let i = 0; i < n; i++) e[i] = x[i] - solution[i];
    multiply(A, e, Ae);
  };
  return {
    name: `dense ${n}`,
    solution,
    x0: Array(n).fill(0),
    lower: Array(n).fill(bounded ? -1 : -Infinity),
    upper: Array(n).fill(bounded ? 1 : Infinity),
    f(x) {
      locate(x);
      let sum = dot(e, Ae) / 2 + dot(c, e);
      for (let i = 0; i < n; i++) sum += (quartic * (e[i] * e[i]) * (e[i] * e[i])) / 4;
      return sum;
    },
    gradient(x, g) {
      locate(x);
      for (let i = 0; i < n; i++) g[i] = Ae[i] + quartic * e[i] * e[i] * e[i] + c[i];
    },
    hessian(x, H) {
      H.set(A);
      for (let i = 0; i < n; i++) H[i * n + i] += 3 * quartic * (x[i] - solution[i]) ** 2;
    },
  };
}
