import type * as Boxmin from '../../src/index.js';
import { type Change, type ChangeName, makeChange, restorer, toChanged } from './changes.js';
import { findReference, locate, type Place, type Reference } from './check.js';
import type { Point, Problem } from './problem.js';

/** The build under test. */
export type Library = Pick<typeof Boxmin, 'minimize'>;

/** The highest derivative that a run is given. */
export type Supply = 'f' | 'gradient' | 'hessian';

export type Outcome = 'solved' | 'unsolved' | 'false success' | 'false failure';

export interface Family {
  readonly name: string;
  problems(seed: number): Problem[];
  readonly supplies: Supply[];
  /** Beside the plain run, and the restart from its answer. */
  readonly changes: ChangeName[];
}

type Variant = ChangeName | 'restart';

/** What tells one run from the others. */
export interface Case {
  family: string;
  problem: string;
  supply: Supply;
  variant: Variant;
  seed: number;
}

export interface Run extends Case {
  status: Boxmin.Status | 'threw';
  message: string;
  outcome: Outcome;
  place: Place;
  /** The clean function where the run ended, and at the best known minimum. */
  f: number;
  best: number;
  x: number[];
  iterations: number;
  /** Of f and its derivatives together. */
  calls: number;
}

type Ending = Pick<Run, 'status' | 'message' | 'x' | 'iterations' | 'calls'>;

function solve(library: Library, problem: Problem, supply: Supply, change: Change, x0: number[]): Ending {
  const { exact } = problem;
  const { unit, factor, offset } = change;
  const n = x0.length;
  const observed = problem.observe?.() ?? ((x: Point) => exact.f(x));
  const restore = restorer(change);
  let calls = 0;
  const counted = (y: Point): Point => {
    calls++;
    return restore(y);
  };
  const gradient = (y: Point, g: Float64Array): void => {
    exact.gradient(counted(y), g);
    for (let i = 0; i < n; i++) g[i] *= factor / unit[i];
  };
  const hessian = (y: Point, H: Float64Array): void => {
    exact.hessian(counted(y), H);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) H[i * n + j] *= factor / (unit[i] * unit[j]);
  };
  try {
    const { status, message, x, iterations } = library.minimize(
      (y) => factor * observed(counted(y)) + offset,
      toChanged(x0, change),
      {
        constraints: change.constraints,
        lower: toChanged(change.lower, change),
        upper: toChanged(change.upper, change),
        ...{ f: {}, gradient: { gradient }, hessian: { gradient, hessian } }[supply],
      },
    );
    return { status, message, x: Array.from(restore(x)), iterations, calls };
  } catch (error) {
    return { status: 'threw', message: (error as Error).message, x: x0, iterations: 0, calls };
  }
}

function outcomeOf(status: Run['status'], place: Place, { minimum }: Problem): Outcome {
  if (status === 'threw') return 'unsolved';
  if (place === 'best minimum' || place === 'other minimum') {
    return status === 'converged' || minimum === 'rough' ? 'solved' : 'false failure';
  }
  if (status === 'converged') return place === 'flat' ? 'unsolved' : 'false success';
  return minimum === 'none' && (status === 'stalled' || status === 'unbounded') ? 'solved' : 'unsolved';
}

function runCase(library: Library, which: Case, problem: Problem, best: Reference, x0: number[]): Run {
  const change = makeChange(which.variant === 'restart' ? 'plain' : which.variant, problem, best.x, best.f, which.seed);
  const ending = solve(library, problem, which.supply, change, x0);
  const place = locate(ending.x, problem, change, best);
  const outcome = outcomeOf(ending.status, place, problem);
  return { ...which, ...ending, outcome, place, f: problem.exact.f(ending.x), best: best.f };
}

/** Runs a family's problems with default options, and judges each run. A seed draws their data and their changes. */
export function runFamily(library: Library, family: Family, wanted = (_: Case): boolean => true, seed = 0): Run[] {
  return family.problems(seed).flatMap((problem) => {
    let best: Reference | undefined;
    return family.supplies.flatMap((supply) => {
      const named = (variant: Variant): Case => ({ family: family.name, problem: problem.name, supply, variant, seed });
      const run = (variant: Variant, x0 = problem.x0): Run => {
        best ??= findReference(problem);
        return runCase(library, named(variant), problem, best, x0);
      };
      const isWanted = (variant: Variant): boolean => wanted(named(variant));
      const runs = isWanted('plain') || isWanted('restart') ? [run('plain')] : [];
      if (isWanted('restart') && runs[0].status === 'converged' && runs[0].outcome === 'solved') {
        runs.push(run('restart', runs[0].x));
      }
      return [...runs, ...family.changes.filter(isWanted).map((name) => run(name))];
    });
  });
}
