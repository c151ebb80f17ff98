// Sequences of quadratic programs that differ only in g and the limits.
import type { LinearConstraint, ProgramLimits, QuadraticOptions } from '../../src/index.js';
import { list } from '../quality/formula.js';
import { draws, filled } from '../quality/problem.js';
import { MARKETS, portfolio } from './portfolio.js';

export interface Sequence {
  readonly H: Float64Array;
  readonly options: QuadraticOptions & { constraints: LinearConstraint[] };
  /** `limits` has only those of the constraints. */
  readonly steps: { readonly g: Float64Array; readonly limits?: Required<Pick<ProgramLimits, 'constraints'>> }[];
}

const FRONTIER_POINTS = 50;

/** The least variance for each of 50 returns, from the mean of the assets' to one that few can give. */
export function frontier(n: number): Sequence {
  const { covariance, means, gain, cap } = portfolio(n, MARKETS['few assets held']);
  const constraints = [
    { matrix: filled(n, 1), equal: 1 },
    { matrix: means, lower: gain },
  ];
  const steps = list(FRONTIER_POINTS, (k) => ({
    g: new Float64Array(n),
    limits: { constraints: [{}, { lower: 0.07 + (0.03 * k) / FRONTIER_POINTS }] },
  }));
  return { H: covariance, options: { lower: 0, upper: cap, constraints }, steps };
}

const AXES = 3;
const HORIZON = 40;
const TICKS = 100;
const TICK = 0.1;
/** The limits of thrust and speed, and the cost of thrust beside that of a miss. */
const THRUST = 1;
const SPEED = 1.5;
const EFFORT = 0.1;

type Solve = (H: Float64Array, g: Float64Array, options: Sequence['options']) => Float64Array;

/**
 * A predictive controller that flies a mass in three dimensions to a target that jumps, against gusts. Its variables
 * are the thrusts over the horizon. `solve` closes the loop once, so that every contender meets the same programs.
 */
export function controller(solve: Solve): Sequence {
  const n = AXES * HORIZON;
  const isEarlier = (j: number, k: number): boolean => j % AXES === k % AXES && j <= k;
  const speeds = list(n, (k) => list(n, (j) => (isEarlier(j, k) ? TICK : 0)));
  const places = list(n, (k) => list(n, (j) => (isEarlier(j, k) ? TICK * TICK * ((k - j) / AXES + 0.5) : 0)));
  const H = Float64Array.from({ length: n * n }, (_, at) => {
    const [i, j] = [Math.floor(at / n), at % n];
    return places.reduce((sum, row) => sum + row[i] * row[j], i === j ? EFFORT : 0);
  });
  const options = { lower: -THRUST, upper: THRUST, constraints: [{ matrix: speeds, lower: -SPEED, upper: SPEED }] };
  const { normal } = draws(1);
  const [place, speed, target] = list(3, () => filled(AXES, 0));
  const steps = list(TICKS, (tick) => {
    if (tick % (TICKS / 2) === 0) for (let axis = 0; axis < AXES; axis++) target[axis] = 3 * normal();
    const misses = list(
      n,
      (k) => place[k % AXES] + TICK * (Math.floor(k / AXES) + 1) * speed[k % AXES] - target[k % AXES],
    );
    const g = Float64Array.from({ length: n }, (_, j) => places.reduce((sum, row, k) => sum + row[j] * misses[k], 0));
    const room = { lower: list(n, (k) => -SPEED - speed[k % AXES]), upper: list(n, (k) => SPEED - speed[k % AXES]) };
    const thrust = solve(H, g, { ...options, constraints: [{ matrix: speeds, ...room }] });
    for (let axis = 0; axis < AXES; axis++) {
      place[axis] += TICK * (speed[axis] + (TICK * thrust[axis]) / 2) + 0.01 * normal();
      speed[axis] += TICK * thrust[axis];
    }
    return { g, limits: { constraints: [room] } };
  });
  return { H, options, steps };
}
