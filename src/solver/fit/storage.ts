import type { Backend } from '../../kernels/backend.js';
import { denseRowSpace } from '../../matrix/row-space.js';
import { solvingOf } from '../../matrix/sparse-solving.js';
import { zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import { DenseJacobian } from '../../problem/jacobian/dense-jacobian.js';
import { GroupedSweep } from '../../problem/jacobian/grouped-sweep.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import { SparseJacobian } from '../../problem/jacobian/sparse-jacobian.js';
import { SingleSweep, type Sweep } from '../../problem/jacobian/sweep.js';
import type { Residuals } from '../../problem/residuals.js';
import { DenseNormal } from './dense-normal.js';
import type { NormalMatrix, StepMetric } from './normal-matrix.js';
import { SparseNormal } from './sparse-normal.js';
import { WideNormal } from './wide-normal.js';

// The forms in which a fit keeps its Jacobian and its normal matrix.

/** An empty J for residuals that start at x, and the sweep that suits it. */
export function makeJacobian(residuals: Residuals, box: Box, x: Float64Array): { J: Jacobian; sweep: Sweep } {
  const { source, count, firstNorm } = residuals;
  const sample = (point: Float64Array, out: Float64Array): void => residuals.sample(point, out);
  if (source.sparsity) {
    const J = new SparseJacobian(source.sparsity, x, firstNorm);
    return { J, sweep: new GroupedSweep(J, box, sample) };
  }
  const J = new DenseJacobian(count, x, source.dataNorm, firstNorm);
  return { J, sweep: new SingleSweep(J, box, sample) };
}

/** Whether there are fewer residuals than parameters that may move. */
export function isWide({ m, n }: Jacobian, box: Box): boolean {
  return m < n && m < box.unfixed().length;
}

export function makeNormal(backend: Backend, J: Jacobian, box: Box, metric: StepMetric): NormalMatrix {
  const isSparse = J instanceof SparseJacobian;
  const makeTall = (): NormalMatrix =>
    isSparse ? new SparseNormal(backend, J, metric) : new DenseNormal(backend, J, metric);
  if (!isWide(J, box)) return makeTall();
  const entries = zeros(J.entries.length);
  const rows = isSparse
    ? solvingOf(J.sparsity).rowSpace(backend, J.sparsity, entries)
    : denseRowSpace(backend, entries, J.m, J.n);
  return rows ? new WideNormal(J, entries, rows, metric, makeTall) : makeTall();
}
