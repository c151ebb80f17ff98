import { describe, numberError } from './describe.js';

const NO_OPTIONS = {};

/** `includes` is a call into the engine, which shows in the time of a 4 × 4 factorization. */
function isAmong(value: unknown, known: readonly string[]): boolean {
  for (let i = 0; i < known.length; i++) if (known[i] === value) return true;
  return false;
}

/** Hints for options that only other libraries have. Each entry lists lower-case names, separated by spaces. */
export type Advice = readonly (readonly [names: string, advice: string])[];

function unknownKeyError(key: string, known: readonly string[], name: string, advice: Advice | undefined): TypeError {
  const instead = advice?.find(([names]) => names.split(' ').includes(key.toLowerCase()));
  const meaning = likelyMeaning(key, known);
  const hint = instead ? `${instead[1]}; ` : meaning ? `did you mean '${meaning}'? ` : '';
  return new TypeError(`unknown key ${describe(key)} in ${name}: ${hint}the keys are ${known.join(', ')}`);
}

function choiceError(value: unknown, name: string, choices: readonly string[]): Error {
  const message = `${name} must be one of ${choices.map(describe).join(', ')}, got ${describe(value)}`;
  return typeof value === 'string' ? new RangeError(message) : new TypeError(message);
}

/** The known name with the longest common prefix and suffix, if those cover all but two letters of the shorter name. */
function likelyMeaning(name: string, known: readonly string[]): string | undefined {
  const typed = name.toLowerCase();
  let best: string | undefined;
  let bestShared = 2;
  for (const candidate of known) {
    const other = candidate.toLowerCase();
    let start = 0;
    let end = 0;
    while (start < typed.length && typed[start] === other[start]) start++;
    while (end < typed.length && typed.at(-1 - end) === other.at(-1 - end)) end++;
    const isClose = start + end >= Math.min(typed.length, other.length) - 2;
    if (isClose && start + end > bestShared) [best, bestShared] = [candidate, start + end];
  }
  return best;
}

/** The options object, or an empty one, after refusing any key that is not known. */
export function readOptions<T extends object>(
  options: T | null | undefined,
  known: readonly (keyof T & string)[],
  name = 'options',
  advice?: Advice,
): Partial<T> {
  if (options === undefined || options === null) return NO_OPTIONS;
  if (typeof options !== 'object' || Array.isArray(options) || ArrayBuffer.isView(options)) {
    throw new TypeError(`${name} must be an object, got ${describe(options)}`);
  }
  for (const key in options) if (!isAmong(key, known)) throw unknownKeyError(key, known, name, advice);
  return options;
}

export function readChoice<T extends string>(value: unknown, name: string, choices: readonly T[]): T | undefined {
  if (value === undefined || isAmong(value, choices)) return value as T | undefined;
  throw choiceError(value, name, choices);
}

export function readFlag(value: unknown, name: string): boolean | undefined {
  if (value === undefined || typeof value === 'boolean') return value;
  throw new TypeError(`${name} must be true or false, got ${describe(value)}`);
}

export function readFinite(value: unknown, name: string): number {
  if (Number.isFinite(value)) return value as number;
  throw numberError(name, 'a finite number', value);
}

export function readPositive(value: unknown, name: string): number {
  if (Number.isFinite(value) && (value as number) > 0) return value as number;
  throw numberError(name, 'a positive finite number', value);
}

export function readFunction<T>(value: T, name: string): NonNullable<T> {
  if (typeof value === 'function') return value;
  throw new TypeError(`${name} must be a function, got ${describe(value)}`);
}

export function readOptionalFunction<T>(value: T, name: string): NonNullable<T> | undefined {
  return value === undefined || value === null ? undefined : readFunction(value, name);
}

export function readCount(value: unknown, name: string, least: number, fallback: number): number {
  if (value === undefined) return fallback;
  if (value === Infinity || (Number.isInteger(value) && (value as number) >= least)) return value as number;
  throw numberError(name, `an integer of at least ${least}, or Infinity`, value);
}

export function readAmount(value: unknown, name: string, fallback: number): number {
  if (value === undefined) return fallback;
  if (typeof value === 'number' && value >= 0 && value < Infinity) return value;
  throw numberError(name, 'a finite number of at least 0', value);
}
