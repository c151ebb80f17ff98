import { zeros } from '../pool.js';
import type { Backend } from './backend.js';
import { TsHeldMatrix } from './symmetric/ts/held-matrix.js';
import { rowStart } from './symmetric/ts/triangle.js';
import { TsWorkspace } from './symmetric/ts/workspace.js';

function gram(J: Float64Array, m: number, n: number, out: Float64Array): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = 0, left = i * m, right = j * m; k < m; k++) sum += J[left + k] * J[right + k];
      out[i * n + j] = out[j * n + i] = sum;
    }
  }
}

/** The readable reference, the fallback without WebAssembly, and the fastest backend for tiny matrices. */
export const tsBackend: Backend = {
  name: 'ts',
  workspace: (n) => new TsWorkspace(zeros(rowStart(n)), n),
  hold: (n) => new TsHeldMatrix(n),
  gram,
  run: (ts, _wasm, ...args) => ts(...args),
};
