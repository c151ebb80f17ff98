import { readPeerFile, runPeerScript } from '../peer.js';
import { applyCholesky, applyInverse, type Contender, type Job, job, type Problem, shifted } from './contender.js';

type Routine = '_dpotrf_' | '_dpotrs_' | '_dpotri_' | '_dsytrf_' | '_dsytrs_' | '_dgetrf_' | '_dgetri_';

type Lapack = Record<Routine, (...pointers: number[]) => void> & {
  HEAPF64: Float64Array;
  HEAP32: Int32Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
};

/** The WebAssembly build takes its settings from a variable that `require` cannot supply. */
function loadLapack(): Promise<Lapack> {
  return new Promise((resolve) => {
    const settings = {
      wasmBinary: readPeerFile('emlapack/emlapack.wasm'),
      print: () => undefined,
      printErr: () => undefined,
      onRuntimeInitialized: () => resolve(settings as unknown as Lapack),
    };
    runPeerScript(readPeerFile('emlapack/wasm.js').toString(), { Module: settings });
  });
}

/** Pointers to a problem's arguments, which Fortran takes by reference. */
type Arguments = Record<'uplo' | 'n' | 'one' | 'info' | 'workLength' | 'pivots' | 'b' | 'work' | 'A', number>;

export async function emlapack(): Promise<Contender> {
  const lapack = await loadLapack();
  const heap = lapack.HEAPF64;

  /** LAPACK works in place, so each run first copies the input in. Routines are called without `cwrap`. */
  function lapackJob(
    { A, b, n }: Problem,
    compute: (at: Arguments) => void,
    solve: (at: Arguments) => Float64Array,
  ): Job | null {
    if (n > 1100) return null;

    const base = lapack._malloc(32 + 8 * n * (n + 66));
    const vector = (k: number): number => base + 32 + 8 * n * k;
    const scalars = { uplo: base, n: base + 4, one: base + 8, info: base + 12, workLength: base + 16 };
    const at = { ...scalars, pivots: vector(0), b: vector(1), work: vector(2), A: vector(66) };
    lapack.HEAP32.set(['U'.charCodeAt(0), n, 1, 0, 64 * n], base / 4);
    heap.set(b, at.b / 8);
    const run = (): void => {
      heap.set(A, at.A / 8);
      compute(at);
    };
    return job(
      run,
      () => solve(at),
      () => lapack._free(base),
    );
  }
  const entry = (at: Arguments, n: number) => (i: number, j: number) => heap[at.A / 8 + i * n + j];
  const rightSide = (at: Arguments, n: number): Float64Array => heap.slice(at.b / 8, at.b / 8 + n);
  const cholesky = (at: Arguments): void => lapack._dpotrf_(at.uplo, at.n, at.A, at.n, at.info);

  return {
    name: 'emlapack',
    jobs: {
      factor: (problem) => lapackJob(problem, cholesky, (at) => applyCholesky(entry(at, problem.n), problem.b)),
      'shifted solve': (problem) =>
        lapackJob(
          { ...problem, A: shifted(problem) },
          (at) => {
            cholesky(at);
            heap.set(problem.b, at.b / 8);
            lapack._dpotrs_(at.uplo, at.n, at.one, at.A, at.n, at.b, at.n, at.info);
          },
          (at) => rightSide(at, problem.n),
        ),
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
