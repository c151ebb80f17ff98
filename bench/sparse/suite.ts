// The sparse Cholesky factorization on one thread, step by step beside CHOLMOD, and whole beside SciPy and the npm peers.
import { largest, randomVector } from '../../examples/problems/matrices.js';
import { band, grid, poseGraph, surfaceMesh } from '../../examples/problems/sparse.js';
import { formatCount, formatLead, formatTime, table } from '../../examples/table.js';
import type { Timed } from '../../examples/timing.js';
import { cholesky, multiply, type SparseMatrix, solve } from '../../src/index.js';
import { selectBackend } from '../../src/kernels/select.js';
import type { Analysis } from '../../src/kernels/sparse/structure.js';
import { makeForm } from '../../src/sparse/form.js';
import { compressedOf } from '../../src/sparse/pattern.js';
import type { Settings } from '../settings.js';
import { timeSideBySide } from '../timing.js';
import { type Loaded, type Method, type Native, startNative } from './native.js';
import { loadSparsePeers, type Peer } from './peers.js';

const ROUNDS = 6;
const WORST_ERROR = 1e-10;

/** Each matrix, and the rivals that finish with it in a few seconds. */
const MATRICES: Record<string, [() => SparseMatrix, string[]]> = {
  'five diagonals': [() => band(100_000, 2), ['simplicial', 'splu', 'mathjs', 'cholesky-solve']],
  '41 diagonals': [() => band(20_000, 20), ['simplicial', 'splu', 'mathjs', 'cholesky-solve']],
  'pose graph': [() => poseGraph(3500), ['simplicial', 'splu', 'mathjs', 'cholesky-solve']],
  'surface mesh': [() => surfaceMesh(120), ['simplicial', 'splu', 'mathjs', 'cholesky-solve']],
  '100² grid': [() => grid(100, 2), ['simplicial', 'splu', 'mathjs', 'numeric', 'cholesky-solve']],
  '300² grid': [() => grid(300, 2), ['simplicial', 'splu', 'mathjs']],
  '1000² grid': [() => grid(1000, 2), []],
  '30³ grid': [() => grid(30, 3), ['splu']],
};

/** boxmin's time, and the best of its rivals' if there was one. */
interface Contest {
  ms: number;
  rivalMs?: number;
}

export interface SparseRow {
  matrix: string;
  n: number;
  /** The entries of L over those under CHOLMOD's own ordering. */
  fill?: number;
  analysis: Contest;
  factor: Contest;
  solve: Contest;
  splu: Contest;
  npm: Contest;
}

function contest(own: Timed, rivals: Timed[]): Contest {
  const [ms, ...others] = timeSideBySide([own, ...rivals], ROUNDS);
  return { ms, ...(others.length > 0 && { rivalMs: Math.min(...others) }) };
}

function checkError(name: string, error: number): void {
  if (!(error < WORST_ERROR)) throw new Error(`${name} gave a wrong solution: error ${error}`);
}

function measure(matrix: string, native: Native | undefined, peers: Record<string, Peer>): SparseRow {
  const [make, rivals] = MATRICES[matrix];
  const A = make();
  const b = randomVector(A.rows, 1);
  const check = (name: string, x: ArrayLike<number>): void =>
    checkError(name, largest(multiply(A, Float64Array.from(x), { times: -1, add: b })) / largest(x));
  const analyse = (): Analysis =>
    makeForm(compressedOf(A).pattern, undefined).analysis(selectBackend('auto', A.rows), 'A');
  // A matrix is analysed once for each array of rows.
  const solveAnew = (): Float64Array => solve(Object.create(A, { row: { value: A.row.subarray() } }), b);
  const factors = cholesky(A);
  check('boxmin', factors.solve(b));
  check('boxmin', solveAnew());

  const { order } = analyse();
  const methods: Method[] = rivals.includes('simplicial') ? ['simplicial', 'supernodal'] : ['supernodal'];
  const loaded: Loaded | undefined = native?.(A, order, b, methods, rivals.includes('splu'));
  if (loaded) checkError('A native library', loaded.error);
  const cholmod = (step: 'factor' | 'solve' | 'analysis'): Timed[] =>
    loaded?.methods.map((method) => loaded.job(`${method} ${step}`)) ?? [];
  const npm = Object.entries(peers).flatMap(([name, peer]) => {
    const run = rivals.includes(name) && peer(A, b, order);
    if (run) check(name, run());
    return run ? [run] : [];
  });
  const out = new Float64Array(A.rows);
  return {
    matrix,
    n: A.rows,
    ...(loaded?.nonzeros && { fill: factors.nonzeros / loaded.nonzeros }),
    factor: contest(() => factors.refactor(A), cholmod('factor')),
    solve: contest(() => factors.solve(b, { out }), cholmod('solve')),
    // This comes after CHOLMOD's other steps, as it drops their factors.
    analysis: contest(analyse, cholmod('analysis')),
    splu: contest(solveAnew, loaded && rivals.includes('splu') ? [loaded.job('splu')] : []),
    npm: npm.length > 0 ? contest(solveAnew, npm) : { ms: NaN },
  };
}

export function sparseTable(rows: SparseRow[]): string {
  const lead = ({ ms, rivalMs }: Contest): string => (rivalMs === undefined ? '–' : formatLead(rivalMs / ms));
  const both = (step: Contest): string => `${formatTime(step.ms)}, ${lead(step)}`;
  return table(
    ['matrix', 'n', 'analysis', 'factor', 'solve', 'fill', 'whole / `splu`', 'whole / npm'],
    rows.map((row) => [
      row.matrix,
      formatCount(row.n),
      both(row.analysis),
      both(row.factor),
      both(row.solve),
      row.fill?.toFixed(2) ?? '–',
      lead(row.splu),
      lead(row.npm),
    ]),
  );
}

/** `sizes` picks matrices by their place in the list, from 1. */
export async function benchSparse({ sizes, peers, print }: Settings): Promise<SparseRow[]> {
  const [native, npm] = peers ? [startNative(), await loadSparsePeers()] : [undefined, {}];
  const rows = Object.keys(MATRICES)
    .filter((_, k) => !sizes || sizes.includes(k + 1))
    .map((matrix) => measure(matrix, native, npm));
  print(sparseTable(rows));
  return rows;
}
