// A result can be in range while its intermediate values are not. So each right-hand side is scaled by its own power of
// two, which leaves the other columns' results unchanged.

import { zeros } from '../pool.js';
import { checkOverflow, overflowError } from './overflow.js';
import { powerOfTwoNear } from './powers-of-two.js';

/** Intermediate sums can exceed the result. This margin is more than a nonsingular matrix needs. */
const HEADROOM = 2 ** 128;

/** Multiplies each column of a row-major X by its scale. */
export function applyScales(X: Float64Array, scales: Float64Array): Float64Array {
  for (let k = 0; k < X.length; k++) X[k] *= scales[k % scales.length];
  return X;
}

/** Undoes `applyScales`. Throws if X then overflows. */
export function removeScales(X: Float64Array, scales: Float64Array): void {
  for (let k = 0; k < X.length; k++) X[k] /= scales[k % scales.length];
  checkOverflow(X, 'the result');
}

/**
 * Scales each tiny column to about 1, since balancing could make it underflow. Returns the scales, if any column was
 * tiny.
 */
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

/**
 * The next scales to try. A column whose result is not finite goes back to scale 1 if it was scaled up, and next to
 * 1 / `HEADROOM`. After that this throws.
 */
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
