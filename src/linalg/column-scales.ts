// A result can be in range where the numbers on the way to it are not. So each right-hand side gets a scale of its own,
// a power of two, which changes no bit of any other result.

import { zeros } from '../pool.js';
import { checkOverflow, overflowError } from './overflow.js';
import { powerOfTwoNear } from './powers-of-two.js';

/** Sums on the way to a result can be larger than it. This much room is more than a regular matrix needs. */
const HEADROOM = 2 ** 128;

/** Multiplies each column of a row-major X by its scale. */
export function applyScales(X: Float64Array, scales: Float64Array): Float64Array {
  for (let k = 0; k < X.length; k++) X[k] *= scales[k % scales.length];
  return X;
}

/** Throws if X then overflows. */
export function removeScales(X: Float64Array, scales: Float64Array): void {
  for (let k = 0; k < X.length; k++) X[k] /= scales[k % scales.length];
  checkOverflow(X, 'the result');
}

/** Balancing could take a tiny column to zero, so this brings each near 1. Returns the scales, if there was one. */
export function liftTinyColumns(X: Float64Array, columns: number): Float64Array | undefined {
  let scales: Float64Array | undefined;
  for (let j = 0; j < columns; j++) {
    let size = 0;
    for (let at = j; at < X.length && size * HEADROOM < 1; at += columns) size = Math.max(size, Math.abs(X[at]));
    if (size === 0 || size * HEADROOM >= 1) continue;
    scales ??= zeros(columns).fill(1);
    scales[j] = 1 / powerOfTwoNear(size);
  }
  if (scales) applyScales(X, scales);
  return scales;
}

/** The next scales to try: a column of the result that is not finite loses its lift, then gets headroom, then throws. */
export function lowerScales(scales: Float64Array | undefined, result: Float64Array, columns: number): Float64Array {
  const lowered = scales?.slice() ?? zeros(columns).fill(1);
  for (let k = 0; k < result.length; k++) {
    if (Number.isFinite(result[k])) continue;
    const scale = scales?.[k % columns] ?? 1;
    if (scale < 1) throw overflowError('the result');
    lowered[k % columns] = scale > 1 ? 1 : 1 / HEADROOM;
  }
  return lowered;
}
