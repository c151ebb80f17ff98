import { checkFinite, copyMatrix } from '../../input/matrix.js';
import { checkFiniteVector } from '../../input/vector.js';
import { overflowError } from '../overflow.js';

export function readAddend(value: unknown, m: number, n: number): Float64Array | undefined {
  if (value === undefined || (value instanceof Float64Array && value.length === m * n)) return value;
  return copyMatrix(value, 'add', m, n);
}

/**
 * Throws for a result of n columns that is not finite. It blames `add` if that is not finite, and otherwise overflow.
 */
export function refuseSum(add: Float64Array | undefined, n: number): never {
  if (add && n === 1) checkFiniteVector(add, 'add');
  else if (add) checkFinite(add, 'add', n);
  throw overflowError('the product');
}
