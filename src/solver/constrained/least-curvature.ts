import { copyOf, zeros } from '../../pool.js';
import { dot, maxAbs, scaleInto, scatter, TINY } from '../../vectors.js';
import type { Engine, Solver } from './engine.js';
import { subtract } from './face.js';
import type { FaceCurvature } from './face-curvature.js';

/** Shares of the diagonal that are added until the matrix is definite. Up to the second, that is measuring error. */
const FIRST_SHAPE_SHIFT = 1e-12;
const HARMLESS_SHIFT = 1e-4;
const SHAPE_SHIFT_GROWTH = 4;
const NEAR_SHIFT = 1.01;
const SHAPE_ITERATIONS = 20;
/** Curvature is known to be positive if it is this many times its error. */
const CLEARLY_POSITIVE = 100;

/** What a measured curvature says. */
export interface Shape {
  /** M, made definite. */
  readonly definite: Float64Array;
  readonly isIndefinite: boolean;
  /** The move of least curvature. */
  readonly direction: Float64Array;
}

/** By inverse iteration, with moves measured in the magnitudes of the variables. There must be a move. */
export function findShape({ M, moves, errors }: FaceCurvature, engine: Engine, magnitudes: Float64Array): Shape {
  const size = moves.length;
  const floor = Number.EPSILON * maxAbs(M) || TINY;
  const diagonal = errors.map((error, j) => Math.max(Math.abs(M[j * size + j]), CLEARLY_POSITIVE * error, floor));

  const shifted = (share: number): Float64Array => {
    const sum = copyOf(M);
    for (let j = 0; j < size; j++) sum[j * size + j] += errors[j] + share * diagonal[j];
    return sum;
  };
  const factorWith = (share: number): Solver | undefined => engine.factor(shifted(share), size);
  let shift = FIRST_SHAPE_SHIFT;
  while (!factorWith(shift) && shift < 1 / TINY) shift *= SHAPE_SHIFT_GROWTH;
  const isIndefinite = shift > HARMLESS_SHIFT;
  // The nearer the shift is to the least that works, the faster the iteration.
  for (let ratio = Math.sqrt(SHAPE_SHIFT_GROWTH); isIndefinite && ratio > NEAR_SHIFT; ratio = Math.sqrt(ratio))
    if (factorWith(shift / ratio)) shift /= ratio;
  const factors = factorWith(shift);
  const t = zeros(size).map((_, j) => scatter(j));
  const direction = zeros(magnitudes.length);
  for (let count = 0; count < SHAPE_ITERATIONS; count++) {
    const weighted = direction.map((move, i) => move / magnitudes[i] / magnitudes[i]);
    for (let j = 0; j < size && count > 0; j++) t[j] = isIndefinite ? t[j] * diagonal[j] : dot(moves[j], weighted);
    factors?.solve(t);
    scaleInto(t, 1 / maxAbs(t), t);
    direction.fill(0);
    for (let j = 0; j < size; j++) subtract(direction, -t[j], moves[j]);
  }
  return { definite: shifted(2 * shift), isIndefinite, direction };
}
