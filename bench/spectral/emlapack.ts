// LAPACK stores by columns, so it is given Aᵀ, at no cost. It works in place, so each run first copies its input in.

import { job } from '../contender.js';
import { byColumns, byRows } from '../entries.js';
import { type Lapack, loadEmlapack } from '../peer.js';
import { type Answer, type Contender, eigenAnswer, type Job, type Problem } from './problem.js';

type Routine = '_f2c_dgemm' | `_d${'syev' | 'syevd' | 'syevr' | 'gesvd' | 'gesdd'}_`;

/** What its fixed heap of 16 MiB has free. */
const MOST_NUMBERS = 1_400_000;
/** Columns of work space, which let its blocked routines use their full blocks. */
const WORK_COLUMNS = 100;

/** Pointers to a call's arguments, which Fortran takes by reference. */
interface Places {
  /** Stores a small integer or a letter. */
  ref(value: number | string): number;
  /** The input, and the square matrices after it. */
  readonly matrices: number[];
  readonly values: number;
  readonly integers: number;
  /** The doubles 0 and 1. */
  readonly zero: number;
  readonly one: number;
  /** The work space, and its length. */
  readonly work: [number, number];
}

/** The jobs of each of LAPACK's kinds of driver: by rotations, by divide and conquer, and by MRRR. */
function driversOf(lapack: Lapack<Routine>): Contender['jobs'][] {
  const heap = lapack.HEAPF64;
  const from = (pointer: number): Float64Array => heap.subarray(pointer / 8);

  function call(
    { A, B, n }: Problem,
    routine: Routine,
    [count, workSquares]: [matrices: number, workSquares: number],
    list: (at: Places) => number[],
    read: (at: Places) => Answer,
  ): Job | null {
    const workLength = n * (workSquares * n + WORK_COLUMNS);
    const length = 32 + 11 * n + count * n * n + workLength;
    if (length > MOST_NUMBERS) return null;
    const base = lapack._malloc(8 * length);
    let next = base + 16;
    const ref = (value: number | string): number => {
      next += 4;
      lapack.HEAP32[next / 4] = typeof value === 'string' ? value.charCodeAt(0) : value;
      return next;
    };
    const values = base + 8 * 32;
    const square = (k: number): number => values + 8 * n * (11 + k * n);
    const matrices = Array.from({ length: count }, (_, k) => square(k));
    const at: Places = {
      ref,
      matrices,
      values,
      integers: values + 8 * n,
      zero: base,
      one: base + 8,
      work: [square(count), ref(workLength)],
    };
    heap.set([0, 1], base / 8);
    heap.set(A, square(0) / 8);
    heap.set(B, square(1) / 8);
    const pointers = list(at);
    const run = (): void => {
      if (routine !== '_f2c_dgemm') heap.set(A, matrices[0] / 8);
      lapack[routine](...pointers);
    };
    return { ...job(run, () => read(at)), dispose: () => lapack._free(base) };
  }

  const product = (problem: Problem): Job | null =>
    call(
      problem,
      '_f2c_dgemm',
      [3, 0],
      ({ ref, matrices: [A, B, C], zero, one }) => {
        const [plain, n] = [ref('N'), ref(problem.n)];
        return [plain, plain, n, n, n, one, B, n, A, n, zero, C, n];
      },
      ({ matrices }) => ({ left: byRows(from(matrices[2]), problem.n) }),
    );

  const symmetric = (routine: '_dsyev_' | '_dsyevd_', wanted: 'V' | 'N') => (problem: Problem) => {
    const { n } = problem;
    const isDivided = routine === '_dsyevd_';
    return call(
      problem,
      routine,
      [1, isDivided ? 2 : 0],
      ({ ref, matrices: [A], values, work, integers }) => [
        ref(wanted),
        ref('L'),
        ref(n),
        A,
        ref(n),
        values,
        ...work,
        ...(isDivided ? [integers, ref(20 * n)] : []),
        ref(0),
      ],
      ({ matrices: [V], values }) =>
        wanted === 'V' ? eigenAnswer(from(values), byColumns(from(V), n)) : { values: from(values).slice(0, n) },
    );
  };

  const robust = (problem: Problem): Job | null => {
    const { n } = problem;
    return call(
      problem,
      '_dsyevr_',
      [2, 0],
      ({ ref, matrices: [A, V], values, work, integers, zero }) => [
        ...[ref('V'), ref('A'), ref('L'), ref(n), A, ref(n), zero, zero, ref(0), ref(0), zero, ref(0)],
        ...[values, V, ref(n), integers, ...work, integers + 8 * n, ref(18 * n), ref(0)],
      ],
      ({ matrices, values }) => eigenAnswer(from(values), byColumns(from(matrices[1]), n)),
    );
  };

  const singular = (routine: '_dgesvd_' | '_dgesdd_') => (problem: Problem) => {
    const { n } = problem;
    const isDivided = routine === '_dgesdd_';
    return call(
      problem,
      routine,
      [3, isDivided ? 4 : 0],
      ({ ref, matrices: [A, V, Ut], values, work, integers }) => [
        ...(isDivided ? [ref('S')] : [ref('S'), ref('S')]),
        ...[ref(n), ref(n), A, ref(n), values, V, ref(n), Ut, ref(n), ...work],
        ...(isDivided ? [integers, ref(0)] : [ref(0)]),
      ],
      ({ matrices: [, V, Ut], values }) => ({
        left: byRows(from(Ut), n),
        values: from(values),
        right: byColumns(from(V), n),
      }),
    );
  };

  return [
    {
      product,
      eigenvectors: symmetric('_dsyev_', 'V'),
      eigenvalues: symmetric('_dsyev_', 'N'),
      SVD: singular('_dgesvd_'),
    },
    { eigenvectors: symmetric('_dsyevd_', 'V'), SVD: singular('_dgesdd_') },
    { eigenvectors: robust },
  ];
}

/** A contender for each kind of driver, with a heap of its own. They have one name, for which the fastest stands. */
export function emlapack(): Promise<Contender[]> {
  return Promise.all(
    [0, 1, 2].map(async (kind) => ({ name: 'emlapack', jobs: driversOf(await loadEmlapack())[kind] })),
  );
}
