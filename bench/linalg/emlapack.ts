import { job } from '../contender.js';
import { loadEmlapack } from '../peer.js';
import {
  applyCholesky,
  applyInverse,
  type Contender,
  type Job,
  manySides,
  type Problem,
  shifted,
  tallSystem,
} from './contender.js';

type Routine = `_d${'potrf' | 'potrs' | 'potri' | 'sytrf' | 'sytrs' | 'getrf' | 'getri' | 'gesv' | 'gels'}_`;

/** Pointers to a problem's arguments, which Fortran takes by reference. */
type Arguments = Record<
  'uplo' | 'plain' | 'm' | 'n' | 'one' | 'info' | 'workLength' | 'pivots' | 'b' | 'work' | 'A',
  number
>;

function toColumnMajor(A: Float64Array, columns: number): Float64Array {
  const rows = A.length / columns;
  return A.map((_, k) => A[(k % rows) * columns + Math.floor(k / rows)]);
}

export async function emlapack(): Promise<Contender> {
  const lapack = await loadEmlapack<Routine>();
  const heap = lapack.HEAPF64;

  /**
   * LAPACK works in place, so each run first copies the input in. Routines are called without `cwrap`.
   * A has room for `extra` numbers after it.
   */
  function lapackJob(
    { A, b, n }: Problem,
    compute: (at: Arguments) => void,
    solve: (at: Arguments) => Float64Array,
    extra = 0,
  ): Job | null {
    if (n > 1100) return null;

    const m = b.length;
    const base = lapack._malloc(32 + 8 * (66 * m + A.length + extra));
    const vector = (k: number): number => base + 32 + 8 * m * k;
    const sizes = { n: base + 4, one: base + 8, workLength: base + 16, m: base + 20 };
    const scalars = { ...sizes, uplo: base, info: base + 12, plain: base + 24 };
    const at = { ...scalars, pivots: vector(0), b: vector(1), work: vector(2), A: vector(66) };
    lapack.HEAP32.set(['U'.charCodeAt(0), n, 1, 0, 64 * n, m, 'N'.charCodeAt(0)], base / 4);
    heap.set(b, at.b / 8);
    const run = (): void => {
      heap.set(A, at.A / 8);
      compute(at);
    };
    return { ...job(run, () => solve(at)), dispose: () => lapack._free(base) };
  }
  const entry = (at: Arguments, n: number) => (i: number, j: number) => heap[at.A / 8 + i * n + j];
  const rightSide = (at: Arguments, n: number): Float64Array => heap.slice(at.b / 8, at.b / 8 + n);
  const cholesky = (at: Arguments): void => lapack._dpotrf_(at.uplo, at.n, at.A, at.n, at.info);
  const factor = (problem: Problem): Job | null =>
    lapackJob(problem, cholesky, (at) => applyCholesky(entry(at, problem.n), problem.b));
  const solving = ({ A, b, n }: Problem, compute: (at: Arguments) => void): Job | null =>
    lapackJob(
      { A: toColumnMajor(A, n), b, n },
      (at) => {
        heap.set(b, at.b / 8);
        compute(at);
      },
      (at) => rightSide(at, n),
    );

  return {
    name: 'emlapack',
    jobs: {
      factor,
      cholesky: factor,
      'general solve': (problem) =>
        solving(problem, (at) => lapack._dgesv_(at.n, at.one, at.A, at.n, at.pivots, at.b, at.n, at.info)),
      // Its heap has no room for 2000 × 1000 numbers, nor for two matrices of order 1000.
      'least squares': (problem) =>
        problem.n > 700
          ? null
          : solving(tallSystem(problem), (at) =>
              lapack._dgels_(at.plain, at.m, at.n, at.one, at.A, at.m, at.b, at.m, at.work, at.workLength, at.info),
            ),
      'many solves'({ A, b, n }) {
        if (n > 700) return null;
        let factors = 0;
        const compute = (at: Arguments): void => {
          if (factors === 0) {
            factors = at.A + 8 * n * n;
            heap.set(A, factors / 8);
            cholesky({ ...at, A: factors });
          }
          lapack._dpotrs_(at.uplo, at.n, at.n, factors, at.n, at.A, at.n, at.info);
        };
        const solve = (at: Arguments): Float64Array => applyInverse((i, j) => entry(at, n)(j, i), b);
        return lapackJob({ A: toColumnMajor(manySides(n), n), b, n }, compute, solve, n * n);
      },
      'shifted solve': (problem) =>
        solving({ ...problem, A: shifted(problem) }, (at) => {
          cholesky(at);
          lapack._dpotrs_(at.uplo, at.n, at.one, at.A, at.n, at.b, at.n, at.info);
        }),
      inverse: (problem) =>
        lapackJob(
          problem,
          (at) => {
            cholesky(at);
            lapack._dpotri_(at.uplo, at.n, at.A, at.n, at.info);
          },
          (at) => applyInverse((i, j) => entry(at, problem.n)(Math.max(i, j), Math.min(i, j)), problem.b),
        ),
      'indefinite factor': (problem) =>
        lapackJob(
          problem,
          (at) => lapack._dsytrf_(at.uplo, at.n, at.A, at.n, at.pivots, at.work, at.workLength, at.info),
          (at) => {
            lapack._dsytrs_(at.uplo, at.n, at.one, at.A, at.n, at.pivots, at.b, at.n, at.info);
            return rightSide(at, problem.n);
          },
        ),
      'general inverse': (problem) =>
        lapackJob(
          problem,
          (at) => {
            lapack._dgetrf_(at.n, at.n, at.A, at.n, at.pivots, at.info);
            lapack._dgetri_(at.n, at.A, at.n, at.pivots, at.work, at.workLength, at.info);
          },
          (at) => applyInverse(entry(at, problem.n), problem.b),
        ),
    },
  };
}
