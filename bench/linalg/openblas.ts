import { spawnSync } from 'node:child_process';
import type { Operation } from './contender.js';

export interface NativeRun {
  ms: number;
  solution: number[];
}

/** Native single-threaded OpenBLAS, or null where Python or SciPy is missing. */
export function timeOpenBlas(operation: Operation, A: Float64Array, b: Float64Array): NativeRun | null {
  // These two variables can pin OpenBLAS to a slower kernel.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
  const { status, stdout } = spawnSync('python3', ['bench/linalg/openblas.py', operation, String(b.length)], {
    input: Buffer.concat([Buffer.from(A.buffer), Buffer.from(b.buffer)]),
    env: { ...env, OPENBLAS_NUM_THREADS: '1' },
    encoding: 'utf8',
  });
  return status === 0 ? (JSON.parse(stdout) as NativeRun) : null;
}
