import { formatRatio, formatTime, table } from '../../examples/table.js';
import type { Settings } from '../settings.js';
import { timeSideBySide } from '../timing.js';
import { type Problem, problemsOfSize } from './problems.js';
import { AMPLE, ownSolvers, peerSolvers, releaseSolvers, type Solver } from './solvers.js';

const SIZES = [2, 20, 200, 1000, 10_000];
/** Unless sizes are asked for: past this one, the ill-conditioned problems take most solvers tens of seconds. */
const LARGEST_ILL_CONDITIONED = 200;
/** Every problem's minimum is 0. */
const TARGET = 1e-8;
const OWN_PATIENCE_MS = 8000;
/** The others get this long, or a multiple of boxmin's time if that is longer. */
const LEAST_PATIENCE_MS = 1500;
const PATIENCE_FACTOR = 1.2;
/** A solve that takes this long is timed once, while it is checked. Below it, the checks would be much of the time. */
const SLOW_MS = 1000;

interface Attempt {
  /** 'failed' means that it ended by itself, short of the target. */
  outcome: 'reached' | 'failed' | 'out of time';
  /** The time to the target, or else the time that it was allowed. */
  ms: number;
}

export interface MinimizeRow extends Attempt {
  problem: string;
  n: number;
  contender: string;
}

const OUT_OF_TIME = Symbol('out of time');

function isInBox({ lower, upper }: Problem, x: ArrayLike<number>): boolean {
  return lower.every((least, i) => least <= x[i] && x[i] <= upper[i]);
}

/** The same problem, which notes when it was first solved, and throws once the patience has run out. */
function watched(problem: Problem, patience: number): Problem & { solvedAfter?: number } {
  const start = performance.now();
  function note(x: ArrayLike<number>, value: number): number {
    const ms = performance.now() - start;
    if (ms > patience) throw OUT_OF_TIME;
    if (value <= TARGET && isInBox(problem, x)) watch.solvedAfter ??= ms;
    return value;
  }
  const watch: ReturnType<typeof watched> = {
    ...problem,
    f: (x) => note(x, problem.f(x)),
    fWithGradient: (x, g) => note(x, problem.fWithGradient(x, g)),
  };
  return watch;
}

/** Finds the solver's budget and checks its answer. `repeat` is there if the solve is quick enough to time again. */
function attempt(solver: Solver, problem: Problem, patience: number): Attempt & { repeat?: () => unknown } {
  try {
    const first = watched(problem, patience);
    const budget = solver.budgetFor?.(first, TARGET) ?? AMPLE;
    if (first.solvedAfter && first.solvedAfter >= SLOW_MS) return { outcome: 'reached', ms: first.solvedAfter };
    const start = performance.now();
    const x = solver.solve(watched(problem, patience), budget);
    const ms = performance.now() - start;
    if (!(isInBox(problem, x) && problem.f(x) <= TARGET)) return { outcome: 'failed', ms: patience };
    return { outcome: 'reached', ms, ...(ms < SLOW_MS && { repeat: () => solver.solve(problem, budget) }) };
  } catch (thrown) {
    return { outcome: thrown === OUT_OF_TIME ? 'out of time' : 'failed', ms: patience };
  }
}

function measure(problem: Problem, all: Solver[]): MinimizeRow[] {
  const [n, isBounded] = [problem.x0.length, problem.lower.some(Number.isFinite)];
  const solvers = all.filter(({ takesBounds, largest = Infinity }) => (takesBounds || !isBounded) && n <= largest);
  const own = attempt(solvers[0], problem, OWN_PATIENCE_MS);
  const patience = Math.max(LEAST_PATIENCE_MS, own.outcome === 'reached' ? PATIENCE_FACTOR * own.ms : 0);
  const attempts = [own, ...solvers.slice(1).map((solver) => attempt(solver, problem, patience))];
  const times = timeSideBySide(
    attempts.flatMap(({ repeat }) => repeat ?? []),
    10,
  );
  return attempts.map(({ outcome, ms, repeat }, i) => ({
    problem: problem.name,
    n,
    contender: solvers[i].name,
    outcome,
    ms: repeat ? (times.shift() as number) : ms,
  }));
}

export function formatAttempt({ outcome, ms }: Attempt): string {
  return outcome === 'failed' ? 'fails' : `${outcome === 'out of time' ? 'over ' : ''}${formatTime(ms)}`;
}

export async function benchMinimize({ sizes, peers, release, print }: Settings): Promise<MinimizeRow[]> {
  const solvers = [...ownSolvers(), ...(release ? releaseSolvers(release) : []), ...(peers ? await peerSolvers() : [])];
  const isQuick = ({ name, x0 }: Problem): boolean => !name.includes('ill') || x0.length <= LARGEST_ILL_CONDITIONED;
  const problems = sizes?.flatMap(problemsOfSize) ?? SIZES.flatMap(problemsOfSize).filter(isQuick);
  return problems.flatMap((problem) => {
    const rows = measure(problem, solvers);
    const cells = rows.map((row) => [
      row.contender,
      formatAttempt(row),
      row.outcome === 'reached' ? formatRatio(row.ms / rows[0].ms) : '',
    ]);
    print(table([`${problem.name}, n = ${problem.x0.length}`, `time to f ≤ ${TARGET}`, 'time / auto'], cells));
    return rows;
  });
}
