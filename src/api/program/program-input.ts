import { readAmount, readCount } from '../../input/options.js';

// Reads the arguments of a quadratic program.

import { describe } from '../../input/describe.js';
import { isRows, readMatrixList } from '../../input/matrix.js';
import { readOptions } from '../../input/options.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { readSymmetric, readTriangle } from '../../input/symmetry.js';
import { isVector, readVector, vectorLength } from '../../input/vector.js';
import { copyOf, zeros } from '../../pool.js';
import { HUGE_BOUND, readBounds } from '../../problem/box.js';
import type { RowLimits } from '../../problem/constraints/entries.js';
import { checkEqualAlone, checkSize, readEntryList } from '../../problem/constraints/entries.js';
import type { ConstraintLimits, LinearConstraint } from '../../types/minimize.js';
import type { QuadraticOptions } from '../../types/quadratic.js';
import type { Hessian } from './matrices.js';

/**
 * Limits that replace a prepared program's own for one solve. `null` means no limit, and one that is left out stays.
 */
export interface ProgramLimits extends Pick<QuadraticOptions, 'lower' | 'upper'> {
  /** One for each prepared entry, in order. */
  constraints?: readonly (ConstraintLimits | undefined)[] | undefined;
}

const DEFAULT_ITERATIONS = 500;

const OPTIONS = ['lower', 'upper', 'constraints', 'tolerance', 'maxIterations', 'triangle', 'backend'] as const;
const ADVICE = [
  ['bounds lb ub', "give the bounds as 'lower' and 'upper'"],
  ['a_ub b_ub g h', 'A·x ≤ b is constraints: [{ matrix: A, upper: b }]'],
  ['a_eq b_eq a b meq', 'A·x = b is constraints: [{ matrix: A, equal: b }]'],
  ['amat bvec', "quadprog's columns are the rows of constraints: [{ matrix, lower: bvec }], and g is minus dvec"],
] as const;

export function readProgramOptions(options: QuadraticOptions | undefined): QuadraticOptions {
  return readOptions(options, OPTIONS, 'options', ADVICE);
}

export interface Accuracy {
  readonly tolerance: number | undefined;
  readonly maxIterations: number;
}

export function readAccuracy({ tolerance, maxIterations }: QuadraticOptions): Accuracy {
  return {
    tolerance: tolerance === undefined ? undefined : readAmount(tolerance, 'tolerance', 0),
    maxIterations: readCount(maxIterations, 'maxIterations', 0, DEFAULT_ITERATIONS),
  };
}

/** Its entries may be the caller's own unless it `isKept`. */
export function readHessian(
  H: unknown,
  { triangle }: QuadraticOptions,
  isKept: boolean,
): { n: number; entries: Hessian } | undefined {
  if (H === null) return void readTriangle(triangle);
  if (isSparse(H)) {
    if (H.rows === H.columns) return { n: H.rows, entries: H };
    throw new RangeError(`H must be square, but it is ${H.rows} × ${H.columns}`);
  }
  const list = readMatrixList(H, 'H', (rows) => checkSize(rows, 0));
  checkSize(isRows(list) ? list.length : Math.floor(Math.sqrt(list.length)), 0);
  const { n, entries } = readSymmetric(list, 'H', triangle);
  return { n, entries: isKept && entries === H ? copyOf(entries) : entries };
}

/**
 * The number of variables, if the bounds or the constraints tell it. A flat matrix with one limit for all rows does
 * not.
 */
export function countColumns({ lower, upper, constraints }: QuadraticOptions): number | undefined {
  const bounds = vectorLength(lower) ?? vectorLength(upper);
  if (bounds !== undefined) return bounds;
  for (const entry of Array.isArray(constraints) ? (constraints as LinearConstraint[]) : []) {
    if (!entry?.matrix) continue;
    if (isSparse(entry.matrix)) return entry.matrix.columns;
    const list = readMatrixList(entry.matrix, `constraints[${constraints?.indexOf(entry)}].matrix`, (rows, columns) =>
      checkSize(columns, rows),
    );
    if (isRows(list)) return vectorLength(list[0]);
    const limits = vectorLength([entry.lower, entry.upper, entry.equal].find(isVector));
    if (limits && list.length > 0 && list.length % limits === 0) return list.length / limits;
  }
  return undefined;
}

/** Checks what can be checked without the number of variables, and copies the matrices, which are all flat. */
export function copyFlatOptions(options: QuadraticOptions): QuadraticOptions {
  readAccuracy(options);
  const constraints = (readEntryList(options.constraints ?? []) as LinearConstraint[]).map((entry, e) => {
    const name = `constraints[${e}].matrix`;
    return entry?.matrix ? { ...entry, matrix: readVector(readMatrixList(entry.matrix, name), name) } : entry;
  });
  return { ...options, constraints };
}

/** The limits of the rows, with those that one solve replaces. */
export function replaceRowLimits(rows: RowLimits, replacements: unknown): { lower: Float64Array; upper: Float64Array } {
  if (replacements === undefined || replacements === null) return rows;
  const { length } = rows.entries;
  if (!Array.isArray(replacements))
    throw new TypeError(`limits.constraints must be a list, got ${describe(replacements)}`);
  if (replacements.length !== length)
    throw new RangeError(
      `limits.constraints must have length ${length}, one for each prepared entry, got length ${replacements.length}`,
    );
  const limits = { lower: copyOf(rows.lower), upper: copyOf(rows.upper) };
  rows.entries.forEach((entry, e) => {
    const name = `limits.constraints[${e}]`;
    const given = readOptions<ConstraintLimits>(replacements[e], ['lower', 'upper', 'equal'], name);
    checkEqualAlone(given, name);
    const hasEqual = (given.equal ?? null) !== null;
    // A prepared `equal` stands for both limits, so whatever is given replaces both.
    const replacesBoth = (entry.equal ?? null) !== null && Object.values(given).some((limit) => limit !== undefined);
    for (const [side, absent] of [['lower', -Infinity] as const, ['upper', Infinity] as const]) {
      const key = hasEqual ? 'equal' : side;
      if (given[key] !== undefined || replacesBoth)
        limits[side].set(readBounds(given[key], `${name}.${key}`, entry.rows, absent), rows.firsts[e]);
    }
  });
  rows.checkOrder(limits.lower, limits.upper);
  return limits;
}

/** The bounds, and then the rows' limits. */
export function joinLimits(bounds: Float64Array, limits: Float64Array, absent: number): Float64Array {
  const joined = zeros(bounds.length + limits.length);
  joined.set(bounds);
  joined.set(limits, bounds.length);
  for (let k = 0; k < joined.length; k++) if (joined[k] * Math.sign(absent) >= HUGE_BOUND) joined[k] = absent;
  return joined;
}
