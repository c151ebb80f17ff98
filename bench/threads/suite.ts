import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { formatPercent, formatRatio, formatTime, table } from '../../examples/table.js';
import { backends, startThreads, stopThreads } from '../../src/index.js';
import { loadCeilings } from '../linalg/ceiling.js';
import {
  checkAnswer,
  checkedSystem,
  FLOPS,
  type Job,
  makeProblem,
  type Operation,
  type Problem,
} from '../linalg/contender.js';
import { openBlasJob } from '../linalg/openblas.js';
import { boxmin } from '../linalg/own.js';
import type { Settings } from '../settings.js';
import { best, timeSideBySide } from '../timing.js';

const THREADS = 2;
const SIZES = [101, 256, 512, 1000, 2048, 4096];
const OPERATIONS: Operation[] = ['factor', 'shifted solve', 'inverse', 'indefinite factor', 'general inverse'];
/** These take the place of all but the first at one order. */
const SOLVES_ORDER = 512;
const SOLVES: Operation[] = ['many solves', 'general solve', 'least squares'];
const BUSY_SIZES = [256, 1000];
/** Starting threads is asynchronous, so one thread and several take turns in whole passes. */
const PASSES = 3;
const MEAN_MS = 250;

export interface ThreadsRow {
  operation: Operation;
  n: number;
  backend: 'wasm' | 'wasm-fma';
  /** Whether another thread kept a core busy. If so the times are means, as the best would be a lucky call. */
  busy: boolean;
  threads: number;
  oneMs: number;
  threadedMs: number;
  /** Native OpenBLAS on one thread. */
  openBlasMs: number | null;
  /** The register loop, for as many flops. */
  ceilingMs: number | null;
}

interface Entry {
  readonly row: ThreadsRow;
  readonly problem: Problem;
  readonly job: Job;
  /** The checked solution from one thread, which the others must give bit for bit. */
  readonly solution: Float64Array;
}

/** The slower the calls, the fewer are made. `rounds` come on top of the first call of each pass. */
function effortAt(n: number): { operations: Operation[]; rounds: number; withNative: boolean } {
  if (n === SOLVES_ORDER) return { operations: ['factor', ...SOLVES], rounds: 5, withNative: true };
  if (n <= 1024) return { operations: OPERATIONS, rounds: 5, withNative: true };
  if (n <= 2048) return { operations: OPERATIONS.slice(0, 3), rounds: 1, withNative: true };
  return { operations: OPERATIONS.slice(0, 1), rounds: 0, withNative: false };
}

function checked(name: string, operation: Operation, problem: Problem, solution: ArrayLike<number>): Float64Array {
  checkAnswer(name, operation, checkedSystem(operation, problem), solution);
  return Float64Array.from(solution);
}

function listEntries(n: number, busy: boolean): Entry[] {
  const builds = backends()
    .filter((name) => name !== 'ts')
    .reverse();
  return effortAt(n).operations.flatMap((operation) => {
    const problem = makeProblem(operation, n);
    return (busy ? ['wasm' as const] : builds).map((backend) => {
      const job = boxmin(backend).jobs[operation]?.(problem) as Job;
      const times = { oneMs: Infinity, threadedMs: Infinity, openBlasMs: null, ceilingMs: null };
      const row = { operation, n, backend, busy, threads: THREADS, ...times };
      return { row, problem, job, solution: checked(backend, operation, problem, job.answer()) };
    });
  });
}

function meanTime(run: () => unknown): number {
  const start = performance.now();
  let calls = 0;
  for (; performance.now() - start < MEAN_MS; calls++) run();
  return (performance.now() - start) / calls;
}

/** Starts the threads, and checks that they change no bit of these results. */
async function startChecked(entries: Entry[]): Promise<void> {
  if ((await startThreads(THREADS)) < THREADS) throw new Error('This host has no threads to give');
  for (const { row, job, solution } of entries) {
    const threaded = job.answer();
    if (solution.some((entry, i) => entry !== threaded[i])) throw new Error(`Threads changed the ${row.operation}`);
  }
}

async function measureIdle(n: number, ceiling: (flops: number) => void, peers: boolean): Promise<ThreadsRow[]> {
  const entries = listEntries(n, false);
  const runs = entries.map(({ job }) => job.run);
  const [{ problem }] = entries;
  const { rounds, withNative } = effortAt(n);
  const native = peers && withNative ? openBlasJob('factor', problem.A, problem.b) : null;
  if (native) checked('OpenBLAS', 'factor', problem, native.solution);
  const alone = [() => ceiling(FLOPS.factor * n ** 3), ...runs, ...(native ? [native] : [])];
  for (let pass = 0; pass < PASSES; pass++) {
    const [ceilingMs, ...one] = timeSideBySide(alone, rounds);
    await startChecked(pass === 0 ? entries : []);
    const threaded = timeSideBySide(runs, rounds);
    await stopThreads();
    for (const [k, { row }] of entries.entries()) {
      row.oneMs = best(row.oneMs, one[k]);
      row.threadedMs = best(row.threadedMs, threaded[k]);
      if (row.operation !== 'factor') continue;
      if (native) row.openBlasMs = best(row.openBlasMs ?? Infinity, one[runs.length]);
      if (row.backend === 'wasm') row.ceilingMs = best(row.ceilingMs ?? Infinity, ceilingMs);
    }
  }
  return entries.map(({ row }) => row);
}

async function measureBusy(n: number): Promise<ThreadsRow[]> {
  const entries = listEntries(n, true);
  const spinner = new Worker('for (;;);', { eval: true });
  await once(spinner, 'online');
  for (const { row } of entries) row.oneMs = row.threadedMs = 0;
  for (let pass = 0; pass < PASSES; pass++) {
    for (const { row, job } of entries) row.oneMs += meanTime(job.run) / PASSES;
    await startChecked(pass === 0 ? entries : []);
    for (const { row, job } of entries) row.threadedMs += meanTime(job.run) / PASSES;
    await stopThreads();
  }
  await spinner.terminate();
  return entries.map(({ row }) => row);
}

function formatRows(title: string, rows: ThreadsRow[]): string {
  const definiteMs = (backend: string): number => rows.find((row) => row.backend === backend)?.oneMs ?? NaN;
  return table(
    [
      title,
      'backend',
      'one thread',
      `${THREADS} threads`,
      'speed-up',
      'against OpenBLAS',
      'of ceiling',
      'time / factor',
    ],
    rows.map(({ operation, backend, oneMs, threadedMs, openBlasMs, ceilingMs }) => [
      operation,
      backend,
      formatTime(oneMs),
      formatTime(threadedMs),
      formatRatio(oneMs / threadedMs),
      openBlasMs ? formatRatio(openBlasMs / threadedMs) : '',
      ceilingMs ? formatPercent(ceilingMs / oneMs) : '',
      formatRatio(oneMs / definiteMs(backend)),
    ]),
  );
}

/** The public calls on one thread and on two, on an idle machine and beside a busy core. */
export async function benchThreads({ sizes, peers, print }: Settings): Promise<ThreadsRow[]> {
  const ceiling = (await loadCeilings())['register loop'];
  const rows: ThreadsRow[] = [];
  const report = (title: string, measured: ThreadsRow[]): void => {
    rows.push(...measured);
    print(formatRows(title, measured));
  };
  for (const n of sizes ?? SIZES) {
    report(`n = ${n}`, await measureIdle(n, ceiling, peers));
    if (BUSY_SIZES.includes(n)) report(`n = ${n}, one core busy`, await measureBusy(n));
  }
  return rows;
}
