// The objective functions of the thesis's 14 problems.
// biome-ignore-all format: a term a line reads like the formula
import { type Smooth, type Square, sumOfSquares } from '../problems/problem.js';

const { sin, cos, exp, atan, hypot, PI } = Math;

/** The squares of each group of `size` variables, given the index of its first. */
function grouped(size: number, squares: (x: ArrayLike<number>, i: number) => Square[]): Smooth {
  return sumOfSquares((x) => Array.from({ length: x.length / size }, (_, k) => squares(x, k * size)).flat());
}

function valley(weight: number, x: ArrayLike<number>, i: number): Square[] {
  return [
    [weight, x[i + 1] - x[i] ** 2, [[i, -2 * x[i]], [i + 1, 1]], [[i, i, -2]]],
    [1, 1 - x[i], [[i, -1]]],
  ];
}

/** weight·(xᵢ − c·xⱼ)⁴ */
function fourthPower(weight: number, x: ArrayLike<number>, i: number, c: number, j: number): Square {
  const t = x[i] - c * x[j];
  return [weight, t * t, [[i, 2 * t], [j, -2 * c * t]], [[i, i, 2], [i, j, -2 * c], [j, j, 2 * c * c]]];
}

/** 2x₁² + 3x₂² − 4x₁x₂ − 3 */
export const tiltedBowl = sumOfSquares((x) => [[2, x[0] - x[1], [[0, 1], [1, -1]]], [1, x[1], [[1, 1]]]], -3);

/** 2x₁² + 4x₂² − 4x₁ − 8x₂ */
export const shiftedBowl = sumOfSquares((x) => [[2, x[0] - 1, [[0, 1]]], [4, x[1] - 1, [[1, 1]]]], -6);

export const roundBowl = sumOfSquares((x) => [[1, x[0], [[0, 1]]], [1, x[1], [[1, 1]]]]);

/** x₁⁴ + x₁² + x₂² + 5 */
export const quarticBowl = sumOfSquares((x) => [
  [1, x[0] ** 2, [[0, 2 * x[0]]], [[0, 0, 2]]],
  [1, x[0], [[0, 1]]],
  [1, x[1], [[1, 1]]],
], 5);

export const rosenbrock = grouped(2, (x, i) => valley(100, x, i));

export const powell = grouped(4, (x, i) => [
  [1, x[i] + 10 * x[i + 1], [[i, 1], [i + 1, 10]]],
  [5, x[i + 2] - x[i + 3], [[i + 2, 1], [i + 3, -1]]],
  fourthPower(1, x, i + 1, 2, i + 2),
  fourthPower(10, x, i, 1, i + 3),
]);

/** Its 10.1·(u² + v²) + 19.8·u·v is written as 10·(u + v)² + 0.1·(u − v)². */
export const wood = sumOfSquares((x) => [
  ...valley(100, x, 0),
  ...valley(90, x, 2),
  [10, 2 - x[1] - x[3], [[1, -1], [3, -1]]],
  [0.1, x[1] - x[3], [[1, 1], [3, -1]]],
]);

export const trigonometricPair = sumOfSquares((x) => {
  const [s0, c0, s1, c1] = [sin(x[0]), cos(x[0]), sin(x[1]), cos(x[1])];
  return [
    [1, c0 - c1 + 2 * s0, [[0, 2 * c0 - s0], [1, s1]], [[0, 0, -c0 - 2 * s0], [1, 1, c1]]],
    [1, 3 * c1 + 2 * s1 - c0 - 2, [[0, s0], [1, 2 * c1 - 3 * s1]], [[0, 0, c0], [1, 1, -3 * c1 - 2 * s1]]],
  ];
});

/** Σᵢ (5 − Σⱼ cos xⱼ + 5 sin xᵢ − 5i·(1 − cos xᵢ))² */
export const trigonometric = sumOfSquares((point) => {
  const x = Array.from(point);
  const shared = x.reduce((sum, value) => sum - cos(value), 5);
  return x.map((own, i): Square => {
    const k = 5 * (i + 1);
    return [
      1,
      shared + 5 * sin(own) - k * (1 - cos(own)),
      x.map((value, j) => [j, sin(value) + (i === j ? 5 * cos(own) - k * sin(own) : 0)]),
      x.map((value, j) => [j, j, cos(value) - (i === j ? 5 * sin(own) + k * cos(own) : 0)]),
    ];
  });
});

export const helicalValley = sumOfSquares((x) => {
  const [a, b, r] = [x[0], x[1], hypot(x[0], x[1])];
  const turn = 10 / (2 * PI);
  const [k2, k4] = [turn / r ** 2, turn / r ** 4];
  return [
    [100, x[2] - turn * atan(b / a), [[0, k2 * b], [1, -k2 * a], [2, 1]],
      [[0, 0, -2 * k4 * a * b], [0, 1, k4 * (a * a - b * b)], [1, 1, 2 * k4 * a * b]]],
    [100, r - 1, [[0, a / r], [1, b / r]], [[0, 0, b * b / r ** 3], [0, 1, -a * b / r ** 3], [1, 1, a * a / r ** 3]]],
    [1, x[2], [[2, 1]]],
  ];
});

const polynomial = (x: ArrayLike<number>): number => 4 * x[0] ** 2 + 2 * x[1] ** 2 + 4 * x[0] * x[1] + 2 * x[1] + 1;

export const exponentialBowl: Smooth = {
  f: (x) => exp(x[0]) * polynomial(x),
  gradient(x, g) {
    g[0] = exp(x[0]) * (polynomial(x) + 8 * x[0] + 4 * x[1]);
    g[1] = exp(x[0]) * (4 * x[0] + 4 * x[1] + 2);
  },
  hessian(x, H) {
    H[0] = exp(x[0]) * (polynomial(x) + 16 * x[0] + 8 * x[1] + 8);
    H[1] = H[2] = exp(x[0]) * (4 * x[0] + 4 * x[1] + 6);
    H[3] = 4 * exp(x[0]);
  },
};
