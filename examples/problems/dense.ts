import { matrixWithEigenvalues, multiply, randomVector } from './matrices.js';
import type { Problem } from './problem.js';

export interface DenseProblem extends Problem {
  readonly solution: Float64Array;
  gradient(x: ArrayLike<number>, g: Float64Array | number[]): void;
  /** Both for the price of one. */
  fWithGradient(x: ArrayLike<number>, g: Float64Array): number;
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
  function evaluate(x: ArrayLike<number>, g?: Float64Array | number[]): number {
    for (let i = 0; i < n; i++) e[i] = x[i] - solution[i];
    multiply(A, e, Ae);
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const cubic = quartic * e[i] * e[i] * e[i];
      sum += (Ae[i] / 2 + cubic / 4 + c[i]) * e[i];
      if (g) g[i] = Ae[i] + cubic + c[i];
    }
    return sum;
  }
  return {
    name: `dense ${n}`,
    solution,
    x0: Array(n).fill(0),
    lower: Array(n).fill(bounded ? -1 : -Infinity),
    upper: Array(n).fill(bounded ? 1 : Infinity),
    f: (x) => evaluate(x),
    gradient: (x, g) => void evaluate(x, g),
    fWithGradient: evaluate,
    hessian(x, H) {
      H.set(A);
      for (let i = 0; i < n; i++) H[i * n + i] += 3 * quartic * (x[i] - solution[i]) ** 2;
    },
  };
}
