import { libraryShape } from './libraries.js';

/** A short rendering of any value, for error messages. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `'${value.length > 40 ? `${value.slice(0, 40)}…` : value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  const shape = libraryShape(value);
  if (Array.isArray(shape))
    return shape.length === 1 ? `a vector of length ${shape[0]}` : `a ${shape.join(' × ')} matrix`;
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  return kind === 'Object' ? 'an object' : `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

/** A TypeError if the value is not a number at all, and otherwise a RangeError. */
export function numberError(name: string, expected: string, value: unknown): Error {
  const message = `${name} must be ${expected}, got ${describe(value)}`;
  return typeof value === 'number' ? new RangeError(message) : new TypeError(message);
}
