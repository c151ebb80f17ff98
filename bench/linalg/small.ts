// Tiny matrices: single calls and batches beside the single calls of the release, and a Kalman filter beside plain loops.
import { definiteMatrix, indefiniteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { formatRatio, formatTime, table } from '../../examples/table.js';
import * as boxmin from '../../src/index.js';
import type { Release } from '../release.js';
import type { Settings } from '../settings.js';
import { timeByName } from '../timing.js';
import { ownKalman, plainKalman } from './kalman.js';

const COUNT = 2000;
/** Single calls go round these many matrices, so that no branch predictor learns them. */
const DISTINCT = 500;
const ROUNDS = 8;
const WORST_DIFFERENCE = 1e-7;

interface Task {
  readonly sizes: number[];
  matrix(n: number, seed: number): Float64Array;
  single(library: Release, A: Float64Array, b: Float64Array): Float64Array;
  batch(A: Float64Array, b: Float64Array, n: number): Float64Array;
}

const general = (n: number, seed: number): Float64Array => randomVector(n * n, seed);
const solving: Pick<Task, 'single' | 'batch'> = {
  single: (library, A, b) => library.solve(A, b),
  batch: (A, b, n) => boxmin.solveBatch(A, b, n).x,
};

const TASKS: Record<string, Task> = {
  'definite `solve`': { sizes: [3, 4, 6, 8], matrix: definiteMatrix, ...solving },
  'general `solve`': { sizes: [3, 4, 6, 8, 20], matrix: general, ...solving },
  '`inverse`': {
    sizes: [4, 20],
    matrix: general,
    single: (library, A) => library.inverse(A),
    batch: (A, _, n) => boxmin.inverseBatch(A, n).inverses,
  },
  '`symmetricEigen`': {
    sizes: [3, 4, 8],
    matrix: indefiniteMatrix,
    single: (library, A) => library.symmetricEigen(A).vectors,
    batch: (A, _, n) => boxmin.symmetricEigenBatch(A, n).vectors,
  },
  '`svd`': {
    sizes: [3, 8],
    matrix: general,
    single: (library, A) => library.svd(A).U,
    batch: (A, _, n) => boxmin.svdBatch(A, n).U,
  },
};

/** Times are for one matrix. */
interface BatchRow {
  task: string;
  n: number;
  ms: number;
  batchMs: number;
  releaseMs?: number;
}
interface KalmanRow {
  n: number;
  ms: number;
  plainMs: number;
}
export interface SmallResults {
  batches: BatchRow[];
  kalman: KalmanRow[];
}

function checkSame(name: string, found: Float64Array, expected: Float64Array): void {
  const isClose = expected.every((entry, k) => Math.abs(found[k] - entry) <= WORST_DIFFERENCE * (1 + Math.abs(entry)));
  if (!isClose) throw new Error(`The results of ${name} differ`);
}

function measureBatch(task: string, n: number, release: Release | null): BatchRow {
  const { matrix, single, batch } = TASKS[task];
  const matrices = Array.from({ length: DISTINCT }, (_, k) => matrix(n, k + 1));
  const b = randomVector(n, 2);
  const repeat = (parts: Float64Array[]): Float64Array =>
    Float64Array.from(Array.from({ length: COUNT }, (_, k) => [...parts[k % parts.length]]).flat());
  const [allA, allB] = [repeat(matrices), repeat([b])];
  const each = (library: Release): Float64Array[] => matrices.map((A) => single(library, A, b));
  const expected = repeat(each(release ?? boxmin));
  checkSame(task, repeat(each(boxmin)), expected);
  checkSame(`a batch of ${task}`, batch(allA, allB, n), expected);
  const looping = (library: Release) => () => {
    for (const A of matrices) single(library, A, b);
  };
  const { own, all, old } = timeByName(
    { own: looping(boxmin), all: () => batch(allA, allB, n), ...(release && { old: looping(release) }) },
    ROUNDS,
  );
  return { task, n, ms: own / DISTINCT, batchMs: all / COUNT, ...(old && { releaseMs: old / DISTINCT }) };
}

function measureKalman(n: number): KalmanRow {
  const [own, plain] = [ownKalman(n), plainKalman(n)];
  for (let step = 0; step < 10; step++) checkSame('the Kalman filter', own(), plain());
  return { n, ...timeByName({ ms: own, plainMs: plain }) };
}

export function smallTables({ batches, kalman }: SmallResults): string {
  const calls = batches.map(({ task, n, ms, batchMs }) => [
    task,
    String(n),
    formatTime(ms),
    formatTime(batchMs),
    formatRatio(ms / batchMs),
  ]);
  const steps = kalman.map(({ n, ms, plainMs }) => [
    String(n),
    formatTime(ms),
    formatTime(plainMs),
    formatRatio(plainMs / ms),
  ]);
  return [
    table(['for each matrix', 'n', 'single call', 'in a batch', 'gain'], calls),
    table(['states of a Kalman filter', 'a step with `out`', 'plain loops', 'speed / loops'], steps),
  ].join('\n\n');
}

export async function benchSmall({ sizes, release, print }: Settings): Promise<SmallResults> {
  const kalman = [4, 12].map(measureKalman);
  const batches = Object.entries(TASKS).flatMap(([task, own]) =>
    (sizes ?? own.sizes).map((n) => measureBatch(task, n, release)),
  );
  print(smallTables({ batches, kalman }));
  const gains = batches.map(({ task, n, ms, batchMs, releaseMs = NaN }) => [
    task,
    String(n),
    formatRatio(releaseMs / ms),
    formatRatio(releaseMs / batchMs),
  ]);
  if (release) print(table(["speed / the release's single call", 'n', 'single call', 'in a batch'], gains));
  return { batches, kalman };
}
