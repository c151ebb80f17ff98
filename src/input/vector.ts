import { zeros } from '../pool.js';
import { describe, numberError } from './describe.js';
import { type LibraryMatrix, libraryArrays, libraryShape, libraryVectorLength } from './libraries.js';

/** An array of numbers or any numeric typed array. */
export type Vector =
  | readonly number[]
  | Float64Array<ArrayBufferLike>
  | Float32Array
  | Int32Array
  | Int16Array
  | Int8Array
  | Uint32Array
  | Uint16Array
  | Uint8Array
  | Uint8ClampedArray
  | BigInt64Array
  | BigUint64Array;

/** A {@link Vector}, or a matrix of ml-matrix or mathjs that has one dimension, one row or one column. */
export type VectorLike = Vector | LibraryMatrix;

/** The largest order of a matrix: an inverse of this order needs 2.2 GiB of the 4 that WebAssembly can address. */
export const MAX_ORDER = 12000;

export function checkOrder(n: number, name: string, unit: string): number {
  if (n > MAX_ORDER) throw new RangeError(`${name} has ${n} ${unit}, and the limit is ${MAX_ORDER}`);
  return n;
}

/** Also true of arrays from another realm, which `instanceof` would miss. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return value instanceof Float64Array || Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** The length of a `VectorLike`, which it does not convert. Undefined for anything else. */
export function vectorLength(value: unknown): number | undefined {
  return isList(value) ? value.length : libraryVectorLength(value);
}

export function isVector(value: unknown): boolean {
  return vectorLength(value) !== undefined;
}

/** As `vectorLength`, but it throws for anything else, and for a length other than the `expected` one. */
export function readLength(value: unknown, name: string, expected?: number): number {
  const length = vectorLength(value);
  if (length === undefined) {
    const forms = libraryShape(value) ? 'a vector, with one row or one column' : 'an array or a typed array';
    throw new TypeError(`${name} must be ${forms}, got ${describe(value)}`);
  }
  if (expected !== undefined && length !== expected)
    throw new RangeError(`${name} must have length ${expected}, got length ${length}`);
  return length;
}

function convertVector(value: unknown, name: string, expected: number | undefined): unknown[] {
  const length = readLength(value, name, expected);
  if (length > MAX_ORDER ** 2) throw new RangeError(`${name} has ${length} entries, and the limit is ${MAX_ORDER}²`);
  return (libraryArrays(value as LibraryMatrix) as unknown[]).flat();
}

/** The entries of a `VectorLike`. An array or a typed array is returned as it is. */
export function readList(value: unknown, name: string, length?: number): ArrayLike<unknown> {
  return isList(value) && (length === undefined || value.length === length)
    ? value
    : convertVector(value, name, length);
}

/** Copies numbers, finite or not, to `target` from `offset` on. `row` only serves the message. */
export function copyNumbers(list: ArrayLike<unknown>, name: string, target: Float64Array, offset = 0, row = -1): void {
  if (!Array.isArray(list) && typeof list[0] === 'number') {
    target.set(list as ArrayLike<number>, offset);
    return;
  }
  for (let i = 0; i < list.length; i++) {
    const value = list[i];
    if (typeof value === 'number') target[offset + i] = value;
    else if (!Array.isArray(list)) target[offset + i] = Number(value);
    else throw numberError(`${name}${row < 0 ? '' : `[${row}]`}[${i}]`, 'a number', value);
  }
}

/** The index of the first entry that is NaN or infinite, or −1. */
export function findNonFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

export function checkFiniteVector(values: Float64Array, name: string): Float64Array {
  const bad = findNonFinite(values);
  if (bad >= 0) throw numberError(`${name}[${bad}]`, 'a finite number', values[bad]);
  return values;
}

/** A private copy of a vector of finite numbers. */
export function readVector(value: unknown, name: string, length?: number): Float64Array {
  const list = readList(value, name, length);
  const copy = zeros(list.length);
  copyNumbers(list, name, copy);
  return checkFiniteVector(copy, name);
}

export function readPositiveVector(value: unknown, name: string, length: number): Float64Array {
  const vector = readVector(value, name, length);
  const bad = vector.findIndex((entry) => entry <= 0);
  if (bad >= 0) throw numberError(`${name}[${bad}]`, 'positive', vector[bad]);
  return vector;
}
