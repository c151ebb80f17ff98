// Restatements of a constrained problem that leave its solutions as they were.
import type { Constraint, MinimizeOptions } from '../../../src/index.js';
import { type Change, restorer, toChanged } from '../changes.js';
import { clamp, draws, filled, type Point } from '../problem.js';
import type { ConstrainedProblem, Formula, Row } from './problem.js';

interface Variant extends Change {
  readonly x0: number[];
  readonly rows: Row[];
  readonly rowUnit: (k: number) => number;
}

/** `draw` gives numbers in (−1, 1). */
type Maker = (problem: ConstrainedProblem, draw: () => number) => Partial<Variant>;

const otherUnits: Maker = ({ x0 }, draw) => ({ unit: x0.map(() => 10 ** (6 * draw())) });
const otherRowUnits: Maker = ({ rows }, draw) => {
  const units = rows.map(() => 10 ** (8 * draw()));
  return { rowUnit: (k) => units[k] };
};

export const VARIANTS = {
  plain: () => ({}),
  'other units of x': otherUnits,
  'other units of the rows': otherRowUnits,
  'other units of f': (_, draw) => ({ factor: draw() > 0 ? 1e8 : 1e-8 }),
  'other units of all': (problem, draw) => ({
    ...otherUnits(problem, draw),
    ...otherRowUnits(problem, draw),
    factor: 10 ** (8 * draw()),
  }),
  'moved origin': ({ sizes }, draw) => ({
    origin: sizes.map((size) => size * Math.sign(draw()) * 10 ** (2 + 2 * draw())),
  }),
  'f offset': ({ best }) => ({ offset: 1e4 * Math.max(1, Math.abs(Number(best)) || 1) }),
  'other start': (problem, draw) => ({ x0: startAround(problem, () => 2 * draw()) }),
  'far start': (problem, draw) => ({ x0: startAround(problem, () => 100 * draw()) }),
  'repeated rows': ({ rows }) => ({ rows: [...rows, ...rows], rowUnit: (k) => (k < rows.length ? 1 : 3) }),
} satisfies Record<string, Maker>;

export type VariantName = keyof typeof VARIANTS;

/** It is drawn back towards the usual start until all functions are defined there. */
function startAround(problem: ConstrainedProblem, draw: () => number): number[] {
  const { x0, sizes, objective, rows } = problem;
  const moves = sizes.map((size) => size * draw());
  const isDefined = (formula: Formula, x: number[]): boolean => {
    const g = new Float64Array(x.length);
    formula.gradient(x, g);
    return [formula.f(x), ...g].every((value) => Math.abs(value) < 1e30);
  };
  for (let share = 1; ; share /= 2) {
    const x = clamp(
      x0.map((value, i) => value + share * moves[i]),
      problem,
    );
    if (isDefined(objective, x) && rows.every(({ formula }) => isDefined(formula, x))) return x;
  }
}

export interface Call {
  readonly f: (y: Point) => number;
  readonly start: number[];
  readonly options: MinimizeOptions;
  /** Takes a point back to the problem's own terms. It throws at one outside the box. */
  readonly restore: (y: Point) => Float64Array;
}

export function restate(problem: ConstrainedProblem, name: VariantName, seed: number, hasDerivatives: boolean): Call {
  const { uniform } = draws(seed);
  const n = problem.x0.length;
  const none = { ...problem, unit: filled(n, 1), origin: filled(n, 0), factor: 1, offset: 0, rowUnit: () => 1 };
  const variant: Variant = { ...none, ...VARIANTS[name](problem, () => 2 * uniform() - 1) };
  const { unit, origin, factor, offset } = variant;
  const restore = restorer(variant);
  const slopesOf = (formula: Formula, times: number) =>
    hasDerivatives
      ? (y: Point, out: Float64Array): void => {
          formula.gradient(restore(y), out);
          for (let i = 0; i < n; i++) out[i] *= times / unit[i];
        }
      : undefined;
  const constraints = variant.rows.map(({ formula, lower, upper, coefficients }, k): Constraint => {
    const times = variant.rowUnit(k);
    const matrix = coefficients?.map((entry, i) => (entry * times) / unit[i]);
    const shift = matrix?.reduce((sum, entry, i) => sum + entry * origin[i], 0) ?? 0;
    const limits = { lower: times * lower + shift, upper: times * upper + shift };
    return matrix
      ? { matrix, ...limits }
      : { f: (y) => times * formula.f(restore(y)), jacobian: slopesOf(formula, times), ...limits };
  });
  const [start, lower, upper] = [variant.x0, problem.lower, problem.upper].map((x) => toChanged(x, variant));
  const options = { lower, upper, constraints, gradient: slopesOf(problem.objective, factor) };
  return { f: (y) => factor * problem.objective.f(restore(y)) + offset, start, options, restore };
}
