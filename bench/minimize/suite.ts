import { formatRatio, formatTime, table } from '../../examples/table.js';
import { timeSideBySide } from '../../examples/timing.js';
import { backends } from '../../src/index.js';
import type { Settings } from '../settings.js';
import { type Problem, problemsOfSize } from './problems.js';
import { AMPLE, boxmin, peerSolvers, type Solver } from './solvers.js';

const SIZES = [2, 20, 200, 1000];
/** Every problem's minimum is 0. */
const TARGET = 1e-8;
const PATIENCE_MS = 20_000;

export interface MinimizeRow {
  problem: string;
  n: number;
  contender: string;
  /** Null if it did not reach the target, by its own end or within the patience. */
  ms: number | null;
  f: number | null;
}

/** The same problem, which throws once the patience has run out. */
function impatient(problem: Problem): Problem {
  const deadline = performance.now() + PATIENCE_MS;
  const guard =
    <A extends unknown[], R>(callback: (...parts: A) => R) =>
    (...parts: A): R => {
      if (performance.now() > deadline) throw new Error('out of patience');
      return callback(...parts);
    };
  return {
    ...problem,
    f: guard(problem.f),
    gradient: guard(problem.gradient),
    fWithGradient: guard(problem.fWithGradient),
  };
}

function prepare(solver: Solver, problem: Problem): { run: () => ArrayLike<number>; f: number } | null {
  try {
    const budget = solver.budgetFor?.(impatient(problem), TARGET) ?? AMPLE;
    const f = problem.f(solver.solve(impatient(problem), budget));
    return f <= TARGET ? { run: () => solver.solve(problem, budget), f } : null;
  } catch {
    return null;
  }
}

function measure(problem: Problem, solvers: Solver[]): MinimizeRow[] {
  const entries = solvers
    .filter(({ takesBounds }) => takesBounds || !problem.lower.some(Number.isFinite))
    .map((solver) => ({ contender: solver.name, job: prepare(solver, problem) }));
  const times = timeSideBySide(entries.flatMap(({ job }) => (job ? [job.run] : [])));
  return entries.map(({ contender, job }) => ({
    problem: problem.name,
    n: problem.x0.length,
    contender,
    ms: job && (times.shift() ?? null),
    f: job?.f ?? null,
  }));
}

export async function benchMinimize({ sizes = SIZES, peers, print }: Settings): Promise<MinimizeRow[]> {
  const solvers = [
    boxmin('auto', 'exact', 'auto'),
    ...backends().map((backend) => boxmin(backend, 'exact', backend)),
    boxmin('to its verdict', 'exact', 'auto', true),
    boxmin('bfgs', 'bfgs', 'auto'),
    boxmin('finite-difference', 'finite-difference', 'auto'),
    ...(peers ? await peerSolvers() : []),
  ];
  return sizes.flatMap(problemsOfSize).flatMap((problem) => {
    const rows = measure(problem, solvers);
    const cells = rows.map(({ contender, ms, f }) =>
      ms === null
        ? [contender, 'not reached', '', '']
        : [contender, formatTime(ms), formatRatio(ms / (rows[0].ms ?? Number.NaN)), f?.toExponential(0) ?? ''],
    );
    print(table([`${problem.name}, n = ${problem.x0.length}`, `time to f ≤ ${TARGET}`, 'time / auto', 'f'], cells));
    return rows;
  });
}
