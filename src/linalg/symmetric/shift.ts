import { numberError } from '../../input/describe.js';
import { readFinite } from '../../input/options.js';
import { readLength, readVector } from '../../input/vector.js';
import { zeros } from '../../pool.js';
import type { Unchecked } from '../sparse-operations.js';

/** The free indices in ascending order. */
function readFree(option: unknown, n: number): number[] {
  const length = readLength(option, 'free');
  if (length > n) throw new RangeError(`free must have at most ${n} indices, got length ${length}`);
  const isFree = zeros(n);
  readVector(option, 'free').forEach((index, k) => {
    if (isFree[index] === undefined) throw numberError(`free[${k}]`, `an index from 0 to ${n - 1}`, index);
    if (isFree[index]++ > 0) throw new RangeError(`free[${k}] repeats the index ${index}`);
  });
  const free: number[] = [];
  for (let i = 0; i < n; i++) if (isFree[i]) free.push(i);
  return free;
}

/** What `solveShifted` adds to the diagonal, and the variables that it solves for. */
export interface Shift {
  readonly shift: number;
  readonly scale: Float64Array | null;
  readonly free: number[] | null;
}

export function readShift(given: Unchecked<'shift' | 'scale' | 'free'>, n: number): Shift {
  const shift = given.shift === undefined ? 0 : readFinite(given.shift, 'shift');
  const scale = given.scale === undefined ? null : readVector(given.scale, 'scale', n);
  const free = given.free === undefined ? null : readFree(given.free, n);
  return { shift, scale, free };
}
