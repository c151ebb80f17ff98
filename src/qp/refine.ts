import { zeros } from '../pool.js';
import { sumError } from '../rounding-errors.js';
import type { Optimality } from './check.js';
import { Face } from './face.js';
import type { Point, Program } from './program.js';
import { solveByActiveSets } from './proximal.js';
import type { Setup } from './setup.js';

/** The residuals are known to twice the precision, so only slopes below this share of the largest count as 0. */
const SPREAD = 1e-26;
const MOST_FACES = 100;

/** The same program with its origin at x. Its numbers are x's residuals, which are found in twice the precision. */
function moveOrigin(program: Program, { x, gradient, values, roundings }: Point & Optimality): Program {
  const { n, lower, upper } = program;
  const move = (limit: number, k: number): number => limit - (k < n ? x[k] : values[k - n]);
  return {
    ...program,
    g: gradient,
    lower: lower.map(move),
    upper: upper.map(move),
    roundings: roundings.map((rounding) => rounding / 4),
  };
}

/** Solves for the correction to a point. `tail` is the part of it that is lost in rounding x. */
export function correct(setup: Setup, from: Point & Optimality): (Point & { tail: Float64Array }) | undefined {
  const { n, lower, upper } = setup.program;
  const face = new Face(setup, { ...from, x: zeros(n) }, moveOrigin(setup.program, from), SPREAD);
  for (const candidate of solveByActiveSets(face, { faces: MOST_FACES })) {
    if (candidate.kind !== 'minimum' || !candidate.isExact) continue;
    const { x: d, y, sides } = candidate;
    const x = d.map((move, i) => (sides[i] === 0 ? from.x[i] + move : sides[i] < 0 ? lower[i] : upper[i]));
    return { x, y, sides, tail: x.map((sum, i) => (sides[i] === 0 ? sumError(from.x[i], d[i], sum) : 0)) };
  }
  return undefined;
}
