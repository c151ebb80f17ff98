import { describe } from '../input/describe.js';
import { Pool } from '../pool.js';
import { Halt, isThenable } from './task.js';
import type { Evaluations } from './types.js';

/** Engines keep arrays up to this length on their own heap, where they are cheap. */
const LONGEST_CHEAP_ARRAY = 8;

/** Apart from the library's own pool, so that nothing a callback does to a buffer can reach the run. */
const lent: Pool = /* @__PURE__ */ new Pool();

/** Stands between a run and the user's callbacks: counts them, enforces limits, and lends them arrays. */
export class Caller {
  readonly evaluations: Evaluations = { f: 0, gradient: 0, hessian: 0 };

  constructor(
    /** If set, pass what a callback returns through `yield`. */
    readonly isAsync: boolean,
    private readonly maxEvaluations: number,
    readonly signal: AbortSignal | undefined,
    /** What to tell someone whose callback returns a promise. */
    private readonly promiseAdvice: string,
  ) {}

  /** A zeroed array that a callback may keep or change. An asynchronous one may also transfer it to a worker. */
  lend(length: number): Float64Array {
    return this.isAsync || length <= LONGEST_CHEAP_ARRAY ? new Float64Array(length) : lent.take(length);
  }

  /** Accounts for one call, and returns the copy of x to make it with. The first value of f is never refused. */
  begin(kind: keyof Evaluations, x: Float64Array): Float64Array {
    const { evaluations } = this;
    if (evaluations.f > 0 && this.signal?.aborted) throw new Halt('aborted');
    if (kind !== 'f') evaluations[kind]++;
    else if (evaluations.f < this.maxEvaluations) evaluations.f++;
    else throw new Halt('max-evaluations');
    const copy = this.lend(x.length);
    for (let i = 0; i < x.length; i++) copy[i] = x[i];
    return copy;
  }

  refusePromise(result: unknown, name: string): void {
    if (!isThenable(result)) return;
    // Its rejection would otherwise bring the process down after this error has been handled.
    result.then(undefined, () => undefined);
    throw new TypeError(`${name} returned a promise: ${this.promiseAdvice}`);
  }

  readNumber(result: unknown, name: string): number {
    if (typeof result === 'number') return result;
    this.refusePromise(result, name);
    throw new TypeError(`${name} must return a number, got ${describe(result)}`);
  }

  /** Whether a callback returned its answer rather than filling `out`. An arrow function that assigns returns a number. */
  returnedAnswer(result: unknown, out: Float64Array, name: string): boolean {
    this.refusePromise(result, name);
    if (typeof result === 'object' && result !== null) return result !== out;
    if (result === undefined || result === null || (typeof result === 'number' && out.includes(result))) return false;
    throw new TypeError(`${name} must fill its second argument or return an array, got ${describe(result)}`);
  }
}
