// What starting in float32 gains and risks: `solveShifted` beside factors in float64, and OpenBLAS's dposv.
import {
  backwardError,
  definiteMatrix,
  matrixWithEigenvalues,
  randomVector,
} from '../../examples/problems/matrices.js';
import { formatRatio, table } from '../../examples/table.js';
import { cholesky, solveShifted, startThreads, stopThreads } from '../../src/index.js';
import type { Settings } from '../settings.js';
import { timeByName } from '../timing.js';
import { openBlasJob } from './openblas.js';

const SIZES = [512, 1000, 2048];
/** All but the first kind of matrix are timed at this order only, and on one thread. */
const HARD_ORDER = 1000;
const ROUNDS = 15;
const WORST_RESIDUAL = 1e-14;

export interface ShiftedRow {
  matrix: string;
  n: number;
  threads: number;
  ms: number;
  fusedMs: number;
  /** `cholesky` and its `solve`, on 'wasm'. */
  float64Ms: number;
  openBlasMs?: number;
}

/** For points that are 1 apart. Its entries decay to 0, through the slow subnormal numbers. */
function kernel(n: number, covariance: (distance: number) => number, noise: number): Float64Array {
  return new Float64Array(n * n).map((_, k) => {
    const distance = Math.abs(Math.floor(k / n) - (k % n));
    return covariance(distance) + (distance === 0 ? noise : 0);
  });
}

const gaussian = (distance: number): number => Math.exp(-0.5 * (distance / 10) ** 2);

/** One eigenvalue is this small, along a direction that spans all rows, so that no leading block shows it. */
function nearlySingular(n: number, smallest: number): Float64Array {
  const signs = randomVector(n, 3).map(Math.sign);
  return new Float64Array(n * n).map(
    (_, k) => Number(k % (n + 1) === 0) - ((1 - smallest) * signs[Math.floor(k / n)] * signs[k % n]) / n,
  );
}

const MATRICES: Record<string, (n: number) => Float64Array> = {
  'condition 4': (n) => definiteMatrix(n),
  'condition 1e5': (n) => matrixWithEigenvalues(Array.from({ length: n }, (_, i) => 1e5 ** (i / (n - 1)))),
  'exponential kernel': (n) => kernel(n, (distance) => Math.exp(-distance), 0),
  'Gaussian kernel, noise 1e-2': (n) => kernel(n, gaussian, 1e-2),
  'Gaussian kernel, noise 1e-8': (n) => kernel(n, gaussian, 1e-8),
  'one eigenvalue of 1e-10': (n) => nearlySingular(n, 1e-10),
};

function measure(matrix: string, n: number, threads: number, { peers }: Settings): ShiftedRow {
  const [A, b] = [MATRICES[matrix](n), randomVector(n, 2)];
  const runs = {
    ms: () => solveShifted(A, b, { backend: 'wasm' }),
    fusedMs: () => solveShifted(A, b, { backend: 'wasm-fma' }),
    float64Ms: () => cholesky(A, { backend: 'wasm' }).solve(b),
  };
  const native = peers ? openBlasJob('shifted solve', A, b, threads) : null;
  for (const x of [...Object.values(runs).map((run) => run()), ...(native ? [native.solution] : [])]) {
    if (!(x && backwardError(A, x, b) < WORST_RESIDUAL)) throw new Error(`A wrong solve of '${matrix}' at n = ${n}`);
  }
  return { matrix, n, threads, ...timeByName({ ...runs, ...(native && { openBlasMs: native }) }, ROUNDS) };
}

export function shiftedTable(rows: ShiftedRow[]): string {
  const speed = (ms: number, otherMs?: number): string => (otherMs === undefined ? '–' : formatRatio(otherMs / ms));
  return table(
    ['matrix', 'n', 'threads', 'speed / float64', 'with FMA, speed / OpenBLAS'],
    rows.map(({ matrix, n, threads, ms, fusedMs, float64Ms, openBlasMs }) => [
      matrix,
      String(n),
      String(threads),
      speed(ms, float64Ms),
      speed(fusedMs, openBlasMs),
    ]),
  );
}

export async function benchShifted(settings: Settings): Promise<ShiftedRow[]> {
  const { sizes = SIZES, print } = settings;
  const [usual, ...hard] = Object.keys(MATRICES);
  const rows = sizes.map((n) => measure(usual, n, 1, settings));
  if ((await startThreads(2)) === 2) rows.push(...sizes.map((n) => measure(usual, n, 2, settings)));
  await stopThreads();
  if (sizes.includes(HARD_ORDER)) rows.push(...hard.map((matrix) => measure(matrix, HARD_ORDER, 1, settings)));
  print(shiftedTable(rows));
  return rows;
}
