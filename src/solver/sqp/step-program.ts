import { DenseKkt } from '../../matrix/dense-kkt.js';
import { DenseOperator } from '../../matrix/dense-operator.js';
import type { Point, Program } from '../../qp/program.js';
import { guessOf, search } from '../../qp/search.js';
import { Setup } from '../../qp/setup.js';
import type { Engine } from '../engine.js';

/** Far more iterations than a well-scaled program takes. */
const MOST_ITERATIONS = 100;

/** A strictly convex quadratic program, scaled to entries of order 1, with row-major matrices. */
export interface StepProgram extends Omit<Program, 'H' | 'A'> {
  readonly H: Float64Array;
  readonly A: Float64Array;
}

/**
 * Its minimum, from a guess at the active limits. There is none if the rows conflict. It is not checked, since the line
 * search tests the step.
 */
export function solveStepProgram(
  dense: StepProgram,
  engine: Engine,
  sides: Float64Array | undefined,
): Point | undefined {
  const { n, m } = dense;
  const { g, lower, upper, roundings, rowErrors, elasticity } = dense;
  const [H, A] = [new DenseOperator(dense.H, n, n), new DenseOperator(dense.A, m, n)];
  const program = { n, m, H, g, A, lower, upper, roundings, rowErrors, elasticity };
  const kkt = new DenseKkt(engine.backend, program.H, program.A, program.rowErrors);
  const setup = new Setup(program, kkt, { isStrict: true });
  let minimum: Point | undefined;
  for (const candidate of search(setup, { count: 0, most: MOST_ITERATIONS }, guessOf(program, sides))) {
    if (candidate.kind === 'minimum' && candidate.isExact) minimum = candidate;
    if (minimum || candidate.kind === 'conflict') break;
  }
  engine.factorizations += kkt.factorizations;
  return minimum;
}
