import type { Backend } from '../../kernels/backend.js';
import { tridiagonalize } from '../../kernels/spectral/reduce.js';
import { rowMajor } from '../../kernels/strided.js';
import { checkOverflow } from '../overflow.js';
import { diagonalize } from './band/diagonalize.js';
import { ascending } from './band/order.js';
import { TRIDIAGONAL } from './band/tridiagonal.js';
import { findScaling } from './scaling.js';

/** The arrays to fill: ascending eigenvalues, and row-major vectors if they are wanted. */
export interface Eigenpairs {
  readonly values: Float64Array;
  readonly V: Float64Array | undefined;
}

/** For a symmetric A that is not empty. */
export function findEigenpairs(backend: Backend, A: Float64Array, { values, V }: Eigenpairs): void {
  const n = values.length;
  const { factor } = findScaling(backend, A, n);
  const band = tridiagonalize(backend, rowMajor(A, n, n), factor, V !== undefined);
  diagonalize(band, TRIDIAGONAL);
  const order = ascending(band.diagonal, 0, n);
  for (let i = 0; i < n; i++) values[i] = band.diagonal[order[i]] / factor + 0;
  checkOverflow(values, 'an eigenvalue');
  if (V) band.right?.expand(order, rowMajor(V, n, n));
}
