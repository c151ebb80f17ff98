// Equations in one unknown, each with a bracket.
import { randomSource } from './matrices.js';

export interface RootProblem {
  readonly f: (x: number) => number;
  readonly bracket: [number, number];
  /** The root, where the problem was built from it. */
  readonly planted?: number;
}

const { exp, sin, log, sqrt, PI } = Math;

function steps(first: number, last: number, step = 1): number[] {
  return Array.from({ length: (last - first) / step + 1 }, (_, k) => first + k * step);
}

function family(ns: number[], bracket: [number, number], f: (x: number, n: number) => number): RootProblem[] {
  return ns.map((n) => ({ f: (x) => f(x, n), bracket }));
}

function poles(x: number): number {
  let sum = 0;
  for (let i = 1; i <= 20; i++) sum += (2 * i - 5) ** 2 / (x - i * i) ** 3;
  return -2 * sum;
}

/** The 154 cases of the 15 functions of Alefeld, Potra and Shi (1995), with the parameters that SciPy tests on. */
export function alefeldPotraShi(): RootProblem[] {
  return [
    family([0], [PI / 2, PI], (x) => sin(x) - x / 2),
    ...steps(1, 10).map((n) => family([n], [n * n + 1e-9, (n + 1) ** 2 - 1e-9], poles)),
    family([1, 2, 3], [-9, 31], (x, n) => [-40, -100, -200][n - 1] * x * exp(-n * x)),
    family(steps(4, 12, 2), [0, 5], (x, n) => x ** n - 0.2),
    family(steps(4, 12, 2), [0, 5], (x, n) => x ** n - 1),
    family(steps(8, 14, 2), [-0.95, 4.05], (x, n) => x ** n - 1),
    family([0], [0, 1.5], (x) => sin(x) - 0.5),
    family([...steps(1, 5), ...steps(20, 100, 20)], [0, 1], (x, n) => 2 * x * exp(-n) - 2 * exp(-n * x) + 1),
    family([5, 10, 20], [0, 1], (x, n) => (1 + (1 - n) ** 2) * x - (1 - n * x) ** 2),
    family([2, 5, 10, 15, 20], [0, 1], (x, n) => x * x - (1 - x) ** n),
    family([1, 2, 4, 5, 8, 15, 20], [0, 1], (x, n) => (1 + (1 - n) ** 4) * x - (1 - n * x) ** 4),
    family([1, 5, 10, 15, 20], [0, 1], (x, n) => exp(-n * x) * (x - 1) + x ** n),
    family([2, 5, 15, 20], [0.01, 1], (x, n) => (n * x - 1) / ((n - 1) * x)),
    family([...steps(2, 6), ...steps(7, 33, 2)], [1, 100], (x, n) => x ** (1 / n) - n ** (1 / n)),
    family([0], [-1, 4], (x) => x / exp(1 / (x * x))),
    family(steps(1, 40), [-1000, PI / 2], (x, n) => (n / 20) * (x <= 0 ? -1 : x / 1.5 + sin(x) - 1)),
    family(
      [...steps(20, 40), ...steps(100, 1000, 100)],
      [-1000, 1e-4],
      (x, n) => exp(Math.min(Math.max(500 * (n + 1) * x, 0), 1)) - 1.859,
    ),
  ].flat();
}

/** The normal distribution function, by its Taylor series. Beyond ±8.5 it is 0 or 1 to rounding. */
function normal(z: number): number {
  if (Math.abs(z) > 8.5) return z > 0 ? 1 : 0;
  let sum = 0;
  for (let term = z, k = 3; sum + term !== sum; term *= (z * z) / k, k += 2) sum += term;
  return 0.5 + (sum * exp((-z * z) / 2)) / sqrt(2 * PI);
}

function uniformSource(seed: number): (low: number, high: number) => number {
  const random = randomSource(seed);
  return (low, high) => low + ((high - low) * (random() + 1)) / 2;
}

/** The volatility at which the Black-Scholes formula gives a call's price, for strikes within two deviations. */
export function impliedVolatilities(count: number, seed: number): RootProblem[] {
  const uniform = uniformSource(seed);
  return Array.from({ length: count }, () => {
    const [planted, years] = [uniform(0.05, 1), uniform(0.05, 3)];
    const strike = 100 * exp(uniform(-2, 2) * planted * sqrt(years));
    const price = (volatility: number): number => {
      const deviation = volatility * sqrt(years);
      const d = log(100 / strike) / deviation + deviation / 2;
      return 100 * normal(d) - strike * normal(d - deviation);
    };
    // A quote has few digits, so f is not exactly 0 at a number that is known beforehand.
    const quote = Number(price(planted).toPrecision(10));
    return { f: (volatility) => price(volatility) - quote, bracket: [1e-4, 5], planted };
  });
}

/** The rate at which an outlay equals the present value of 3 to 40 payments. */
export function ratesOfReturn(count: number, seed: number): RootProblem[] {
  const uniform = uniformSource(seed);
  return Array.from({ length: count }, () => {
    const payments = Array.from({ length: Math.round(uniform(3, 40)) }, () => uniform(10, 500));
    const presentValue = (rate: number): number => payments.reduceRight((sum, next) => (sum + next) / (1 + rate), 0);
    const planted = uniform(-0.1, 0.4);
    const outlay = Number(presentValue(planted).toPrecision(10));
    return { f: (rate) => presentValue(rate) - outlay, bracket: [-0.9, 10], planted };
  });
}
