import { readOptions } from '../../input/options.js';
import type { VectorLike } from '../../input/vector.js';
import { checkFiniteVector, readList, readVector } from '../../input/vector.js';
import type { BackendOptions } from '../../kernels/select.js';
import { selectBackend } from '../../kernels/select.js';
import { dot as sumProducts } from '../../vectors.js';
import { overflowError } from '../overflow.js';

const OPTIONS = ['backend'] as const;

function entriesOf(value: unknown, name: string, length?: number): Float64Array {
  const list = readList(value, name, length);
  return list instanceof Float64Array ? list : readVector(list, name);
}

/**
 * xᵀy, for two vectors of one length.
 *
 * @example
 * dot([1, 2], [3, 4]); // 11
 */
export function dot(x: VectorLike, y: VectorLike, options?: BackendOptions): number {
  // Copying the vectors to a backend would take as long as their product, but a wrong name is still an error.
  selectBackend(readOptions(options, OPTIONS).backend, 0);
  const left = entriesOf(x, 'x');
  const right = entriesOf(y, 'y', left.length);
  const sum = sumProducts(left, right);
  if (Number.isFinite(sum)) return sum;
  checkFiniteVector(left, 'x');
  checkFiniteVector(right, 'y');
  throw overflowError('the product');
}
