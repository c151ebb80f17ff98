// What the batch calls share: they read the matrices in chunks, and pass those that the batched kernel rejects to the
// call for a single matrix.

import { describe, numberError } from '../../input/describe.js';
import { isRows } from '../../input/matrix.js';
import { checkOrder, readList } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { selectForWork } from '../../kernels/select.js';
import { numbersAtOnce } from '../../kernels/small/many.js';
import { SingularMatrixError } from '../errors.js';

/** Flat items of one length, one after another. */
interface Items {
  readonly list: ArrayLike<unknown>;
  readonly name: string;
  readonly length: number;
}

/** The work of one batch call. Each function gets its part of every input, and then of every result. */
export interface Batch {
  readonly inputs: readonly Items[];
  readonly results: readonly Float64Array[];
  /** The largest order at which the batched kernel, with one matrix in each SIMD lane, beats single calls. */
  readonly largestInLanes: number;
  /** Runs the batched kernel. Returns the indices of the matrices that it rejects. */
  inLanes(backend: Backend, parts: Float64Array[]): number[];
  single(parts: Float64Array[]): void;
}

/** The matrices of a batch, and how many they are. */
export function readMatrices(A: unknown, n: unknown): Items & { readonly count: number } {
  const list = readList(A, 'A');
  if (typeof n !== 'number' || !Number.isInteger(n) || n < 1) throw numberError('n', 'a positive integer', n);
  const length = checkOrder(n, 'each matrix', 'rows') * n;
  if (isRows(list))
    throw new TypeError(`A must be flat, with one matrix after another, but A[0] is ${describe(list[0])}`);
  if (list.length % length !== 0)
    throw new RangeError(`A has length ${list.length}, which is not a whole number of ${n} × ${n} matrices`);
  return { list, name: 'A', length, count: list.length / length };
}

/** Makes a reader of `count` ≤ `most` items from `first` on. Its result is valid until its next call. */
function readerOf({ list, name, length }: Items, most: number): (first: number, count: number) => Float64Array {
  if (list instanceof Float64Array) return (first, count) => list.subarray(first * length, (first + count) * length);
  const buffer = new Float64Array(Math.min(most * length, list.length));
  const isPlain = Array.isArray(list);
  return (first, count) => {
    for (let k = 0, at = first * length; k < count * length; k++, at++) {
      if (isPlain && typeof list[at] !== 'number') throw numberError(`${name}[${at}]`, 'a number', list[at]);
      buffer[k] = Number(list[at]);
    }
    return buffer.subarray(0, count * length);
  };
}

/** Returns whether the single call succeeded. */
function succeeds(batch: Batch, parts: Float64Array[]): boolean {
  try {
    batch.single(parts);
    return true;
  } catch (error) {
    if (error instanceof SingularMatrixError || error instanceof RangeError) return false;
    throw error;
  }
}

/** Fills the results. Returns the indices of the matrices that failed. */
export function runBatch(batch: Batch, n: number, option: unknown): number[] {
  const { inputs, results } = batch;
  const total = inputs[0].list.length / (n * n);
  const backend = selectForWork(option, 10 * total * n ** 3);
  const most = Math.ceil(numbersAtOnce() / (n * n));
  const readers = inputs.map((items) => readerOf(items, most));
  const slice = (numbers: Float64Array, of: number, first: number, count: number): Float64Array =>
    numbers.subarray((numbers.length / of) * first, (numbers.length / of) * (first + count));
  const failed: number[] = [];
  for (let first = 0; first < total; first += most) {
    const count = Math.min(most, total - first);
    const parts = [
      ...readers.map((read) => read(first, count)),
      ...results.map((result) => slice(result, total, first, count)),
    ];
    for (const k of n <= batch.largestInLanes ? batch.inLanes(backend, parts) : Array(count).keys()) {
      const own = parts.map((part) => slice(part, count, k, 1));
      if (succeeds(batch, own)) continue;
      for (const result of own.slice(inputs.length)) result.fill(NaN);
      failed.push(first + k);
    }
  }
  return failed;
}
