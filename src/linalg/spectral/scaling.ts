// The reductions square entries, so a matrix is first scaled by a power of two, which is exact.

import { checkFinite } from '../../input/matrix.js';
import type { Backend } from '../../kernels/backend.js';
import { largestSize } from '../../kernels/spectral/reduce.js';
import { powerOfTwoNear } from '../powers-of-two.js';

/** The size that the largest entry is given. Squares stay finite, and subnormals, which are slow, move far away. */
const TARGET_SIZE = 2 ** 300;
const LARGEST_FACTOR = 2 ** 1000;

export interface Scaling {
  /** A power of two near the largest entry. */
  readonly unit: number;
  /** What the reductions multiply the matrix by. */
  readonly factor: number;
}

/** Throws if the row-major A is not finite. */
export function findScaling(backend: Backend, A: Float64Array, columns: number): Scaling {
  const largest = largestSize(backend, A);
  if (!(largest < Infinity)) checkFinite(A, 'A', columns);
  const unit = powerOfTwoNear(largest);
  return { unit, factor: Math.min(TARGET_SIZE / unit, LARGEST_FACTOR) };
}
