import type { Constraint } from '../../src/index.js';
import { type Box, draws, type Point, type Problem } from './problem.js';

/** The run sees y = unit·x + origin, and the value factor·f + offset, in a box given in terms of x. */
export interface Change extends Box {
  readonly unit: number[];
  readonly origin: number[];
  readonly factor: number;
  readonly offset: number;
  readonly constraints?: Constraint[];
}

/** `sizes` has the magnitude of each variable, and `best` is the lowest value. `vary` gives a factor for each seed. */
type Maker = (given: Problem & { sizes: number[]; best: number; vary(): number }) => Partial<Change>;

/** Seeds other than 0 vary each figure of a change by up to this factor. */
const VARIATION = 3;

const UNITS = [1e3, 1e-4, 1e6, 0.03, 1e-6, 70];

/** Of a sum over the variables, in their sizes. Trials and probes cross it, and a run that has no minimum must not. */
function idleLimit({ minimum, sizes, vary }: Parameters<Maker>[0]): number {
  return minimum === 'none' ? 1e300 : 1e3 * sizes.length * vary();
}

/** Restatements of a problem that leave its geometry as it was. */
export const CHANGES = {
  plain: () => ({}),
  'moved origin': ({ sizes, vary }) => ({ origin: sizes.map((size, i) => size * (i % 2 ? -137 : 291) * vary()) }),
  'uneven start': ({ x0, sizes, vary }) => ({
    origin: sizes.map((size, i) => (size * Math.sin(i + 1) * vary()) / 10 ** ((i + 1) % 4) - x0[i]),
  }),
  'other units': ({ x0, vary }) => ({ unit: x0.map((_, i) => UNITS[i % UNITS.length] * vary()) }),
  'f scaled up': ({ vary }) => ({ factor: 1e7 * vary() }),
  'f scaled down': ({ vary }) => ({ factor: 1e-7 * vary() }),
  'f offset': ({ best, vary }) => ({ offset: 1e4 * Math.max(1, Math.abs(best)) * vary() }),
  'idle bounds': ({ lower, upper, sizes, vary }) => ({
    lower: lower.map((bound, i) => Math.max(bound, -1e3 * Math.max(1, sizes[i]) * vary())),
    upper: upper.map((bound, i) => Math.min(bound, 1e3 * Math.max(1, sizes[i]) * vary())),
  }),
  'idle row': (given) => ({
    constraints: [{ matrix: given.sizes.map((size, i) => (i % 2 ? -1 : 1) / size), upper: idleLimit(given) }],
  }),
  'idle function': (given) => {
    const f = (x: Float64Array): number => Math.hypot(...x.map((value, i) => value / given.sizes[i]));
    return { constraints: [{ f, upper: idleLimit(given) }] };
  },
} satisfies Record<string, Maker>;

export type ChangeName = keyof typeof CHANGES;

export function makeChange(name: ChangeName, problem: Problem, minimizer: number[], best: number, seed = 0): Change {
  const { x0, lower, upper } = problem;
  const sizes = x0
    .map((value, i) => Math.max(Math.abs(value), Math.abs(minimizer[i])))
    .map((size) => (size > 1e-12 ? size : 1));
  const none = { lower, upper, unit: x0.map(() => 1), origin: x0.map(() => 0), factor: 1, offset: 0 };
  const { uniform } = draws(seed);
  const vary = (): number => (seed === 0 ? 1 : VARIATION ** (2 * uniform() - 1));
  return { ...none, ...CHANGES[name]({ ...problem, sizes, best, vary }) };
}

export function toChanged(x: Point, { unit, origin }: Change): number[] {
  return unit.map((size, i) => size * x[i] + origin[i]);
}

/** The way back, which takes a bound to exactly that bound. It reuses its array. */
export function restorer(change: Change): (y: Point) => Float64Array {
  const { unit, origin, lower, upper } = change;
  const [low, high] = [toChanged(lower, change), toChanged(upper, change)];
  const x = new Float64Array(unit.length);
  return (y) => {
    for (let i = 0; i < x.length; i++) {
      if (y[i] < low[i] || y[i] > high[i]) throw new RangeError(`x[${i}] = ${y[i]} is outside the box`);
      const inside = Math.min(Math.max((y[i] - origin[i]) / unit[i], lower[i]), upper[i]);
      x[i] = y[i] === low[i] ? lower[i] : y[i] === high[i] ? upper[i] : inside;
    }
    return x;
  };
}
