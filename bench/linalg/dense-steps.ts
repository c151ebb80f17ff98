// Whole runs of `minimize` with a dense Hessian, whose time is that of its shifted solves, beside the last release.
import { denseProblem } from '../../examples/problems/dense.js';
import { formatRatio, formatTime, table } from '../../examples/table.js';
import { minimize } from '../../src/index.js';
import { type Problem, rosenbrock } from '../minimize/problems.js';
import { RELEASE, type Release } from '../release.js';
import { QUOTED_ORDER } from '../report/contests.js';
import type { Settings } from '../settings.js';
import { best, timeSideBySide } from '../timing.js';

/** Every problem's minimum is 0. */
const TARGET = 1e-8;
/** A run is so long that the timer gives it few turns, so the timer itself is repeated. */
const PASSES = 3;

const PROBLEMS: Record<string, (n: number) => Problem> = {
  'condition 100': (n) => denseProblem(n, { bounded: false }),
  'condition 100, bounded': (n) => denseProblem(n),
  'condition 1e6, bounded': (n) => denseProblem(n, { condition: 1e6 }),
  Rosenbrock: rosenbrock,
};

export interface DenseStepsRow {
  problem: string;
  n: number;
  ms: number;
  releaseMs: number;
}

function measure(problem: string, n: number, release: Release): DenseStepsRow {
  const { f, x0, lower, upper, gradient, hessian } = PROBLEMS[problem](n);
  const runs = [minimize, release.minimize].map((solver) => () => {
    const result = solver(f, x0, { lower, upper, gradient, hessian });
    if (!(result.converged && result.f < TARGET)) throw new Error(`'${problem}' ended at f = ${result.f}`);
  });
  const passes = Array.from({ length: PASSES }, () => timeSideBySide(runs, 2));
  const [ms, releaseMs] = runs.map((_, k) => best(...passes.map((times) => times[k])));
  return { problem, n, ms, releaseMs };
}

function denseStepsTable(rows: DenseStepsRow[]): string {
  return table(
    ['problem', 'n', 'boxmin', `speed / ${RELEASE}`],
    rows.map(({ problem, n, ms, releaseMs }) => [problem, String(n), formatTime(ms), formatRatio(releaseMs / ms)]),
  );
}

export async function benchDenseSteps(settings: Settings): Promise<DenseStepsRow[] | undefined> {
  const { sizes = [QUOTED_ORDER], release, print } = settings;
  if (!release) return void print(`Skipped: it needs the build of ${RELEASE}.`);
  const rows = sizes.flatMap((n) => Object.keys(PROBLEMS).map((problem) => measure(problem, n, release)));
  print(denseStepsTable(rows));
  return rows;
}
