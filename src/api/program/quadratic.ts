import type { Matrix } from '../../input/matrix.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { readLength, type VectorLike } from '../../input/vector.js';
import { checkSize } from '../../problem/constraints/entries.js';
import type { MinimizeResult } from '../../types/minimize.js';
import type { QuadraticOptions } from '../../types/quadratic.js';
import { PreparedProgram } from './prepared-program.js';
import { copyFlatOptions, countColumns, type ProgramLimits, readHessian, readProgramOptions } from './program-input.js';

/**
 * Minimises ½ xᵀHx + g·x within bounds and linear constraints. H must be positive semidefinite, at least on the
 * equalities. It needs no start, and ends exactly on its active bounds. A program without a solution does not throw:
 * check `converged`.
 *
 * @param H - Null for a linear program.
 * @example
 * const constraints = [{ matrix: [1, 1], equal: 1 }];
 * const { x } = minimizeQuadratic([[1, 0], [0, 3]], [0, 0], { lower: 0, constraints }); // x = [0.75, 0.25]
 */
export function minimizeQuadratic(H: Matrix | null, g: VectorLike, options?: QuadraticOptions): MinimizeResult {
  const given = readProgramOptions(options);
  const length = readLength(g, 'g');
  if (H !== null && !isSparse(H)) checkSize(length, 0);
  const hessian = readHessian(H, given, false);
  if (hessian) readLength(g, 'g', hessian.n);
  return new PreparedProgram(hessian?.entries ?? null, length, given, g).solve(g);
}

/** A program whose H and rows are kept. */
export interface QuadraticProgram {
  /**
   * Gives the result of {@link minimizeQuadratic}, starting from the active set and the factors of the last solve.
   *
   * @param limits - Each one that is given replaces the prepared one, for this call only.
   */
  solve(g: VectorLike, limits?: ProgramLimits): MinimizeResult;
}

/**
 * Prepares a quadratic program that is solved many times, with another g or other limits. It keeps copies of H and
 * the rows.
 *
 * @param H - Null for a linear program.
 * @example
 * const program = quadraticProgram([[1, 0], [0, 3]], { lower: 0, constraints: [{ matrix: [1, 1], equal: 1 }] });
 * program.solve([0, 0]).x; // [0.75, 0.25]
 * program.solve([0, 0], { constraints: [{ equal: 2 }] }).x; // [1.5, 0.5]
 */
export function quadraticProgram(H: Matrix | null, options?: QuadraticOptions): QuadraticProgram {
  const given = readProgramOptions(options);
  const hessian = readHessian(H, given, true);
  const n = hessian?.n ?? countColumns(given);
  let prepared = n === undefined ? undefined : new PreparedProgram(hessian?.entries ?? null, n, given);
  prepared?.keep();
  // Only the first g may tell how many variables a linear program has.
  const waiting = prepared ? {} : copyFlatOptions(given);
  return {
    solve(g, limits) {
      prepared ??= new PreparedProgram(null, readLength(g, 'g'), waiting, g);
      try {
        return prepared.solve(g, limits);
      } finally {
        prepared.keep();
      }
    },
  };
}
