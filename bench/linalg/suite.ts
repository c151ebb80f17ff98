import { definiteMatrix } from '../../examples/problems/matrices.js';
import { formatRatio, formatTime, table } from '../../examples/table.js';
import type { Timed } from '../../examples/timing.js';
import { ldlt } from '../../src/index.js';
import { ownBackends, SMALL_SIZES } from '../contender.js';
import type { Settings } from '../settings.js';
import { timeSideBySide } from '../timing.js';
import { type Ceilings, loadCeilings } from './ceiling.js';
import { type Contender, checkAnswer, checkedSystem, FLOPS, makeProblem, type Operation } from './contender.js';
import { eigen } from './eigen.js';
import { emlapack } from './emlapack.js';
import { javascriptPeers } from './javascript-peers.js';
import { nd4js } from './nd4js.js';
import { numpyTs } from './numpy-ts.js';
import { openBlasJob } from './openblas.js';
import { boxmin, plainLoop } from './own.js';

const USUAL_SIZES = [...SMALL_SIZES, 101, 1000];
/** The factorizations have more, for the chart and for the comparison with the ceiling. */
const SIZES: { [operation in Operation]?: number[] } = {
  factor: [...SMALL_SIZES, 50, 101, 256, 512, 1000, 2048],
  'indefinite factor': [...SMALL_SIZES, 101, 256, 1000],
  cholesky: [...SMALL_SIZES, 1000],
  update: [1000],
  downdate: [1000],
  append: [1000],
};
/** The most that these should take at n = 1000, as multiples of the time of `ldlt`. */
const TARGETS: { [operation in Operation]?: number } = {
  cholesky: 1.1,
  'many solves': 7,
  update: 0.2,
  downdate: 0.2,
  append: 0.2,
  'general solve': 6,
};
const ROUNDS = 10;
/** A peer is dropped at sizes where one call would take longer than this. */
const PATIENCE_MS = 1000;
const TRIAL_ORDER = 120;
/** From this order OpenBLAS is timed too, and the ceilings, for as many flops as the factorization has. */
const SMALLEST_LARGE = 100;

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
  /** For an operation with a target: the time over that of `ldlt`, taken side by side. */
  timesLdlt?: number;
}

interface Field {
  readonly contenders: Contender[];
  readonly ceilings: Ceilings;
  readonly hasNative: boolean;
}

function measure(operation: Operation, n: number, { contenders, ceilings, hasNative }: Field): LinalgRow[] {
  const flops = FLOPS[operation] * n ** 3;
  const problem = makeProblem(operation, n);
  const system = checkedSystem(operation, problem);
  const check = (name: string, x: ArrayLike<number>): number => checkAnswer(name, operation, system, x);

  const entries: { contender: string; job: { run: Timed; dispose?(): void }; residual: number | null }[] = [];
  for (const { name, jobs } of contenders) {
    const job = jobs[operation]?.(problem);
    if (job) entries.push({ contender: name, job, residual: check(name, job.answer()) });
  }
  if (operation === 'factor' && n >= SMALLEST_LARGE) {
    for (const [contender, loop] of Object.entries(ceilings)) {
      entries.push({ contender, job: { run: () => loop(flops) }, residual: null });
    }
  }
  const native = hasNative && n >= SMALLEST_LARGE ? openBlasJob(operation, system.A, system.b) : null;
  if (native)
    entries.push({ contender: 'OpenBLAS', job: { run: native }, residual: check('OpenBLAS', native.solution) });
  const runs = entries.map(({ job }) => job.run);
  const definite = operation in TARGETS ? definiteMatrix(n) : undefined;
  const times = timeSideBySide(definite ? [...runs, () => ldlt(definite)] : runs, ROUNDS);
  for (const { job } of entries) job.dispose?.();

  const timed = entries.map(({ contender, residual }, i) => ({ contender, residual, ms: times[i] }));
  return timed.map((row) => ({
    operation,
    n,
    ...row,
    gflops: flops / row.ms / 1e6,
    ratio: row.ms / times[0],
    ...(definite && { timesLdlt: row.ms / times[runs.length] }),
  }));
}

/** The contenders that should take less than the patience at order n, going by a try at a small order. */
function quickEnough(contenders: Contender[], operation: Operation, n: number): Contender[] {
  if (n <= TRIAL_ORDER) return contenders;
  const trial = makeProblem(operation, TRIAL_ORDER);
  const expected = contenders.map(({ jobs }) => {
    const job = jobs[operation]?.(trial);
    if (!job) return Infinity;
    const [ms] = timeSideBySide([job.run], 1);
    job.dispose?.();
    return ms * (n / TRIAL_ORDER) ** 3;
  });
  // The first is the one to beat at large orders, so it gets ten times as long.
  return contenders.filter((_, k) => !(expected[k] > (k === 0 ? 10 : 1) * PATIENCE_MS));
}

export async function benchLinalg({ sizes, peers, print }: Settings): Promise<LinalgRow[]> {
  const own = ownBackends().map(boxmin);
  const npm = peers
    ? [await numpyTs(), await emlapack(), await eigen(), await nd4js(), ...(await javascriptPeers())]
    : [];
  const others = [...npm, plainLoop];
  const ceilings = await loadCeilings();

  const rows: LinalgRow[] = [];
  for (const operation of Object.keys(FLOPS) as Operation[]) {
    for (const n of sizes ?? SIZES[operation] ?? USUAL_SIZES) {
      const measured = measure(operation, n, {
        contenders: [...own, ...quickEnough(others, operation, n)],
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
      const { timesLdlt } = measured[0];
      if (timesLdlt)
        print(`'auto' takes ${timesLdlt.toFixed(2)} × ldlt; at n = 1000 the target is ${TARGETS[operation]}.`);
    }
  }
  return rows;
}
