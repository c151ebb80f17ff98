import { definiteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { formatCount, formatRatio, formatTime, table } from '../../examples/table.js';
import type { Timed } from '../../examples/timing.js';
import { ldlt, solve, startThreads, stopThreads } from '../../src/index.js';
import { ownBackends, SMALL_SIZES } from '../contender.js';
import { hasSciPy, type Python, startPython } from '../python.js';
import type { Settings } from '../settings.js';
import { best, timeSideBySide } from '../timing.js';
import { boxmin } from './own.js';
import { loadPeers } from './peers.js';
import { type Contender, errorOf, type Job, makeProblem, OPERATIONS, type Operation, type Problem } from './problem.js';
import { type CostRow, costTable, type SpectralRow } from './tables.js';

const SIZES = [...SMALL_SIZES, 101, 256, 1000];
const ROUNDS = 10;
/** A peer is dropped where one call would take longer than this, unless it should be the fastest. */
const PATIENCE_MS = 5000;
/** If the sizes start above this, a contest at it shows first who is too slow. */
const TRIAL_ORDER = 200;
/** A call this long is timed once: the smaller sizes have warmed it up. */
const TIMED_ONCE_MS = 2000;
/** From this order OpenBLAS is timed too. */
const SMALLEST_NATIVE = 100;
/** Loose enough for the peers that stop their iterations early. */
const WORST_ERROR = 1e-8;
/** Starting threads is asynchronous, so one thread and two take turns in whole passes over the operations. */
const PASSES = 5;
const ROUNDS_IN_PASS = 5;
const TALL = [100_000, 50] as const;

function checked(name: string, operation: Operation, n: number, error: number): number {
  if (error < WORST_ERROR) return error;
  throw new Error(`${name} gave a wrong ${operation} at n = ${n}: error ${error}`);
}

interface Field {
  readonly own: Contender[];
  readonly peers: Contender[];
  readonly openBlas: Python | undefined;
}

/** Each contender's last time, over n³. */
type Paces = Map<Contender, number>;

interface Entry {
  /** Undefined for OpenBLAS. */
  readonly contender?: Contender;
  readonly job: { run: Timed; dispose?(): void };
  readonly error: number;
  ms: number;
}

/** Runs a job once, for its error and a first time. */
function enter(contender: Contender, operation: Operation, problem: Problem): Entry | undefined {
  const job = contender.jobs[operation]?.(problem);
  if (!job) return undefined;
  const start = performance.now();
  const answer = job.answer();
  const ms = performance.now() - start;
  return { contender, job, ms, error: checked(contender.name, operation, problem.n, errorOf(problem, answer)) };
}

function enterNative(python: Python, operation: Operation, { A, B, n }: Problem): Entry {
  const error = checked('OpenBLAS', operation, n, python.ask({ operation, n }, A, B));
  return { job: { run: { timeBatch: (calls) => python.ask({ calls }) } }, error, ms: 0 };
}

function measure(operation: Operation, n: number, { own, peers, openBlas }: Field, paces: Paces): SpectralRow[] {
  const problem = makeProblem(operation, n);
  const expected = (contender: Contender): number => (paces.get(contender) ?? 0) * n ** 3;
  const entries: Entry[] = [];
  for (const contender of [...own, ...[...peers].sort((a, b) => expected(a) - expected(b))]) {
    const isWanted = own.includes(contender) || entries.length === own.length || expected(contender) < PATIENCE_MS;
    const entry = isWanted && enter(contender, operation, problem);
    if (entry) entries.push(entry);
  }
  if (openBlas && n >= SMALLEST_NATIVE) entries.push(enterNative(openBlas, operation, problem));
  const quick = entries.filter(({ ms }) => ms < TIMED_ONCE_MS);
  const runs = quick.map(({ job }) => job.run);
  for (const [k, ms] of timeSideBySide(runs, ROUNDS).entries()) quick[k].ms = ms;

  const rows: SpectralRow[] = [];
  for (const { contender, job, error, ms } of entries) {
    job.dispose?.();
    if (contender) paces.set(contender, ms / n ** 3);
    const row = { operation, n, contender: contender?.name ?? 'OpenBLAS', ms, error };
    const twin = rows.find((other) => other.contender === row.contender);
    if (!twin) rows.push(row);
    else if (row.ms < twin.ms) Object.assign(twin, row);
  }
  return rows;
}

interface Cost {
  readonly row: CostRow;
  readonly job: Job;
  readonly runYardstick: () => unknown;
  /** Whether the job's error is, to the bit, what it was on one thread. */
  isUnchanged(): boolean;
}

function costOf(
  task: string,
  operation: Operation,
  problem: Problem,
  yardstick: string,
  runYardstick: () => unknown,
): Cost {
  const job = boxmin('auto').jobs[operation]?.(problem) as Job;
  const error = checked('auto', operation, problem.n, errorOf(problem, job.answer()));
  const row = { task, ms: Infinity, threadedMs: Infinity, yardstick, yardstickMs: Infinity };
  return { row, job, runYardstick, isUnchanged: () => errorOf(problem, job.answer()) === error };
}

function listCosts(n: number): Cost[] {
  const definite = definiteMatrix(n);
  const [m, columns] = TALL;
  const [A, b] = [randomVector(m * columns, 1), randomVector(m, 2)];
  const tall = `SVD, ${formatCount(m)} × ${columns}`;
  return [
    ...OPERATIONS.map((operation) =>
      costOf(`${operation}, n = ${n}`, operation, makeProblem(operation, n), '`ldlt`', () => ldlt(definite)),
    ),
    costOf(tall, 'SVD', { n: columns, A, B: b }, 'QR, in `solve`', () => solve(A, b)),
  ];
}

async function measureCosts(n: number): Promise<CostRow[]> {
  const costs = listCosts(n);
  for (let pass = 0; pass < PASSES; pass++) {
    for (const { row, job, runYardstick } of costs) {
      const [ms, yardstickMs] = timeSideBySide([job.run, runYardstick], ROUNDS_IN_PASS);
      row.ms = best(row.ms, ms);
      row.yardstickMs = best(row.yardstickMs, yardstickMs);
    }
    if ((await startThreads(2)) < 2) throw new Error('This host has no threads to give');
    for (const { row, job, isUnchanged } of costs) {
      if (pass === 0 && !isUnchanged()) throw new Error(`Threads changed the ${row.task}`);
      row.threadedMs = best(row.threadedMs, ...timeSideBySide([job.run], ROUNDS_IN_PASS));
    }
    await stopThreads();
  }
  return costs.map(({ row }) => row);
}

/** Products, eigenvalues and the SVD: beside the peers, and at the largest size beside `ldlt` and on two threads. */
export async function benchSpectral({
  sizes = SIZES,
  peers,
  print,
}: Settings): Promise<{ rows: SpectralRow[]; costs: CostRow[] }> {
  const own = ownBackends().map(boxmin);
  const openBlas = peers && hasSciPy() ? startPython('bench/spectral/openblas.py', 1) : undefined;
  const field = { own, peers: peers ? await loadPeers() : [], openBlas };
  const rows: SpectralRow[] = [];
  for (const operation of OPERATIONS) {
    const paces: Paces = new Map();
    if (peers && sizes[0] > TRIAL_ORDER) measure(operation, TRIAL_ORDER, field, paces);
    for (const n of sizes) {
      const measured = measure(operation, n, field, paces);
      rows.push(...measured);
      const cells = measured.map(({ contender, ms, error }) => [
        contender,
        formatTime(ms),
        formatRatio(ms / measured[0].ms),
        error.toExponential(0),
      ]);
      print(table([`${operation}, n = ${n}`, 'time', 'time / auto', 'error'], cells));
    }
  }
  const costs = await measureCosts(Math.max(...sizes));
  print(costTable(costs));
  return { rows, costs };
}
