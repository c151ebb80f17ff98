// Other ways to state a planted program, none of which changes its fate or its minimum.
import { randomSource } from '../../../examples/problems/matrices.js';
import type { LinearConstraint } from '../../../src/index.js';
import { type Data, dot, type Limit, type Planted } from './planted.js';

export interface Restated extends Planted {
  /** The planted program's x, from this one's. */
  restore(x: number[]): number[];
  /** How far the origin has been moved, which costs x as many digits. */
  readonly origin: number;
  /** The factor on f. */
  readonly cost: number;
}

/** `random` is uniform between −1 and 1. */
type Change = (program: Restated, random: () => number) => Restated;

function pick<T>(random: () => number, choices: readonly T[]): T {
  return choices[Math.min(Math.floor(((random() + 1) / 2) * choices.length), choices.length - 1)];
}

function mapLimits(limits: Limit[], change: (limit: number, k: number) => number): Limit[] {
  return limits.map(({ lower, upper, y }, k) => ({ lower: change(lower, k), upper: change(upper, k), y }));
}

/** Each variable, each row and the objective get a unit within so many decades of 1. */
export function otherUnits(decades: number): Change {
  return (program, random) => {
    const { H, g, A, bounds, limits, restore } = program;
    const unit = (): number => 10 ** (decades * random());
    const [u, w, cost] = [g.map(unit), A.map(unit), unit()];
    return {
      ...program,
      H: H.map((row, i) => row.map((entry, j) => (entry * cost) / (u[i] * u[j]))),
      g: g.map((slope, i) => (slope * cost) / u[i]),
      A: A.map((row, k) => row.map((entry, i) => (entry * w[k]) / u[i])),
      bounds: mapLimits(bounds, (limit, i) => limit * u[i]),
      limits: mapLimits(limits, (limit, k) => limit * w[k]),
      cost: program.cost * cost,
      ray: program.ray.map((move, i) => move * u[i]),
      restore: (x) => restore(x.map((value, i) => value / u[i])),
    };
  };
}

const farOrigin: Change = (program, random) => {
  const { H, g, A, bounds, limits, restore } = program;
  const origin = pick(random, [2000, 1e6, 1.7e9]);
  const shift = g.map(() => pick(random, [0, origin, origin]));
  return {
    ...program,
    origin,
    g: g.map((slope, i) => slope - dot(H[i], shift)),
    bounds: mapLimits(bounds, (limit, i) => limit + shift[i]),
    limits: mapLimits(limits, (limit, k) => limit + dot(A[k], shift)),
    restore: (x) => restore(x.map((value, i) => value - shift[i])),
  };
};

const tinyEntries: Change = (program, random) => {
  const blur = (value: number): number => value || pick(random, [0, 6e-17, 1e-17, 1e-20, 1e-40, 1e-200]) * random();
  const limits = program.limits.map(({ lower, upper, y }) => {
    const zero = blur(0);
    return { lower: lower || zero, upper: upper || zero, y };
  });
  // A row or a column of nothing but tiny numbers would be a real one in other units.
  const { H, g, A } = program;
  const isUsed = g.map((slope, i) => slope !== 0 || H[i][i] !== 0 || A.some((row) => row[i] !== 0));
  const blurAll = (row: number[]): number[] =>
    row.map((entry, i) => (isUsed[i] && row.some(Boolean) ? blur(entry) : entry));
  return { ...program, A: A.map(blurAll), g: blurAll(g), limits };
};

/** Some of the variables that a bound holds are pressed to it far harder. */
const hugeCosts: Change = (program, random) => {
  const { g, bounds, ray } = program;
  const cost = pick(random, [1e8, 1e12, 1e15, 1e30]);
  return {
    ...program,
    g: g.map((slope, i) => slope + (ray[i] === 0 && random() > 0 ? Math.sign(bounds[i].y) * cost : 0)),
  };
};

/** Each limit that is absent, and not in the way of the ray, becomes a huge one. */
const idleBounds: Change = (program, random) => {
  const { A, bounds, limits, ray } = program;
  const huge = pick(random, [1e9, 1e12, Number.MAX_SAFE_INTEGER, 2 ** 63]);
  const close = (drift: (k: number) => number) => (limit: number, k: number) =>
    Number.isFinite(limit) || limit * drift(k) > 0 ? limit : Math.sign(limit) * huge * Math.max(program.origin, 1);
  return {
    ...program,
    bounds: mapLimits(
      bounds,
      close((i) => ray[i]),
    ),
    limits: mapLimits(
      limits,
      close((k) => dot(A[k], ray)),
    ),
  };
};

export const CHANGES = {
  plain: [],
  'other units': [otherUnits(6)],
  'far origins': [farOrigin],
  'tiny entries': [tinyEntries],
  'huge costs': [hugeCosts],
  'huge idle bounds': [idleBounds],
  'tiny entries and bounds': [tinyEntries, idleBounds],
  'units, origins, costs and bounds': [farOrigin, otherUnits(2), hugeCosts, idleBounds],
} satisfies Record<string, Change[]>;

export function restate(program: Planted, changes: readonly Change[], seed: number): Restated {
  const random = randomSource(seed + 1);
  return changes.reduce((last, change) => change(last, random), {
    ...program,
    origin: 0,
    cost: 1,
    restore: (x: number[]) => x,
  });
}

export function optionsOf({ A, bounds, limits }: Data): {
  lower: number[];
  upper: number[];
  constraints: LinearConstraint[];
} {
  const sides = (all: Limit[]) => ({ lower: all.map(({ lower }) => lower), upper: all.map(({ upper }) => upper) });
  return { ...sides(bounds), constraints: [{ matrix: A, ...sides(limits) }] };
}
