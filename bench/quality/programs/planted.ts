import { randomSource } from '../../../examples/problems/matrices.js';
import { list } from '../formula.js';

export type Fate = 'converged' | 'infeasible' | 'unbounded';

/** The limits of a variable or a row, and its multiplier at the solution. */
export interface Limit {
  readonly lower: number;
  readonly upper: number;
  readonly y: number;
}

export interface Data {
  readonly H: number[][];
  readonly g: number[];
  readonly A: number[][];
  readonly bounds: Limit[];
  readonly limits: Limit[];
}

export interface Planted extends Data {
  readonly fate: Fate;
  /** The least f, if it converges, and the direction in which f falls for ever, if it is unbounded. */
  readonly best: number;
  readonly ray: number[];
}

export function dot(u: readonly number[], v: ArrayLike<number>): number {
  return u.reduce((sum, value, i) => sum + value * v[i], 0);
}

export function objectiveOf({ H, g }: Pick<Data, 'H' | 'g'>, x: number[]): number {
  return dot(g, x) + x.reduce((sum, value, i) => sum + (value * dot(H[i], x)) / 2, 0);
}

/**
 * A program that is built around its solution x, with any rank of H, repeated and dependent rows, fixed variables, and
 * active limits whose multiplier is 0. Its `fate` may be spoilt by a row in conflict, or by a ray.
 */
export function plantedProgram(seed: number, fate: Fate = 'converged', largest = 12, isLinear = false): Planted {
  const random = randomSource(seed);
  const below = (count: number): number => Math.min(Math.floor(((random() + 1) / 2) * count), count - 1);
  const sparse = (): number => (below(3) ? below(9) - 4 : 0);
  const n = 1 + below(largest);
  const ray = list(n, (i) => (fate !== 'unbounded' ? 0 : i === 0 ? 1 : below(3) - 1));
  const across = (row: number[]): number[] => [row[0] - dot(row, ray), ...row.slice(1)];
  const roots = list(isLinear ? 0 : below(n + 3), () => across(list(n, sparse)));
  const H = list(n, (i) => list(n, (j) => roots.reduce((sum, row) => sum + row[i] * row[j], 0)));
  const A = list(1 + below(2 * n), () => list(n, sparse));
  for (let count = below(3); count > 0; count--) {
    const [a, b] = [A[below(A.length)], A[below(A.length)]];
    A.push(a.map((entry, i) => entry + (count - 1) * b[i]));
  }
  const x = list(n, () => (below(3) ? 3 * random() : 0));
  const plant = (value: number, drift: number): Limit => {
    const room = (): number => (below(2) ? Infinity : 1.5 + random());
    const force = below(4) ? 1.1 + random() : 0;
    const [lower, upper, y] = [
      [value, value, force * random()],
      [value, value + room(), force],
      [value - room(), value, -force],
      [value - room(), value + room(), 0],
      [value - room(), value + room(), 0],
    ][below(5)];
    return { lower: drift < 0 ? -Infinity : lower, upper: drift > 0 ? Infinity : upper, y };
  };
  const bounds = x.map((value, i) => plant(value, ray[i]));
  const limits = A.map((row) => plant(dot(row, x), dot(row, ray)));
  const g = x.map((_, i) => bounds[i].y + limits.reduce((sum, { y }, k) => sum + y * A[k][i], 0) - dot(H[i], x));
  if (fate === 'unbounded') g[0] -= dot(g, ray) + 0.5;
  // Every entry needs a limit.
  A.push(list(n, () => 0));
  limits.push({ lower: -1, upper: 1, y: 0 });
  if (fate === 'infeasible') {
    const [a, b] = [list(n, sparse), list(n, sparse)];
    A.push(
      a,
      b,
      a.map((entry, i) => entry + b[i]),
    );
    limits.push(
      { lower: dot(a, x), upper: Infinity, y: 0 },
      { lower: dot(b, x), upper: Infinity, y: 0 },
      { lower: -Infinity, upper: dot(a, x) + dot(b, x) - 10 ** -below(4), y: 0 },
    );
  }
  return { H, g, A, bounds, limits, fate, ray, best: objectiveOf({ H, g }, x) };
}
