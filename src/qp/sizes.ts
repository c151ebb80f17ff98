// Guesses at how large a solution is. A poor one costs iterations, and never decides an answer.
import { zeros } from '../pool.js';
import type { Program } from './program.js';
import { LARGEST_ROUNDED_ZERO } from './rounded-zeros.js';

/** Among smaller numbers, one this large probably stands for infinity: a prohibitive cost, or an inactive bound. */
const NEVER = 1e9;
/** A size of this many times the lower quartile probably stands for infinity too. */
export const OUTLIER = 1e6;
/** The quantile that is taken. An interior method suffers more from a guess that is too small than too large. */
const LARGE = 0.9;

/** Typical magnitudes, all scaled by `Setup.units`. */
export interface Sizes {
  readonly x: number;
  /** Of g, and of the whole gradient. */
  readonly slope: number;
  readonly gradient: number;
}

/** A size, in units, that few of the values exceed. It is 0 if they tell nothing. */
function typical(values: Float64Array, unit: (k: number) => number): number {
  const isOrdinary = (value: number): boolean => Math.abs(value) > LARGEST_ROUNDED_ZERO && Math.abs(value) < NEVER;
  const hasOrdinary = values.some(isOrdinary);
  const sizes = values
    .map((value, k) => (!hasOrdinary || isOrdinary(value) ? Math.abs(value) / unit(k) : 0))
    .filter((size) => size > 0 && size < Infinity)
    .sort();
  const ordinary = sizes.filter((size) => size <= OUTLIER * sizes[sizes.length >> 2]);
  return ordinary[Math.floor(LARGE * (ordinary.length - 1))] ?? 0;
}

export function guessSizes({ n, m, H, g, lower, upper }: Program, units: Float64Array): Sizes {
  const curvatures = H?.diagonal() ?? zeros(n);
  const limits = zeros(2 * (n + m));
  limits.set(lower);
  limits.set(upper, n + m);
  const x = typical(limits, (k) => units[k % (n + m)]) || typical(g, (i) => Math.abs(curvatures[i]) * units[i]) || 1;
  const slopes = g.map((slope, i) => Math.abs(slope) + Math.abs(curvatures[i]) * units[i] * x);
  const gradient = typical(slopes, (i) => 1 / units[i]) || x;
  return { x, slope: typical(g, (i) => 1 / units[i]) || gradient, gradient };
}
