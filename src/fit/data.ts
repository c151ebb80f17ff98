// Reads a fit's data. Every error names the row.

import type { BackendOptions } from '../backend/select.js';
import { numberError } from '../input/describe.js';
import { isRows, type Matrix } from '../input/matrix.js';
import { readPositive } from '../input/options.js';
import { isList, readList, readPositiveVector, readVector } from '../input/vector.js';
import { factorNamed } from '../linalg/ldlt.js';

/** A private copy of xs: all finite numbers, or all rows of them with one length. */
export function readInputs(xs: ArrayLike<unknown>): ArrayLike<unknown> {
  const first = xs[0];
  if (!isList(first)) return readVector(xs, 'xs');
  return Array.from(xs, (row, k) => {
    const list = readList(row, `xs[${k}]`, first.length);
    const copy = Array.from(list, (value) => (typeof value === 'bigint' ? Number(value) : value));
    const bad = copy.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw numberError(`xs[${k}][${bad}]`, 'a finite number', copy[bad]);
    return Array.isArray(list) ? copy : (list as Float64Array).slice();
  });
}

/** Transforms the rows of an m × columns matrix in place, so that errors of this sigma become independent with variance 1. */
export type Whitener = (rows: Float64Array, columns: number) => void;

function divideRows(sigma: Float64Array): Whitener {
  return (rows, columns) => {
    for (let k = 0; k < sigma.length; k++) for (let i = k * columns; i < (k + 1) * columns; i++) rows[i] /= sigma[k];
  };
}

/** With the covariance L·D·Lᵀ, that is D^−½·L⁻¹. */
function decorrelate(covariance: Matrix, m: number, backend: BackendOptions['backend']): Whitener {
  readList(covariance, 'sigma', m);
  const { positiveDefinite, L, D } = factorNamed(covariance, 'sigma', { backend });
  if (!positiveDefinite) throw new RangeError('sigma, given as a covariance matrix, must be positive definite');
  const divide = divideRows(new Float64Array(m).map((_, k) => Math.sqrt(D[k * m + k])));
  return (rows, columns) => {
    for (let k = 0; k < m; k++) {
      for (let j = 0; j < k; j++)
        for (let i = 0; i < columns; i++) rows[k * columns + i] -= L[k * m + j] * rows[j * columns + i];
    }
    divide(rows, columns);
  };
}

export function readSigma(sigma: unknown, m: number, backend: BackendOptions['backend']): Whitener | undefined {
  if (sigma === undefined || sigma === null) return undefined;
  if (!isList(sigma)) return divideRows(new Float64Array(m).fill(readPositive(sigma, 'sigma')));
  return isRows(sigma) ? decorrelate(sigma as Matrix, m, backend) : divideRows(readPositiveVector(sigma, 'sigma', m));
}
