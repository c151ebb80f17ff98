// Whole runs on sparse problems, each beside other ways to the same answer.
import { formatCount, formatLead, formatTime, table } from '../../examples/table.js';
import { hasSciPy, runPython } from '../python.js';
import type { Settings } from '../settings.js';
import { timeSideBySide } from '../timing.js';
import type { Attempt, Contest } from './contest.js';
import { fitContests } from './fit.js';
import { minimizeContests } from './minimize.js';
import { programContests } from './programs.js';

const ROUNDS = 3;
/** The runs of a problem must agree on f to this share, or this much where it is 0. */
const AGREEMENT = 1e-8;

export interface SparseRunRow {
  problem: string;
  n: number;
  ms: number;
  other: string;
  otherMs: number;
  /** Whether the other solver was stopped short of the answer. */
  isCut?: boolean;
}

function measure({ problem, n, own, others, sciPy }: Contest, withSciPy: boolean): SparseRunRow[] {
  const least = own().f;
  const margin = AGREEMENT * Math.max(1, Math.abs(least));
  const checked = (attempt: Attempt) => (): void => {
    const { f, converged } = attempt();
    if (!(converged && Math.abs(f - least) <= margin)) throw new Error(`${problem} ended at f = ${f}, beside ${least}`);
  };
  const [ms, ...times] = timeSideBySide([own, ...Object.values(others)].map(checked), ROUNDS);
  const rows: SparseRunRow[] = Object.keys(others).map((other, k) => ({ problem, n, ms, other, otherMs: times[k] }));
  if (!sciPy || !withSciPy) return rows;
  const [name, data] = sciPy;
  const input = Buffer.from(JSON.stringify({ ...data, target: least + margin }));
  const peer = runPython<{ ms: number; f: number }>('bench/sparse/solvers.py', [name], input);
  if (peer.f < least - margin) throw new Error(`${problem}: SciPy found f = ${peer.f}, below ${least}`);
  return [...rows, { problem, n, ms, other: `SciPy's \`${name}\``, otherMs: peer.ms, isCut: peer.f > least + margin }];
}

export function sparseRunTable(rows: SparseRunRow[]): string {
  return table(
    ['problem', 'n', 'time', 'beside', 'speed'],
    rows.map(({ problem, n, ms, other, otherMs, isCut }) => [
      problem,
      formatCount(n),
      formatTime(ms),
      other,
      (isCut ? 'over ' : '') + formatLead(otherMs / ms),
    ]),
  );
}

export async function benchSparseRuns({ peers, print }: Settings): Promise<SparseRunRow[]> {
  const withSciPy = peers && hasSciPy();
  const rows = [minimizeContests, fitContests, programContests].flatMap((make) =>
    make().flatMap((contest) => measure(contest, withSciPy)),
  );
  print(sparseRunTable(rows));
  return rows;
}
