import { zeros } from '../../pool.js';
import type { Backend } from '../backend.js';
import { invertGeneral } from './gauss-jordan.js';
import { TsHeldMatrix } from './held-matrix.js';
import { rowStart } from './triangle.js';
import { TsWorkspace } from './workspace.js';

function gram(J: Float64Array, m: number, n: number, out: Float64Array): void {
  out.fill(0);
  for (let row = 0; row < m * n; row += n) {
    for (let i = 0; i < n; i++) {
      const factor = J[row + i];
      for (let j = 0; j <= i; j++) out[i * n + j] += factor * J[row + j];
    }
  }
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) out[j * n + i] = out[i * n + j];
}

/** The readable reference, the fallback without WebAssembly, and the fastest backend for tiny matrices. */
export const tsBackend: Backend = {
  name: 'ts',
  workspace: (n) => new TsWorkspace(zeros(rowStart(n)), n),
  hold: (n) => new TsHeldMatrix(n),
  invert: invertGeneral,
  gram,
};
