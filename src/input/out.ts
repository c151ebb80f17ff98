import { describe } from './describe.js';

/** The option of every call whose result can be flat. */
export interface OutOptions {
  /**
   * A `Float64Array` to fill and return in place of a new one. It may be one of the inputs. A call that throws leaves
   * it as it was.
   */
  out?: Float64Array<ArrayBufferLike> | undefined;
}

/** Also true of one from another realm. */
function isFloat64Array(value: unknown): value is Float64Array {
  return value instanceof Float64Array || Object.prototype.toString.call(value) === '[object Float64Array]';
}

function outError(value: unknown, length: number, asRows: boolean): Error {
  if (!isFloat64Array(value)) return new TypeError(`out must be a Float64Array, got ${describe(value)}`);
  if (asRows)
    return new TypeError('out needs a flat result, but input in rows gives rows; pass flat matrices, or omit out');
  return new RangeError(`out must have length ${length}, got length ${value.length}`);
}

/** Reads the option `out`, for a result of this length and form. */
export function readOut(value: unknown, length: number, asRows: boolean): Float64Array | undefined {
  if (value === undefined || (isFloat64Array(value) && !asRows && value.length === length)) return value;
  throw outError(value, length, asRows);
}

/** Up to this length a loop is quicker than `set`. */
const LONGEST_LOOP = 16;

/** Copies a result to `out`, which it returns. */
export function fillOut(out: Float64Array, result: Float64Array): Float64Array {
  if (result.length > LONGEST_LOOP) out.set(result);
  else for (let k = 0; k < result.length; k++) out[k] = result[k];
  return out;
}
