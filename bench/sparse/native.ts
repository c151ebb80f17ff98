import { spawnSync } from 'node:child_process';
import type { SelfTimed } from '../../examples/timing.js';
import type { SparseMatrix } from '../../src/index.js';
import { hasSciPy, startPython } from '../python.js';

export type Method = 'simplicial' | 'supernodal';

/** One matrix in the native libraries. It is valid until the next. */
export interface Loaded {
  /** Those of CHOLMOD that can be timed. */
  readonly methods: Method[];
  /** The worst residual of their solutions, beside the solution. */
  readonly error: number;
  /** The entries of L under CHOLMOD's own AMD. */
  readonly nonzeros?: number;
  job(name: 'splu' | `${Method} ${'factor' | 'solve' | 'analysis'}`): SelfTimed;
}

export type Native = (
  A: SparseMatrix,
  order: Int32Array,
  b: Float64Array,
  methods: Method[],
  withSplu: boolean,
) => Loaded;

/** Undefined without SciPy. CHOLMOD needs a C compiler and its headers too. */
export function startNative(): Native | undefined {
  if (!hasSciPy()) return undefined;
  const hasCholmod =
    spawnSync('cc', ['-O2', '-shared', '-fPIC', 'bench/sparse/cholmod.c', '-lcholmod', '-o', 'bench/.build/cholmod.so'])
      .status === 0;
  const python = startPython('bench/sparse/native.py', 1);
  return ({ rows: n, columnStarts, row, value }, order, b, wanted, withSplu) => {
    const methods = hasCholmod ? wanted : [];
    const numbers = [columnStarts, row, value, order, b].map((list) => new Float64Array(list));
    const report = python.ask<{ error: number }>({ n, entries: row.length, methods, withSplu }, ...numbers);
    return { ...report, methods, job: (job) => ({ timeBatch: (calls) => python.ask({ job, calls }) }) };
  };
}
