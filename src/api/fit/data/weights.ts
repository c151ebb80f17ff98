// What `sigma` does to a fit's residuals.

import { readCell } from '../../../input/cell.js';
import { numberError } from '../../../input/describe.js';
import { readPositive } from '../../../input/options.js';
import { isList, isVector, readList } from '../../../input/vector.js';
import { factorNamed, type LdltOptions } from '../../../linalg/symmetric/ldlt.js';
import { zeros } from '../../../pool.js';
import { type Gaps, readColumn, selectRows } from './inputs.js';

export interface Weights {
  /** The standard deviation of every point, or null if they differ. */
  readonly common: number | null;
  /** Transforms the rows of an m × columns matrix in place, so that the errors become independent with variance 1. */
  whiten(rows: Float64Array, columns: number): void;
  /** The residuals as they were before `whiten`. */
  restore(residuals: Float64Array): Float64Array;
}

/** `sigma` as it was given, before it is known which rows are kept. */
interface Sigma {
  hasGap(row: number): boolean;
  /** Without `kept`, for all rows. */
  weights(kept?: readonly number[]): Weights;
}

const UNWEIGHTED: Weights = { common: 1, whiten() {}, restore: (residuals) => residuals };

function independent(sigma: Float64Array): Weights {
  return {
    common: sigma.every((value) => value === sigma[0]) ? sigma[0] : null,
    whiten(rows, columns) {
      for (let k = 0; k < sigma.length; k++) for (let i = k * columns; i < (k + 1) * columns; i++) rows[i] /= sigma[k];
    },
    restore: (residuals) => residuals.map((r, k) => r * sigma[k]),
  };
}

/** With the covariance L·D·Lᵀ, whitening is D^−½·L⁻¹. */
function correlated(L: Float64Array, deviations: Float64Array): Weights {
  const m = deviations.length;
  const scaling = independent(deviations);
  return {
    common: null,
    whiten(rows, columns) {
      for (let k = 0; k < m; k++) {
        for (let j = 0; j < k; j++)
          for (let i = 0; i < columns; i++) rows[k * columns + i] -= L[k * m + j] * rows[j * columns + i];
      }
      scaling.whiten(rows, columns);
    },
    restore(residuals) {
      const r = scaling.restore(residuals);
      for (let k = m - 1; k > 0; k--) for (let j = 0; j < k; j++) r[k] += L[k * m + j] * r[j];
      return r;
    },
  };
}

function readCovariance(rows: ArrayLike<unknown>, options: LdltOptions, kept?: readonly number[]): Weights {
  const m = rows.length;
  const listed = kept ?? Array.from(rows, (_, k) => k);
  const isKept = new Set(listed);
  // An omitted row becomes one of the identity, so that errors count rows as the caller does.
  const matrix = Array.from(rows, (row, i) =>
    Array.from(readList(row, `sigma[${i}]`, m), (cell, j) => {
      if (!isKept.has(i) || !isKept.has(j)) return Number(i === j);
      const value = readCell(cell);
      return Number.isFinite(value) ? value : (cell as number);
    }),
  );
  const { positiveDefinite, L, D } = factorNamed(matrix, 'sigma', options);
  if (!positiveDefinite) throw new RangeError('sigma, given as a covariance matrix, must be positive definite');
  return correlated(
    kept ? Float64Array.from(kept.flatMap((i) => kept.map((j) => L[i * m + j]))) : L,
    Float64Array.from(listed, (k) => Math.sqrt(D[k * m + k])),
  );
}

/** One standard deviation for each of m points, from one for each or one for all. */
export function readDeviations(sigma: unknown, m: number, gaps: Gaps): Float64Array {
  if (isVector(sigma)) return readColumn(readList(sigma, 'sigma', m), 'sigma', gaps);
  const value = readCell(sigma);
  return zeros(m).fill(readPositive(Number.isFinite(value) ? value : sigma, 'sigma'));
}

/** The deviations of the kept rows, which alone must be positive. */
export function positiveDeviations(all: Float64Array, kept?: readonly number[]): Float64Array {
  const deviations = kept ? selectRows(all, kept) : all;
  const bad = deviations.findIndex((value) => value <= 0);
  if (bad >= 0) throw numberError(`sigma[${kept?.[bad] ?? bad}]`, 'positive', deviations[bad]);
  return deviations;
}

export function readSigma(sigma: unknown, m: number, gaps: Gaps, options: LdltOptions): Sigma {
  if (sigma === undefined || sigma === null) return { hasGap: () => false, weights: () => UNWEIGHTED };
  if (isList(sigma) && isVector(sigma[0])) {
    return { hasGap: () => false, weights: (kept) => readCovariance(readList(sigma, 'sigma', m), options, kept) };
  }
  const all = readDeviations(sigma, m, gaps);
  return { hasGap: (row) => Number.isNaN(all[row]), weights: (kept) => independent(positiveDeviations(all, kept)) };
}
