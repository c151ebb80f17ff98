import { describe, numberError } from '../../input/describe.js';
import { readAmount, readCount, readFinite, readFunction, readOptions } from '../../input/options.js';
import { readList, type VectorLike, vectorLength } from '../../input/vector.js';
import { refusePromise } from '../../problem/caller.js';
import { Examiner, type Root } from '../../roots/examiner.js';
import { haveSameSign, type Sample, Sampler } from '../../roots/sampler.js';
import { searchFrom } from '../../roots/search.js';
import { Halt } from '../../task.js';
import { noRoot, outOfCalls, type RootResult, rootResult } from './root-result.js';

/** Options of {@link findRoot}. */
export interface RootOptions {
  /** f is never called below this. Default: none. */
  lower?: number | null | undefined;
  /** f is never called above this. Default: none. */
  upper?: number | null | undefined;
  /** The absolute error of x at which to stop. Default: 0, which finds the last digit. */
  tolerance?: number | undefined;
  /** Calls of f. It is never exceeded. Default: none. */
  maxEvaluations?: number | undefined;
}

const OPTIONS = ['lower', 'upper', 'tolerance', 'maxEvaluations'] as const;
const ADVICE = [
  ['xtol rtol tol atol tolx', "'tolerance' is the absolute error of x"],
  ['maxiter maxiterations', "'maxEvaluations' limits the calls of f"],
  ['bracket x0', 'the second argument is the bracket or the guess'],
  ['fprime derivative gradient', 'no derivative is needed'],
] as const;

function readLimit(value: unknown, name: string, absent: number): number {
  if (value === undefined || value === null || value === Infinity || value === -Infinity) return absent;
  if (Number.isFinite(value)) return value as number;
  throw numberError(name, 'a number or null', value);
}

function readBracket(start: unknown): [number, number] {
  if (vectorLength(start) !== 2) {
    throw new TypeError(`start must be a number or a bracket [a, b], got ${describe(start)}`);
  }
  const ends = readList(start, 'start');
  return [readFinite(ends[0], 'start[0]'), readFinite(ends[1], 'start[1]')];
}

function checked(f: (x: number) => unknown): (x: number) => number {
  return (x) => {
    const value = f(x);
    if (typeof value === 'number') return value;
    refusePromise(value, 'f', 'findRoot is synchronous');
    throw new TypeError(`f(${x}) must return a number, got ${describe(value)}`);
  };
}

function searchBracket(examiner: Examiner, a: Sample, b: Sample): Root | undefined {
  // A value of 0 may be an underflow, with the root elsewhere.
  if (a.f === 0 || b.f === 0) return searchFrom(examiner, a.f === 0 ? a : b);
  if (haveSameSign(a, b) || Number.isNaN(a.f) || Number.isNaN(b.f)) {
    throw new RangeError(
      `f must change sign over the bracket, but f(${a.x}) is ${a.f} and f(${b.x}) is ${b.f}; ` +
        'to search for a change, give one guess as start, with lower and upper',
    );
  }
  return examiner.between(a, b) ?? examiner.atEdges();
}

/**
 * An x at which a function of one number is 0. `start` is a bracket `[a, b]` over which f changes sign, or one guess,
 * from which it looks outward for a bracket. A pole or a jump is no root.
 *
 * @throws `RangeError` if f does not change sign over a given bracket.
 * @example
 * findRoot((x) => Math.cos(x) - x, [0, 1]).x; // 0.7390851332151607
 * findRoot((x) => Math.log(x) - 1, 10, { lower: 0 }).converged; // true
 */
export function findRoot(f: (x: number) => number, start: number | VectorLike, options?: RootOptions): RootResult {
  const call = checked(readFunction(f, 'f'));
  const given = readOptions(options, OPTIONS, 'options', ADVICE);
  const tolerance = readAmount(given.tolerance, 'tolerance', 0);
  const maxEvaluations = readCount(given.maxEvaluations, 'maxEvaluations', 1, Infinity);
  let lower = readLimit(given.lower, 'lower', -Number.MAX_VALUE);
  let upper = readLimit(given.upper, 'upper', Number.MAX_VALUE);
  if (lower > upper) throw new RangeError(`the bounds cross: lower is ${lower} and upper is ${upper}`);
  const guess = typeof start === 'number' ? readFinite(start, 'start') : undefined;
  if (guess === undefined) {
    const [a, b] = readBracket(start);
    lower = Math.max(lower, Math.min(a, b));
    upper = Math.min(upper, Math.max(a, b));
    if (lower > upper) throw new RangeError(`the bracket [${a}, ${b}] lies outside the bounds`);
  }

  const sampler = new Sampler(call, lower, upper, maxEvaluations);
  const examiner = new Examiner(sampler, tolerance);
  try {
    const root =
      guess === undefined
        ? searchBracket(examiner, sampler.at(lower), sampler.at(upper))
        : searchFrom(examiner, sampler.at(guess));
    return root ? rootResult(sampler, root) : noRoot(sampler, examiner.obstacles[0], guess === undefined);
  } catch (error) {
    if (error instanceof Halt) return outOfCalls(sampler);
    throw error;
  }
}
