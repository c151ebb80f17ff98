import { backwardError } from '../../examples/problems/matrices.js';
import { formatRatio, formatTime, table } from '../../examples/table.js';
import { timeSideBySide } from '../../examples/timing.js';
import { backends } from '../../src/index.js';
import type { Settings } from '../settings.js';
import { type Ceilings, loadCeilings } from './ceiling.js';
import { type Contender, FLOPS, type Job, makeProblem, type Operation, shifted } from './contender.js';
import { eigen } from './eigen.js';
import { emlapack } from './emlapack.js';
import { javascriptPeers } from './javascript-peers.js';
import { timeOpenBlas } from './openblas.js';
import { boxmin, plainLoop } from './own.js';

const SIZES = [4, 7, 12, 20, 50, 101, 250, 256, 511, 512, 1000, 1024, 2048];
/** The two operations that no target compares with peers run at fewer sizes. */
const FEW_SIZES = [4, 20, 101, 256, 1024];
/** A contender is dropped at sizes where one call would take longer than this. */
const PATIENCE_MS = 5000;
/** From this order the ceilings are timed too, for as many flops as the factorization has. */
const SMALLEST_CEILING = 100;
const WORST_RESIDUAL = 1e-11;

export interface LinalgRow {
  operation: Operation;
  n: number;
  contender: string;
  ms: number;
  gflops: number;
  /** The time over that of 'auto'. */
  ratio: number;
  /** The backward error of a solve with the result; null for a ceiling, which computes nothing. */
  residual: number | null;
}

interface Field {
  readonly contenders: Contender[];
  readonly ceilings: Ceilings;
  readonly hasNative: boolean;
}

function measure(operation: Operation, n: number, { contenders, ceilings, hasNative }: Field): LinalgRow[] {
  const flops = FLOPS[operation] * n ** 3;
  const problem = makeProblem(operation, n);
  const matrix = operation === 'shifted solve' ? shifted(problem) : problem.A;
  const check = (name: string, solution: ArrayLike<number>): number => {
    const residual = backwardError(matrix, solution, problem.b);
    if (solution.length === n && residual < WORST_RESIDUAL) return residual;
    throw new Error(`${name} gave a wrong ${operation} at n = ${n}: residual ${residual}`);
  };

  const entries: { contender: string; job: Omit<Job, 'solution'>; residual: number | null }[] = [];
  for (const { name, jobs } of contenders) {
    const job = jobs[operation]?.(problem);
    if (job) entries.push({ contender: name, job, residual: check(name, job.solution()) });
  }
  if (operation === 'factor' && n >= SMALLEST_CEILING) {
    for (const [contender, loop] of Object.entries(ceilings)) {
      entries.push({ contender, job: { run: () => loop(flops) }, residual: null });
    }
  }
  const times = timeSideBySide(entries.map(({ job }) => job.run));
  for (const { job } of entries) job.dispose?.();

  const timed = entries.map(({ contender, residual }, i) => ({ contender, residual, ms: times[i] }));
  const openBlas = hasNative ? timeOpenBlas(operation, matrix, problem.b) : null;
  if (openBlas) timed.push({ contender: 'OpenBLAS', ms: openBlas.ms, residual: check('OpenBLAS', openBlas.solution) });
  return timed.map((row) => ({ operation, n, ...row, gflops: flops / row.ms / 1e6, ratio: row.ms / times[0] }));
}

export async function benchLinalg({ sizes, peers, print }: Settings): Promise<LinalgRow[]> {
  const contenders = [boxmin('auto'), ...backends().map(boxmin), plainLoop];
  if (peers) contenders.push(await emlapack(), await eigen(), ...(await javascriptPeers()));
  const ceilings = await loadCeilings();

  const rows: LinalgRow[] = [];
  for (const operation of Object.keys(FLOPS) as Operation[]) {
    for (const n of sizes ?? (operation.includes('indefinite') || operation.includes('general') ? FEW_SIZES : SIZES)) {
      const isQuickEnough = ({ name }: Contender): boolean => {
        const last = rows.findLast((row) => row.operation === operation && row.contender === name);
        return !last || last.n < 100 || last.ms * (n / last.n) ** 3 < PATIENCE_MS;
      };
      const measured = measure(operation, n, {
        contenders: contenders.filter(isQuickEnough),
        ceilings,
        hasNative: peers,
      });
      rows.push(...measured);
      const cells = measured.map((row) => [
        row.contender,
        formatTime(row.ms),
        row.gflops.toFixed(2),
        formatRatio(row.ratio),
        row.residual?.toExponential(0) ?? '',
      ]);
      print(table([`${operation}, n = ${n}`, 'time', 'GFLOP/s', 'time / auto', 'residual'], cells));
    }
  }
  return rows;
}
